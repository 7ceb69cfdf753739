// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/master.h"

#define TICKS_PER_CYCLE		4
/* After a jam, a field boundary that is nearer than this part of a field is passed over. */
#define SHORTEST_FIELD_DIVISOR	16

static u32 ticks_to_boundary(const struct master *master)
{
	const u64 fields = genlock_standard(master->reference.sampler.standard)->sequence_fields;
	const u64 ticks = master->sequence_ticks;
	const u64 next = (master->position + ticks / fields / SHORTEST_FIELD_DIVISOR) * fields /
			 ticks + 1;

	return (u32)((next * ticks + fields - 1) / fields - master->position);
}

static void open_record(struct master *master, struct instant now)
{
	source_open_record(&master->reference, now, master->position, master->sequence_ticks);
}

void master_set_standard(struct master *master, u32 standard, struct instant now)
{
	const s64 frequency_q40 = master->reference.sampler.frequency_q40;

	source_start(&master->reference, standard, TICKS_PER_CYCLE, 1, now);
	sampler_set_frequency(&master->reference.sampler, frequency_q40);
	master->sequence_ticks = genlock_sequence_ticks(genlock_standard(standard));
	master->position = 0;
	master->field_ticks_left = min(master->field_ticks_left, ticks_to_boundary(master));
	open_record(master, now);

	for (u32 output = 0; output < GENLOCK_OUTPUTS; output++) {
		struct generator_config config = master->generators[output].config;

		config.standard = standard;
		generator_configure(&master->generators[output], &config);
	}
}

void master_reset(struct master *master, struct instant now)
{
	memset(master, 0, sizeof(*master));
	source_reset(&master->reference, GENLOCK_REFERENCE);
	for (u32 output = 0; output < GENLOCK_OUTPUTS; output++)
		master->generators[output].config.sawtooth_correction = true;
	master->field_ticks_left = ~0U;
	master_set_standard(master, GENLOCK_STD_PAL, now);
}

static u64 in_sequence_q16(const struct master *master, u64 ticks_q16)
{
	return ticks_q16 % ((u64)master->sequence_ticks << 16);
}

void master_commit(struct master *master)
{
	const u64 waiting_q16 = master->pending ? master->committed.jam_q16 : 0;

	master->committed = master->staged;
	master->committed.jam_q16 =
		in_sequence_q16(master,
				waiting_q16 + in_sequence_q16(master, master->staged.jam_q16));
	master->pending = true;
}

static u32 step_ticks(const struct master *master)
{
	return min_t(u32, master->field_ticks_left, CARD_STEP_TICKS);
}

u64 master_step_end_q32(const struct master *master)
{
	const struct sampler *clock = &master->reference.sampler;

	return clock->time_q32 + step_ticks(master) * clock->period_q32;
}

static void run_output(struct master *master, const struct card_pins *pins, u32 output, u32 ticks)
{
	const struct sampler *clock = &master->reference.sampler;
	const struct converter_run run = {
		.first_q32 = clock->time_q32,
		.period_q32 = clock->period_q32 / GENERATOR_SAMPLES_PER_TICK,
		.count = ticks * GENERATOR_SAMPLES_PER_TICK,
	};
	const bool dac_wired = pins->dac_wired & BIT(output);
	s16 samples[CARD_STEP_TICKS * GENERATOR_SAMPLES_PER_TICK];
	struct generator_logic logic;

	logic.count = 0;
	generator_run(&master->generators[output], master->position, ticks,
		      dac_wired ? samples : NULL, pins->logic_wired & BIT(output) ? &logic : NULL);
	if (dac_wired)
		pins->dac(pins->context, output, &run, samples);
	for (u32 i = 0; i < logic.count; i++)
		pins->logic(pins->context, output,
			    clock->time_q32 + (logic.edges[i].ticks_q16 * clock->period_q32 >> 16),
			    logic.edges[i].levels);
}

bool master_step(struct master *master, const struct card_pins *pins, struct instant end)
{
	const u32 ticks = step_ticks(master);
	struct line lines[FRONT_END_MAX_LINES];

	for (u32 output = 0; output < GENLOCK_OUTPUTS; output++)
		run_output(master, pins, output, ticks);
	source_run(&master->reference, pins, end, lines);
	master->position = (master->position + ticks) % master->sequence_ticks;
	master->field_ticks_left -= ticks;
	return !master->field_ticks_left;
}

/* Presets the counters to the next whole tick, and makes the clock wait for the difference. */
static void jam(struct master *master, u64 jam_q16)
{
	struct sampler *clock = &master->reference.sampler;
	const u64 ticks = (jam_q16 + Q16_ONE - 1) >> 16;

	clock->time_q32 += ((ticks << 16) - jam_q16) * clock->period_q32 >> 16;
	master->position = (u32)((master->position + ticks) % master->sequence_ticks);
	clock->address = master->position % TICKS_PER_CYCLE;
}

void master_begin_field(struct master *master, struct instant now)
{
	struct sampler *clock = &master->reference.sampler;

	if (master->pending) {
		sampler_set_frequency(clock, master->committed.frequency_q40);
		jam(master, master->committed.jam_q16);
		master->pending = false;
		master->unsteered_fields = 0;
	} else if (master->unsteered_fields < GENLOCK_STEERING_TIMEOUT_FIELDS &&
		   ++master->unsteered_fields == GENLOCK_STEERING_TIMEOUT_FIELDS) {
		sampler_set_frequency(clock, master->committed.steady_q40);
	}
	master->field_ticks_left = ticks_to_boundary(master);
	open_record(master, now);
}
