/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * The only translation between uapi/genlock.h and the registers. It is built
 * into the module and into genlock-sim, so it allocates nothing, never sleeps
 * and takes no lock: callers serialise. Functions that return int give 0 or a
 * negative errno, and change nothing when they fail.
 */
#ifndef GENLOCK_DRIVER_HW_HW_H
#define GENLOCK_DRIVER_HW_HW_H

#include "driver/hw/registers.h"

struct genlock_hw {
	u32 (*read)(struct genlock_hw *hw, u32 offset);
	void (*write)(struct genlock_hw *hw, u32 offset, u32 value);

	/* Filled in by genlock_hw_identify(). */
	u32 version;
	u32 inputs;
	u64 serial;
};

/* -ENODEV if this is no card, -EPROTO if its version or capabilities are unknown. */
int genlock_hw_identify(struct genlock_hw *hw);

/* Writes every setting. Those that the card already has do not disturb it. */
void genlock_hw_configure(struct genlock_hw *hw, const struct genlock_settings *settings);

void genlock_hw_enable_irq(struct genlock_hw *hw, u32 mask);

/* The ring is GENLOCK_RING_RECORDS zeroed records. */
void genlock_hw_start_records(struct genlock_hw *hw, u32 source, u64 ring_address);
void genlock_hw_stop_records(struct genlock_hw *hw, u32 source);

/*
 * Copies field @sequence out of @ring, all but @field's source and missed.
 * -EAGAIN if it is not there yet, -ESTALE if it is overwritten, -EIO if it is nonsense.
 */
int genlock_hw_read_field(const struct genlock_hw_record *ring, u32 sequence,
			  struct genlock_field *field);

/* Checks and commits a set of corrections, and fills in its sequence. */
int genlock_hw_steer(struct genlock_hw *hw, const struct genlock_settings *settings,
		     struct genlock_steering *steering);

struct genlock_hw_frame {
	u32 status;			/* GENLOCK_LIST_* */
	u32 sequence;
	u64 end_ns;
};

void genlock_hw_start_capture(struct genlock_hw *hw, u32 source, bool yuyv);
/* Returns once the card has stopped writing, or -ETIMEDOUT. */
int genlock_hw_stop_capture(struct genlock_hw *hw, u32 source);
void genlock_hw_set_segment(struct genlock_hw_list *list, u32 index, u64 address, u32 bytes);
void genlock_hw_queue_list(struct genlock_hw *hw, u32 source, struct genlock_hw_list *list,
			   u64 list_address, u32 segments);
/* False while the card has not finished with @list. */
bool genlock_hw_list_done(const struct genlock_hw_list *list, struct genlock_hw_frame *frame);

#endif
