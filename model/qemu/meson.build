# SPDX-License-Identifier: GPL-2.0-or-later
#
# scripts/build-qemu puts this directory at hw/genlock in QEMU's source, with the model's header
# and library. The library is found anew at run time, so the model changes without QEMU.

here = meson.current_source_dir()
softmmu_ss.add(files('genlock.c'))
softmmu_ss.add(declare_dependency(link_args: ['-L' + here, '-lgenlock-model']))
