# Builds and installs libpradkit.
#
#   make                      the static and the shared library, in ../target/lib
#   make install PREFIX=...   also the header, the Fortran source, and pkg-config and CMake files
#   make archive              all of that and the command, as a .tar.gz in ../target
#   make firmware             libpradkit.a for a Cortex-M4F, in ../target/lib/firmware
#   make bindings             regenerates ../include and extends abi.txt
#
# To cross-compile, add Rust's name for the target and the prefix of its C tools:
#
#   make RUST_TARGET=aarch64-unknown-linux-gnu CROSS=aarch64-linux-gnu-

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
CARGO ?= cargo
RUSTC ?= rustc
# A profile of Cargo.toml with panic = "abort".
PROFILE ?= library

RUST_TARGET ?=
CROSS ?=
ifneq ($(CROSS),)
CC := $(CROSS)gcc
LD := $(CROSS)ld
AR := $(CROSS)ar
endif
NM ?= $(CROSS)nm
OBJCOPY ?= $(CROSS)objcopy

FIRMWARE_TARGET ?= thumbv7em-none-eabihf
FIRMWARE_TOOLS ?= arm-none-eabi-
FIRMWARE_CARGO ?= $(CARGO)

TARGET := $(abspath $(or $(CARGO_TARGET_DIR),../target))
OUT ?= $(TARGET)/lib$(RUST_TARGET:%=/%)
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../Cargo.toml)
TRIPLE := $(or $(RUST_TARGET),$(shell $(RUSTC) -vV | sed -n 's/^host: //p'))

HOST_ARCHIVE := $(TARGET)$(RUST_TARGET:%=/%)/$(PROFILE)/libpradkit_ffi.a
FIRMWARE_ARCHIVE := $(TARGET)/$(FIRMWARE_TARGET)/firmware/libpradkit_ffi.a
STATIC := rustc --quiet --locked --target-dir $(TARGET) -p pradkit-ffi --crate-type staticlib

.PHONY: all firmware folders install install-shared archive bindings check FORCE
.DELETE_ON_ERROR:
.DEFAULT_GOAL := all

# Each platform makes pradkit.o and the shared library. That object holds only what the exports
# need, and hides the rest. Otherwise Rust's own `sqrt` could displace libm's, and its panic handler
# would collide with another Rust library's.
include platforms/$(if $(findstring apple,$(TRIPLE)),macos,$(if $(findstring windows,$(TRIPLE)),mingw,elf)).mk

all: $(OUT)/libpradkit.a $(OUT)/$(SONAME)
firmware: $(OUT)/firmware/libpradkit.a

$(HOST_ARCHIVE): FORCE
	@$(CARGO) $(STATIC) --profile $(PROFILE) $(RUST_TARGET:%=--target %) --features standalone

# The outliner shares repeated runs of instructions, which saves flash.
$(FIRMWARE_ARCHIVE): FORCE
	@$(FIRMWARE_CARGO) $(STATIC) --profile firmware --target $(FIRMWARE_TARGET) \
	    --no-default-features --features standalone -- -Cllvm-args=-enable-machine-outliner=always

# Only pradkit's own object: the firmware's C library supplies memcpy and the like.
$(OUT)/firmware/libpradkit.a: $(FIRMWARE_ARCHIVE)
	@mkdir -p $(@D) && rm -f $@
	@$(FIRMWARE_TOOLS)ld -r --unique $$($(FIRMWARE_TOOLS)ar t $< | grep '^pradkit_ffi' | \
	    while read -r member; do $(FIRMWARE_TOOLS)ar x --output $(@D) $< $$member; echo $(@D)/$$member; done) \
	    -o $(@D)/pradkit.o
	@$(FIRMWARE_TOOLS)objcopy --wildcard --keep-global-symbol='pradkit_*' $(@D)/pradkit.o
	@$(FIRMWARE_TOOLS)ar rcs $@ $(@D)/pradkit.o && rm $(@D)/*.o

$(OUT)/libpradkit.a: $(OUT)/pradkit.o
	@rm -f $@ && $(AR) rcs $@ $<

FILL = sed -e 's|@VERSION@|$(VERSION)|' -e 's|@SHARED@|$(SHARED)|' -e 's|@SONAME@|$(SONAME)|' \
    -e "s|@TO_PREFIX@|$$($(call relative,$(PREFIX)))|" \
    -e "s|@TO_INCLUDE@|$$($(call relative,$(INCLUDEDIR)))|"
relative = sh package/relative.sh '$(LIBDIR)' '$(1)'
LIB = $(DESTDIR)$(LIBDIR)

folders: all
	install -d '$(DESTDIR)$(INCLUDEDIR)' '$(LIB)/pkgconfig' '$(LIB)/cmake/pradkit'

install-shared: folders

install: install-shared
	install -m 644 ../include/pradkit.h ../include/pradkit.f90 '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(OUT)/libpradkit.a '$(LIB)'
	@$(FILL) package/pradkit.pc > '$(LIB)/pkgconfig/pradkit.pc'
	@for file in pradkit-config.cmake pradkit-config-version.cmake pradkit-targets.cmake; do \
	    $(FILL) package/$$file > '$(LIB)/cmake/pradkit/'$$file; done

# On Linux the command holds its own C library, so it runs however old the cluster's is.
NAME = pradkit-$(VERSION)-$(TRIPLE)
STAGE = $(TARGET)/archive/$(NAME)
archive:
	@rm -rf '$(STAGE)'
	@$(MAKE) --no-print-directory -s install DESTDIR= PREFIX='$(STAGE)' LIBDIR='$(STAGE)/lib' \
	    INCLUDEDIR='$(STAGE)/include'
	@$(CARGO) rustc --quiet --locked --release --target-dir $(TARGET) $(RUST_TARGET:%=--target %) \
	    -p pradkit --bin pradkit -- -Clinker=$(CC) -Cstrip=symbols $(SELF_CONTAINED)
	@install -d '$(STAGE)/bin' '$(STAGE)/share/doc/pradkit/docs'
	@install -m 755 $(TARGET)$(RUST_TARGET:%=/%)/release/pradkit$(EXE) '$(STAGE)/bin'
	@install -m 644 ../README.md ../LICENSE-* '$(STAGE)/share/doc/pradkit'
	@install -m 644 ../docs/*.* '$(STAGE)/share/doc/pradkit/docs'
	@tar -C '$(TARGET)/archive' -czf '$(TARGET)/$(NAME).tar.gz' $(NAME)
	@echo '$(TARGET)/$(NAME).tar.gz'

BINDINGS = $(TARGET)/debug/examples/generator

# With the whole workspace's features, it shares its crates with the tests.
$(BINDINGS): FORCE
	@$(CARGO) build --quiet --locked --target-dir $(TARGET) --workspace --example generator

bindings: all $(BINDINGS)
	$(BINDINGS) write
	$(BINDINGS) record $(OUT)/libpradkit.a

check: all $(BINDINGS)
	@$(BINDINGS) check $(OUT)/libpradkit.a
