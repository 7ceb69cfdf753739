// SPDX-License-Identifier: GPL-2.0-or-later
/* The generator at its DAC: steps, jams and delays. The scenarios measure the signal itself. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "model/card/generator.h"
#include "tests/support/scope.h"

#define STEP_SAMPLES	(CARD_STEP_TICKS * GENERATOR_SAMPLES_PER_TICK)
/* The five standards, and then PAL's other two time bases. */
#define CIRCUITS	(GENLOCK_SYNC_STANDARDS + 2)

static unsigned short seed[3] = { 1, 2, 3 };

static u32 random_below(u32 limit)
{
	return nrand48(seed) % limit;
}

static struct generator_config circuit(u32 i)
{
	return (struct generator_config){
		.standard = i < GENLOCK_SYNC_STANDARDS ? i : GENLOCK_STD_PAL,
		.time_base = i < GENLOCK_SYNC_STANDARDS ? 0 : i - GENLOCK_SYNC_STANDARDS + 1,
		.sawtooth_correction = true,
		.pattern = GENLOCK_PATTERN_BARS,
	};
}

static u32 sequence_ticks(const struct generator_config *config)
{
	return genlock_sequence_ticks(genlock_standard(config->standard));
}

/* From position 0, in whole steps. The caller frees the samples. */
static s16 *record(const struct generator_config *config, u32 ticks)
{
	s16 *dac = calloc(ticks / CARD_STEP_TICKS + 1, STEP_SAMPLES * sizeof(*dac));
	struct generator generator = { 0 };

	assert_non_null(dac);
	generator_configure(&generator, config);
	for (u32 tick = 0; tick < ticks; tick += CARD_STEP_TICKS)
		generator_run(&generator, tick % sequence_ticks(config), CARD_STEP_TICKS,
			      dac + tick * GENERATOR_SAMPLES_PER_TICK, NULL);
	assert_int_equal(generator.slips, 0);
	return dac;
}

/* The PLL may round an edge differently in another frame, by a code. */
static void assert_same_samples(const s16 *a, const s16 *b, u32 ticks)
{
	for (u32 i = 0; i < ticks * GENERATOR_SAMPLES_PER_TICK; i++)
		if (abs(a[i] - b[i]) > 1)
			fail_msg("sample %u is %d and not %d", i, a[i], b[i]);
}

static void position_0_is_half_way_down_the_first_sync_edge(void **state)
{
	for (u32 i = 0; i < CIRCUITS; i++) {
		const struct generator_config config = circuit(i);
		const bool tall = scope_standard(config.standard)->lines == 625;
		s16 *dac = record(&config, 1);

		assert_float_equal(dac[0], CARD_DAC_CODES_PER_VOLT * (tall ? -0.15 : -1.0 / 7), 1);
		assert_true(dac[1] < dac[0]);
		free(dac);
	}
}

/*
 * Steps of any length, wired or not, with jams and new delays between them:
 * each must give the very samples that an undisturbed generator gives there.
 */
static void jams_and_delays_land_exactly_and_leave_no_trace(void **state)
{
	for (u32 i = 0; i < CIRCUITS; i++) {
		struct generator_config config = circuit(i);
		const u32 sequence = sequence_ticks(&config);
		const u32 fraction_q16 = random_below(65536);
		struct generator generator = { 0 };
		u32 position = 0, delay = 0;
		s16 dac[STEP_SAMPLES];
		s16 *steady;

		config.delay_q16 = fraction_q16;
		steady = record(&config, sequence + CARD_STEP_TICKS);
		generator_configure(&generator, &config);
		for (u32 step = 0; step < 4000; step++) {
			const u32 ticks = 1 + random_below(CARD_STEP_TICKS);
			const u32 event = random_below(40);
			const u32 near_end = sequence - 1 - random_below(2000);
			u32 delayed;

			if (event == 0)
				position = random_below(sequence);
			if (event == 1)
				position = (near_end + delay) % sequence;
			if (event == 2 || event == 3) {
				delay = event == 2 ? random_below(3 * sequence) : delay + 1;
				config.delay_q16 = (u64)delay << 16 | fraction_q16;
				generator_configure(&generator, &config);
			}
			generator_run(&generator, position, ticks, event < 30 ? dac : NULL, NULL);
			delayed = (position + sequence - delay % sequence) % sequence;
			if (event < 30)
				assert_same_samples(dac, steady + 2 * delayed, ticks);
			position = (position + ticks) % sequence;
		}
		assert_int_equal(generator.slips, 0);
		free(steady);
	}
}

