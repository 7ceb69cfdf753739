/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Every difference between the kernels that the module is built for. */
#ifndef GENLOCK_DRIVER_COMPAT_H
#define GENLOCK_DRIVER_COMPAT_H

#include <linux/version.h>

/* Before 6.4, a class names the module that owns it. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 4, 0)
#define GENLOCK_CLASS_OWNER	.owner = THIS_MODULE,
#else
#define GENLOCK_CLASS_OWNER
#endif

/* From 7.0, videobuf2 drops the queue's lock by itself while it waits. */
#if LINUX_VERSION_CODE < KERNEL_VERSION(7, 0, 0)
#define GENLOCK_VB2_WAIT_OPS \
	.wait_prepare = vb2_ops_wait_prepare, .wait_finish = vb2_ops_wait_finish,
#else
#define GENLOCK_VB2_WAIT_OPS
#endif

#endif
