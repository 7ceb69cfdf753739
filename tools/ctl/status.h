/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef GENLOCK_TOOLS_CTL_STATUS_H
#define GENLOCK_TOOLS_CTL_STATUS_H

/* Returns the exit status. */
int command_status(int argc, char **argv);

#endif