static void a_new_standard_takes_effect_at_the_next_step(void **state)
{
	struct generator generator = { 0 };
	s16 dac[STEP_SAMPLES];

	for (u32 i = 0; i < CIRCUITS; i++) {
		const struct generator_config config = circuit(i);
		const u32 position = 40000 + i * CARD_STEP_TICKS;
		s16 *steady = record(&config, position + 2 * CARD_STEP_TICKS);

		generator_configure(&generator, &config);
		generator_run(&generator, position, CARD_STEP_TICKS, dac, NULL);
		assert_same_samples(dac, steady + 2 * position, CARD_STEP_TICKS);
		free(steady);
	}
}

static void a_fraction_of_a_tick_moves_sync_and_subcarrier_alike(void **state)
{
	static const u32 delays_q16[] = { 1, 73, 20000, 32768, 65535, 65536 + 73, 250000 };
	static const u32 standards[] = { GENLOCK_STD_PAL, GENLOCK_STD_NTSC };
	const u32 samples = 720000;
	float *volts = calloc(samples, sizeof(*volts));

	assert_non_null(volts);
	for (u32 i = 0; i < ARRAY_SIZE(delays_q16) * ARRAY_SIZE(standards); i++) {
		struct generator_config config = circuit(standards[i % 2]);
		const double tick_hz = 4 * scope_standard(config.standard)->subcarrier_hz;
		struct scope_reference ideal = { 0 };
		struct scope_summary error;
		struct scope *scope;
		s16 *dac;

		config.delay_q16 = delays_q16[i / 2];
		ideal.delay_s = (double)config.delay_q16 / 65536 / tick_hz;
		dac = record(&config, samples / 2);
		for (u32 n = 0; n < samples; n++)
			volts[n] = (float)dac[n] / CARD_DAC_CODES_PER_VOLT;
		scope = scope_attach(volts, samples, 2 * tick_hz, config.standard);
		error = scope_compare(scope, &ideal, 0, INFINITY);
		assert_true(error.sync_s.worst < 30 * PSEC);
		assert_true(error.burst_deg.worst < 0.015);
		scope_close(scope);
		free(dac);
	}
	free(volts);
}

static void logic_edges_are_in_order_and_the_frame_pulse_is_one_tick(void **state)
{
	for (u32 i = 0; i < CIRCUITS; i++) {
		struct generator_config config = circuit(i);
		const u32 sequence = sequence_ticks(&config);
		const u32 frames = scope_standard(config.standard)->frames;
		struct generator generator = { 0 };
		u32 levels = 0, frame_edges = 0;
		struct generator_logic logic;
		s64 last_q16 = -1;

		/* The first pulse straddles two steps. */
		config.delay_q16 = (CARD_STEP_TICKS << 16) - 1000;
		generator_configure(&generator, &config);
		for (u32 tick = 0; tick + CARD_STEP_TICKS <= sequence; tick += CARD_STEP_TICKS) {
			generator_run(&generator, tick, CARD_STEP_TICKS, NULL, &logic);
			for (u32 n = 0; n < logic.count; n++) {
				const s64 time_q16 = ((s64)tick << 16) + logic.edges[n].ticks_q16;
				const u32 changed = levels ^ logic.edges[n].levels;
				const u64 due = frame_edges / 2 * sequence / frames +
						frame_edges % 2;

				assert_true(changed && time_q16 > last_q16);
				assert_true(logic.edges[n].ticks_q16 < CARD_STEP_TICKS << 16);
				if (changed & CARD_LOGIC_FRAME_PULSE) {
					assert_int_equal(time_q16, (due << 16) + config.delay_q16);
					frame_edges++;
				}
				levels ^= changed;
				last_q16 = time_q16;
			}
		}
		assert_int_equal(frame_edges, 2 * frames);
	}
}

static void slips_are_counted_with_nothing_wired(void **state)
{
	const struct generator_config config = circuit(GENLOCK_STD_PAL);
	struct generator generator = { 0 };

	generator_configure(&generator, &config);
	for (u32 tick = 0; tick < 2 * 709379; tick += CARD_STEP_TICKS) {
		generator_run(&generator, tick, CARD_STEP_TICKS, NULL, NULL);
		/* One swallowed clock too many. */
		if (!tick)
			generator.timebase.length_ticks += 2;
	}
	assert_int_equal(generator.slips, 2);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(position_0_is_half_way_down_the_first_sync_edge),
		cmocka_unit_test(jams_and_delays_land_exactly_and_leave_no_trace),
		cmocka_unit_test(a_new_standard_takes_effect_at_the_next_step),
		cmocka_unit_test(a_fraction_of_a_tick_moves_sync_and_subcarrier_alike),
		cmocka_unit_test(logic_edges_are_in_order_and_the_frame_pulse_is_one_tick),
		cmocka_unit_test(slips_are_counted_with_nothing_wired),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
