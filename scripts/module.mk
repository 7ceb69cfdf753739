# SPDX-License-Identifier: GPL-2.0-or-later
#
# Kbuild writes beside its sources, so each kernel gets a tree of links to them under $(BUILD).
# KBUILD_FLAGS passes options on, such as W=1.

MODULE_SOURCES := Kbuild $(wildcard $(addsuffix /*.[ch],common driver driver/* uapi))

.PHONY: module $(addprefix module-,$(KERNELS))
module: $(BUILD)/module-host/genlock.ko
$(addprefix module-,$(KERNELS)): %: $(BUILD)/%/genlock.ko

# These name the kernel's build directory, and change only when it does.
record = mkdir -p $(@D) && kernel=$(1) && { echo "$$kernel" | cmp -s - $@ || echo "$$kernel" >$@; }

$(BUILD)/module-host/kernel: FORCE | deps-build
	$(Q)$(call record,$(HOST_KERNEL))

$(BUILD)/module-%/kernel: FORCE | deps-module
	$(Q)$(call record,$$(scripts/cache kernel-$*)/build)

# BTF would need the kernel's vmlinux, and pahole.
$(BUILD)/module-%/genlock.ko: $(BUILD)/module-%/kernel $(MODULE_SOURCES)
	$(Q)find $(@D) -xtype l -delete
	$(Q)cp -rsf $(addprefix $(CURDIR)/,Kbuild common driver uapi) $(@D)
	$(Q)$(MAKE) -C "$$(cat $<)" M=$(abspath $(@D)) CONFIG_DEBUG_INFO_BTF_MODULES= \
		$(KBUILD_FLAGS) modules
	$(Q)touch $@
