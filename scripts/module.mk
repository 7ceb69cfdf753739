# SPDX-License-Identifier: GPL-2.0-or-later
#
# Kbuild writes beside its sources, so each kernel gets a tree of links to them under $(BUILD).
# KBUILD_FLAGS passes options on, such as W=1.

.PHONY: module $(addprefix module-,$(KERNELS))

# $(call kbuild,KERNEL'S BUILD DIRECTORY). BTF would need the kernel's vmlinux and pahole.
define kbuild
	@mkdir -p $(BUILD)/$@
	$(Q)find $(BUILD)/$@ -xtype l -delete
	$(Q)cp -rsf $(addprefix $(CURDIR)/,Kbuild common driver uapi) $(BUILD)/$@
	+$(Q)kernel=$(1) && $(MAKE) -C "$$kernel" M=$(GENLOCK_BUILD)/$@ \
		CONFIG_DEBUG_INFO_BTF_MODULES= $(KBUILD_FLAGS) modules
endef

module:
	$(call kbuild,$(HOST_KERNEL))

$(addprefix module-,$(KERNELS)): module-%: | deps-build
	$(Q)scripts/deps module
	$(call kbuild,$$(scripts/cache kernel-$*)/build)
