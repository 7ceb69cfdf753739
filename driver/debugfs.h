/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef GENLOCK_DRIVER_DEBUGFS_H
#define GENLOCK_DRIVER_DEBUGFS_H

struct genlock_card;

/* The module's directory. */
void genlock_debugfs_register(void);
void genlock_debugfs_unregister(void);

void genlock_debugfs_create(struct genlock_card *card);
void genlock_debugfs_destroy(struct genlock_card *card);

#endif
