// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The card as a PCIe endpoint in QEMU: -device genlock,rack=FILE,slot=N.
 *
 * All that the card does is behind model/machine.h. This file adds configuration space and time.
 *
 * All racks share one time, which starts at the guest's first register access, so the model is
 * idle while the guest boots. A timer on the virtual clock runs the models, and a register access
 * first brings them up to date. That clock must count instructions (-icount), so that it stands
 * still while the models run. On the host's clock, a busy host would starve the guest's daemon.
 *
 * The model must not be re-entered, so its DMA reaches only RAM, and its interrupts are sent after
 * it returns. QEMU's big lock covers everything here.
 */
#include "qemu/osdep.h"

#include "hw/pci/msi.h"
#include "hw/pci/pci.h"
#include "hw/qdev-properties.h"
#include "migration/vmstate.h"
#include "qapi/error.h"
#include "qemu/error-report.h"
#include "qemu/log.h"
#include "qemu/module.h"
#include "qemu/timer.h"
#include "sysemu/cpu-timers.h"
#include "sysemu/runstate.h"
#include "sysemu/sysemu.h"

#include "model/machine.h"

#define TYPE_GENLOCK		"genlock"

/* Where the capabilities lie in configuration space. */
#define CAP_PM			0x40
#define CAP_MSI			0x50
#define CAP_EXPRESS		0x70
#define CAP_SERIAL		0x100

#define REGISTER_BYTES		4
#define ERROR_BYTES		1024

#define TICK_NS			(1 * SCALE_MS)

struct genlock {
	PCIDevice pci;
	MemoryRegion registers;
	char *rack_path;
	__u32 slot;
	struct machine_host host;
	struct machine *machine;
	bool interrupt_due;

	QLIST_ENTRY(genlock) link;
};

static struct {
	QLIST_HEAD(, genlock) cards;
	QEMUTimer *timer;
	Notifier exit;
	/* The virtual clock at the racks' time zero. */
	__s64 epoch_ns;
	bool started;
	bool failed;
} racks;

static struct genlock *to_genlock(void *object)
{
	return OBJECT_CHECK(struct genlock, object, TYPE_GENLOCK);
}

static void G_GNUC_PRINTF(2, 3) refuse(const struct genlock *card, const char *format, ...)
{
	char message[ERROR_BYTES];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof(message), format, arguments);
	va_end(arguments);
	qemu_log_mask(LOG_GUEST_ERROR, "genlock%u: %s\n", card->slot, message);
}

static bool powered(const struct genlock *card)
{
	return !(pci_get_word(card->pci.config + CAP_PM + PCI_PM_CTRL) & PCI_PM_CTRL_STATE_MASK);
}

static bool is_master(const struct genlock *card)
{
	return powered(card) && (pci_get_word(card->pci.config + PCI_COMMAND) & PCI_COMMAND_MASTER);
}

static bool dma(struct genlock *card, __u64 address, void *data, size_t bytes,
		DMADirection direction)
{
	const MemTxAttrs ram_only = { .memory = true };

	if (!is_master(card)) {
		refuse(card, "DMA at %#llx while bus mastering is off", address);
		return false;
	}
	if (pci_dma_rw(&card->pci, address, data, bytes, direction, ram_only) != MEMTX_OK) {
		refuse(card, "DMA of %zu bytes at %#llx, which is not memory", bytes, address);
		return false;
	}
	return true;
}

static bool host_dma_read(void *card, __u64 address, void *data, size_t bytes)
{
	return dma(card, address, data, bytes, DMA_DIRECTION_TO_DEVICE);
}

static bool host_dma_write(void *card, __u64 address, const void *data, size_t bytes)
{
	return dma(card, address, (void *)data, bytes, DMA_DIRECTION_FROM_DEVICE);
}

static void host_interrupt(void *context)
{
	struct genlock *card = context;

	card->interrupt_due = true;
}

static void host_guest_error(void *card, const char *message)
{
	refuse(card, "%s", message);
}

