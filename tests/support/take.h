/* SPDX-License-Identifier: GPL-2.0-or-later */
/* A take: a card left to run free, with a scope on each output. */
#ifndef GENLOCK_TESTS_SUPPORT_TAKE_H
#define GENLOCK_TESTS_SUPPORT_TAKE_H

#include <stdio.h>

#include "tests/support/scope.h"

/* The crystal's error. It makes the recorder's samples slide past the DAC's. */
#define TAKE_PPM	3.7

struct take_plan {
	struct genlock_settings settings;
	double seconds;			/* 0 for a colour sequence and a field */
	bool logic;			/* dump output 1's logic signals */
	/* Unless NULL, these replace the settings at that time. */
	const struct genlock_settings *change;
	double change_s;
};

struct take {
	struct scope *outputs[GENLOCK_OUTPUTS];
	FILE *vcd;
	u32 slips;			/* as the card reports them at the end */
};

/* Each standard, and each of PAL's time bases. */
#define TAKE_CIRCUITS	7

struct take_circuit {
	const char *name;
	u32 standard;
	u32 time_base;
};

extern const struct take_circuit take_circuits[TAKE_CIRCUITS];

/* Black burst on output 1 and bars on output 2. */
struct take_plan take_plan(const struct take_circuit *circuit);

/* Leaves no file behind. On failure it prints the cause and returns false. */
bool take_record(struct take *take, const struct take_plan *plan);
void take_close(struct take *take);

#endif
