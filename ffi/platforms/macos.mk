# macOS, with Apple's own linker.

SONAME := libpradkit.0.dylib
SHARED := $(SONAME)
ARCH := $(subst aarch64,arm64,$(firstword $(subst -, ,$(TRIPLE))))

# Apple's nm may not know Rust's bitcode, so the exports are taken from the record of the ABI.
roots = $$(sed -n 's/^function \(pradkit_[a-z0-9_]*\).*/-u _\1/p' abi.txt)

$(OUT)/pradkit.o: $(HOST_ARCHIVE)
	@mkdir -p $(@D)
	@$(LD) -r -arch $(ARCH) -exported_symbol '_pradkit_*' $(roots) $< -o $@

$(OUT)/$(SONAME): $(OUT)/pradkit.o
	@$(CC) -dynamiclib -arch $(ARCH) $(LDFLAGS) -Wl,-install_name,@rpath/$(SONAME),-dead_strip $< -o $@
	@ln -sf $(SONAME) $(OUT)/libpradkit.dylib

install-shared:
	install -m 755 $(OUT)/$(SONAME) '$(LIB)'
	ln -sf $(SONAME) '$(LIB)/libpradkit.dylib'
