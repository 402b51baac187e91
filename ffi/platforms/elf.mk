# Linux, and other systems with ELF and GNU's binary tools.

READELF ?= $(CROSS)readelf
# The ABI only grows, so this never changes.
SONAME := libpradkit.so.0
SHARED := libpradkit.so.$(VERSION)
SELF_CONTAINED := -Ctarget-feature=+crt-static

roots = $$($(READELF) -sW $(1) | awk '$$5 == "GLOBAL" && $$NF ~ /^pradkit_/ { print "-u", $$NF }')

$(OUT)/pradkit.o: $(HOST_ARCHIVE)
	@mkdir -p $(@D)
	@$(LD) -r --gc-sections $(call roots,$<) $< -o $@
	@$(OBJCOPY) --wildcard --keep-global-symbol='pradkit_*' \
	    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.group $@

$(OUT)/$(SONAME): $(OUT)/pradkit.o
	@$(CC) -shared $(LDFLAGS) -Wl,-soname,$(SONAME),--no-undefined,--gc-sections $< -o $@
	@ln -sf $(SONAME) $(OUT)/libpradkit.so

install-shared:
	install -m 755 $(OUT)/$(SONAME) '$(LIB)/$(SHARED)'
	ln -sf $(SHARED) '$(LIB)/$(SONAME)'
	ln -sf $(SONAME) '$(LIB)/libpradkit.so'
