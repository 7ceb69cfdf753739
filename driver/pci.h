/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef GENLOCK_DRIVER_PCI_H
#define GENLOCK_DRIVER_PCI_H

int genlock_pci_register(void);
void genlock_pci_unregister(void);

#endif
