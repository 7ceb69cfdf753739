/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A connector that the card measures: a sampler, its front end, and the record
 * of the present field, which goes to the host's ring when the field ends.
 */
#ifndef GENLOCK_MODEL_CARD_SOURCE_H
#define GENLOCK_MODEL_CARD_SOURCE_H

#include "model/card/bus.h"
#include "model/card/frontend.h"

/* The card's time, both as the host counts it and as the clocks do. */
struct instant {
	u64 ns;
	u64 q32;
};

/* What every source's record says of the card as a whole. */
struct field_end {
	struct instant now;
	u32 sequence;
	u32 mark;
	u64 mark_ns;
	u32 time_base_slips;
};

struct source {
	u32 number;
	struct sampler sampler;
	struct front_end front;

	u64 ring_address;
	bool ring_enabled;
	bool ring_failed;		/* so that a lasting fault is logged once */
	u32 window_permille;
	u32 events_to_switch;

	struct genlock_hw_record record;
	u64 start_ns;
	u64 first_time_q32;		/* of the field's first sample */
	u32 first_index;
	u32 line_count;
	s32 lowest_blanking_q8;
	s32 highest_blanking_q8;
};

void source_reset(struct source *source, u32 number);
/* Sets the sampler up and starts the front end afresh. A record must then be opened. */
void source_start(struct source *source, u32 standard, u32 m, u32 n, struct instant now);
void source_set_window(struct source *source, u32 window_permille, u32 events_to_switch);

/* Samples up to @until, and returns the number of lines that it put in @lines and the record. */
u32 source_run(struct source *source, const struct card_pins *pins, struct instant until,
	       struct line *lines);

/* @position is where the next sample lies in a cycle of @modulus samples. */
void source_open_record(struct source *source, struct instant now, u32 position, u32 modulus);
/* @held: the clock has kept one frequency all field. */
void source_close_record(struct source *source, struct bus *bus, const struct field_end *end,
			 bool held, u32 frames);

/* The host's count for a clock's time that is within two seconds of @now. */
static inline u64 instant_ns(struct instant now, u64 time_q32)
{
	return now.ns + (u64)(s64)(s32)(upper_32_bits(time_q32) - upper_32_bits(now.q32));
}

#endif