static void send_interrupt(struct genlock *card)
{
	if (!card->interrupt_due)
		return;
	card->interrupt_due = false;
	if (msi_enabled(&card->pci) && is_master(card))
		msi_notify(&card->pci, 0);
}

static void catch_up(void)
{
	const __s64 time_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - racks.epoch_ns;
	struct genlock *card;

	if (!racks.started)
		return;
	QLIST_FOREACH(card, &racks.cards, link) {
		if (!machine_run(card->machine, time_ns) && !racks.failed) {
			/* Closing the machine, on the way out, gives the cause. */
			racks.failed = true;
			qemu_system_shutdown_request(SHUTDOWN_CAUSE_HOST_ERROR);
		}
	}
	QLIST_FOREACH(card, &racks.cards, link)
		send_interrupt(card);
}

static void tick(void *unused)
{
	catch_up();
	timer_mod(racks.timer, qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) + TICK_NS);
}

static bool begin_access(const struct genlock *card, hwaddr offset, unsigned int bytes)
{
	if (bytes != REGISTER_BYTES || offset % REGISTER_BYTES) {
		refuse(card, "access of %u bytes at %#" HWADDR_PRIx ": not an aligned 32-bit word",
		       bytes, offset);
		return false;
	}
	if (!powered(card)) {
		refuse(card, "access at %#" HWADDR_PRIx " while powered down", offset);
		return false;
	}
	if (!racks.started) {
		racks.started = true;
		racks.epoch_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
		timer_mod(racks.timer, racks.epoch_ns + TICK_NS);
	}
	catch_up();
	return true;
}

static uint64_t registers_read(void *context, hwaddr offset, unsigned int bytes)
{
	struct genlock *card = context;
	__u32 value;

	if (!begin_access(card, offset, bytes))
		return UINT64_MAX;
	value = machine_read(card->machine, offset);
	send_interrupt(card);
	return value;
}

static void registers_write(void *context, hwaddr offset, uint64_t value, unsigned int bytes)
{
	struct genlock *card = context;

	if (!begin_access(card, offset, bytes))
		return;
	machine_write(card->machine, offset, value);
	send_interrupt(card);
}

/* Every size is let through whole, so that a wrong one is seen and not split or widened. */
static const MemoryRegionOps register_ops = {
	.read = registers_read,
	.write = registers_write,
	.endianness = DEVICE_LITTLE_ENDIAN,
	.valid = { .min_access_size = 1, .max_access_size = 8, .unaligned = true },
	.impl = { .min_access_size = 1, .max_access_size = 8, .unaligned = true },
};

static void config_write(PCIDevice *pci, uint32_t address, uint32_t value, int bytes)
{
	/* What the card did until now happened under the old configuration. */
	catch_up();
	pci_default_write_config(pci, address, value, bytes);
	pcie_cap_flr_write_config(pci, address, value, bytes);
}

static void reset(DeviceState *device)
{
	struct genlock *card = to_genlock(device);

	catch_up();
	machine_reset(card->machine);
	card->interrupt_due = false;
	pci_word_test_and_clear_mask(card->pci.config + CAP_PM + PCI_PM_CTRL,
				     PCI_PM_CTRL_STATE_MASK);
	pcie_cap_deverr_reset(&card->pci);
}

static void close_card(struct genlock *card)
{
	char error[ERROR_BYTES];

	QLIST_REMOVE(card, link);
	if (!machine_close(card->machine, error, sizeof(error))) {
		error_report("%s", error);
		racks.failed = true;
	}
	card->machine = NULL;
}

/* QEMU unplugs nothing when it exits, and the recordings must be completed. */
static void close_all(Notifier *notifier, void *unused)
{
	while (!QLIST_EMPTY(&racks.cards))
		close_card(QLIST_FIRST(&racks.cards));
	if (racks.failed) {
		fflush(NULL);
		_exit(EXIT_FAILURE);
	}
}

