/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef GENLOCK_DRIVER_CHARDEV_H
#define GENLOCK_DRIVER_CHARDEV_H

#include <linux/cdev.h>
#include <linux/device.h>

struct genlock_card;

struct genlock_chardev {
	struct device dev;
	struct cdev cdev;
};

/* The class and the device numbers, once for the module. */
int genlock_chardev_register(void);
void genlock_chardev_unregister(void);

int genlock_chardev_create(struct genlock_card *card);
void genlock_chardev_destroy(struct genlock_card *card);

#endif
