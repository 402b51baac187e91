# Windows, with MinGW-w64.

SONAME := libpradkit-0.dll
SHARED := $(SONAME)
EXE := .exe

roots = $$($(NM) -g $(1) 2> /dev/null | awk '$$2 == "T" && $$3 ~ /^pradkit_/ { print "-u", $$3 }')

$(OUT)/pradkit.o: $(HOST_ARCHIVE)
	@mkdir -p $(@D)
	@$(LD) -r $(call roots,$<) $< -o $@
	@$(OBJCOPY) --wildcard --keep-global-symbol='pradkit_*' \
	    --remove-section=.llvmbc --remove-section=.llvmcmd --remove-section=.drectve $@

$(OUT)/$(SONAME): $(OUT)/pradkit.o
	@$(CC) -shared $(LDFLAGS) -Wl,--out-implib,$(OUT)/libpradkit.dll.a $< -o $@

install-shared:
	install -m 755 $(OUT)/$(SONAME) '$(LIB)'
	install -m 644 $(OUT)/libpradkit.dll.a '$(LIB)'
