# Builds and installs libpradkit.
#
#   make                      libpradkit.a and libpradkit.so, in ../target/lib
#   make install PREFIX=...   also the header, the Fortran source, and pkg-config and CMake files
#   make firmware             libpradkit.a for a Cortex-M4F, in ../target/lib/firmware
#   make bindings             regenerates ../include and extends abi.txt

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
OBJCOPY ?= objcopy
# A profile of Cargo.toml with panic = "abort".
PROFILE ?= library

FIRMWARE_TARGET ?= thumbv7em-none-eabihf
FIRMWARE_TOOLS ?= arm-none-eabi-
FIRMWARE_CARGO ?= $(CARGO)

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),../target))
OUT ?= $(TARGET)/lib
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../Cargo.toml)
# The ABI only grows, so this never changes.
SONAME := libpradkit.so.0

HOST_ARCHIVE := $(TARGET)/$(PROFILE)/libpradkit_ffi.a
FIRMWARE_ARCHIVE := $(TARGET)/$(FIRMWARE_TARGET)/firmware/libpradkit_ffi.a
STATIC := rustc --quiet --locked --target-dir $(TARGET) -p pradkit-ffi --crate-type staticlib

.PHONY: all firmware install bindings check FORCE
.DELETE_ON_ERROR:

all: $(OUT)/libpradkit.a $(OUT)/$(SONAME)
firmware: $(OUT)/firmware/libpradkit.a

$(HOST_ARCHIVE): FORCE
	@$(CARGO) $(STATIC) --profile $(PROFILE) --features standalone

# The outliner shares repeated runs of instructions, which saves flash.
$(FIRMWARE_ARCHIVE): FORCE
	@$(FIRMWARE_CARGO) $(STATIC) --profile firmware --target $(FIRMWARE_TARGET) \
	    --no-default-features --features standalone -- -Cllvm-args=-enable-machine-outliner=always

# Links what the exports need into one object, and hides the rest. Otherwise Rust's own `sqrt`
# could displace libm's, and its panic handler would collide with another Rust library's.
$(OUT)/pradkit.o: $(HOST_ARCHIVE)
	@mkdir -p $(@D)
	@$(LD) -r --gc-sections $(call roots,$<) $< -o $@
	@$(OBJCOPY) --wildcard --keep-global-symbol='pradkit_*' \
	    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.group $@

# Only pradkit's own object: the firmware's C library supplies memcpy and the like.
$(OUT)/firmware/libpradkit.a: $(FIRMWARE_ARCHIVE)
	@mkdir -p $(@D) && rm -f $@
	@$(FIRMWARE_TOOLS)ld -r --unique $$($(FIRMWARE_TOOLS)ar t $< | grep '^pradkit_ffi' | \
	    while read -r member; do $(FIRMWARE_TOOLS)ar x --output $(@D) $< $$member; echo $(@D)/$$member; done) \
	    -o $(@D)/pradkit.o
	@$(FIRMWARE_TOOLS)objcopy --wildcard --keep-global-symbol='pradkit_*' $(@D)/pradkit.o
	@$(FIRMWARE_TOOLS)ar rcs $@ $(@D)/pradkit.o && rm $(@D)/*.o

roots = $$(readelf -sW $(1) | awk '$$5 == "GLOBAL" && $$8 ~ /^pradkit_/ { print "-u", $$8 }')

$(OUT)/libpradkit.a: $(OUT)/pradkit.o
	@rm -f $@ && $(AR) rcs $@ $<

$(OUT)/$(SONAME): $(OUT)/pradkit.o
	@$(CC) -shared $(LDFLAGS) -Wl,-soname,$(SONAME),--no-undefined,--gc-sections $< -o $@
	@ln -sf $(SONAME) $(OUT)/libpradkit.so

FILL = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@PREFIX@|$(abspath $(PREFIX))|' \
    -e 's|@LIBDIR@|$(abspath $(LIBDIR))|' -e 's|@INCLUDEDIR@|$(abspath $(INCLUDEDIR))|' \
    -e "s|@TO_INCLUDE@|$$(realpath -ms --relative-to='$(LIBDIR)' '$(INCLUDEDIR)')|"
LIB = $(DESTDIR)$(LIBDIR)

install: all
	install -d '$(DESTDIR)$(INCLUDEDIR)' '$(LIB)/pkgconfig' '$(LIB)/cmake/pradkit'
	install -m 644 ../include/pradkit.h ../include/pradkit.f90 '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(OUT)/libpradkit.a '$(LIB)'
	install -m 755 $(OUT)/$(SONAME) '$(LIB)/libpradkit.so.$(VERSION)'
	ln -sf libpradkit.so.$(VERSION) '$(LIB)/$(SONAME)'
	ln -sf $(SONAME) '$(LIB)/libpradkit.so'
	@$(FILL) package/pradkit.pc > '$(LIB)/pkgconfig/pradkit.pc'
	@for file in pradkit-config.cmake pradkit-config-version.cmake; do \
	    $(FILL) package/$$file > '$(LIB)/cmake/pradkit/'$$file; done

BINDINGS = $(CARGO) run --quiet -p pradkit-generator --example generator --

bindings: all
	$(BINDINGS) write
	$(BINDINGS) record $(OUT)/libpradkit.a

check: all
	@$(BINDINGS) check $(OUT)/libpradkit.a