static bool add_capabilities(PCIDevice *pci, __u64 serial, Error **errp)
{
	if (!pci_bus_is_express(pci_get_bus(pci))) {
		error_setg(errp, "the card needs a PCI Express slot");
		return false;
	}
	if (pci_add_capability(pci, PCI_CAP_ID_PM, CAP_PM, PCI_PM_SIZEOF, errp) < 0 ||
	    msi_init(pci, CAP_MSI, 1, true, false, errp))
		return false;
	pci_set_word(pci->config + CAP_PM + PCI_PM_PMC, PCI_PM_CAP_VER_1_2);
	pci_set_word(pci->config + CAP_PM + PCI_PM_CTRL, PCI_PM_CTRL_NO_SOFT_RESET);
	pci_set_word(pci->wmask + CAP_PM + PCI_PM_CTRL, PCI_PM_CTRL_STATE_MASK);

	pcie_endpoint_cap_init(pci, CAP_EXPRESS);
	pcie_cap_deverr_init(pci);
	pcie_cap_flr_init(pci);
	pcie_dev_ser_num_init(pci, CAP_SERIAL, serial);
	return true;
}

static void realize(PCIDevice *pci, Error **errp)
{
	struct genlock *card = to_genlock(pci);
	struct machine_identity identity;
	char error[ERROR_BYTES];

	if (!icount_enabled()) {
		error_setg(errp, "the card needs -icount, such as -icount shift=0");
		return;
	}
	card->host = (struct machine_host) {
		.context = card,
		.dma_read = host_dma_read,
		.dma_write = host_dma_write,
		.interrupt = host_interrupt,
		.guest_error = host_guest_error,
	};
	card->machine = machine_open(card->rack_path, card->slot, &card->host, error,
				     sizeof(error));
	if (!card->machine) {
		error_setg(errp, "%s", error);
		return;
	}
	QLIST_INSERT_HEAD(&racks.cards, card, link);

	identity = machine_identify(card->machine);
	if (!add_capabilities(pci, identity.serial, errp)) {
		close_card(card);
		return;
	}
	pci_config_set_vendor_id(pci->config, identity.pci_vendor);
	pci_config_set_device_id(pci->config, identity.pci_device);
	memory_region_init_io(&card->registers, OBJECT(card), &register_ops, card, TYPE_GENLOCK,
			      pow2ceil(identity.register_bytes));
	pci_register_bar(pci, 0, PCI_BASE_ADDRESS_SPACE_MEMORY, &card->registers);

	if (!racks.timer) {
		racks.timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, tick, NULL);
		racks.exit.notify = close_all;
		qemu_add_exit_notifier(&racks.exit);
	}
}

static void unrealize(PCIDevice *pci)
{
	close_card(to_genlock(pci));
	pcie_cap_exit(pci);
	msi_uninit(pci);
}

static Property properties[] = {
	DEFINE_PROP_STRING("rack", struct genlock, rack_path),
	DEFINE_PROP_UINT32("slot", struct genlock, slot, 0),
	DEFINE_PROP_END_OF_LIST(),
};

static const VMStateDescription state_description = {
	.name = TYPE_GENLOCK,
	.unmigratable = true,
};

static void class_init(ObjectClass *class, void *unused)
{
	DeviceClass *device = DEVICE_CLASS(class);
	PCIDeviceClass *pci = PCI_DEVICE_CLASS(class);

	pci->realize = realize;
	pci->exit = unrealize;
	pci->config_write = config_write;
	pci->class_id = PCI_CLASS_MULTIMEDIA_VIDEO;
	device->desc = "Genlock sync generator and video capture card";
	device->reset = reset;
	device->vmsd = &state_description;
	device_class_set_props(device, properties);
	set_bit(DEVICE_CATEGORY_MISC, device->categories);
}

static void register_type(void)
{
	static InterfaceInfo interfaces[] = { { INTERFACE_PCIE_DEVICE }, { } };
	static const TypeInfo type = {
		.name = TYPE_GENLOCK,
		.parent = TYPE_PCI_DEVICE,
		.instance_size = sizeof(struct genlock),
		.class_init = class_init,
		.interfaces = interfaces,
	};

	type_register_static(&type);
}

type_init(register_type)
