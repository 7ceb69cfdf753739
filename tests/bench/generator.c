// SPDX-License-Identifier: GPL-2.0-or-later
/* The figures of docs/generator.md: the outputs as the scope finds them, and the model's speed. */
#include <stdlib.h>
#include <time.h>

#include "model/card/generator.h"
#include "tests/support/datasheet.h"

#define OFFSET_TAKES	25

static void print_range(const char *name, const struct sheet_range *range)
{
	if (range->count)
		printf("  %-32s %12.3f %12.3f %8d\n", name, range->low, range->high, range->count);
}

static bool print_signal(const struct take_circuit *circuit)
{
	const struct take_plan plan = take_plan(circuit);
	struct sheet sheet = { 0 };
	struct take take;

	if (!take_record(&take, &plan))
		return false;
	sheet_add(&sheet, take.outputs[0], false);
	sheet_add(&sheet, take.outputs[1], true);
	take_close(&take);
	for (u32 i = 0; i < SHEET_FIGURES; i++)
		print_range(sheet_names[i], &sheet.figures[i]);
	return true;
}

static bool print_ramp(const struct take_circuit *circuit)
{
	struct take_plan plan = take_plan(circuit);
	struct sheet_ramp ramp;
	struct take take;

	plan.settings.sawtooth_correction = 0;
	if (!take_record(&take, &plan))
		return false;
	ramp = sheet_ramp(take.outputs[0]);
	take_close(&take);
	print_range("uncorrected: step a line, ns", &ramp.step_ns);
	print_range("uncorrected: ramp, ns", &ramp.height_ns);
	return true;
}

static bool print_offsets(const struct take_circuit *circuit)
{
	unsigned short seed[3] = { 7, 8, 9 };
	struct sheet_offsets errors = { 0 };

	for (u32 take = 0; take < OFFSET_TAKES; take++) {
		s64 offsets_ps[GENLOCK_OUTPUTS];

		for (u32 i = 0; i < GENLOCK_OUTPUTS; i++)
			offsets_ps[i] = llround((2 * erand48(seed) - 1) * GENLOCK_MAX_OFFSET_PS);
		if (!sheet_add_offsets(&errors, circuit, offsets_ps))
			return false;
	}
	print_range("offset: sync error, ns", &errors.sync_ns);
	print_range("offset: burst error, degrees", &errors.burst_deg);
	print_range("offset: SCH, degrees", &errors.sch_deg);
	return true;
}

/* The processor time that one output takes, in milliseconds for each second of PAL bars. */
static double cost_ms(bool wired)
{
	const struct generator_config config = { .sawtooth_correction = true,
						 .pattern = GENLOCK_PATTERN_BARS };
	const u32 sequence_ticks = genlock_sequence_ticks(genlock_standard(config.standard));
	const u32 sequences = 25;
	s16 dac[CARD_STEP_TICKS * GENERATOR_SAMPLES_PER_TICK];
	struct generator generator = { 0 };
	const clock_t start = clock();

	generator_configure(&generator, &config);
	for (u32 tick = 0; tick < sequences * sequence_ticks; tick += CARD_STEP_TICKS)
		generator_run(&generator, tick % sequence_ticks, CARD_STEP_TICKS,
			      wired ? dac : NULL, NULL);
	return 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC /
	       (sequences * scope_sequence_s(scope_standard(config.standard)));
}

int main(void)
{
	puts("The sync generator in free run, from the model");
	for (u32 i = 0; i < TAKE_CIRCUITS; i++) {
		const struct take_circuit *circuit = &take_circuits[i];

		printf("\n%-34s %12s %12s %8s\n", circuit->name, "least", "greatest", "values");
		if (!print_signal(circuit) || !print_ramp(circuit) || !print_offsets(circuit)) {
			fprintf(stderr, "generator: %s could not be measured\n", circuit->name);
			return EXIT_FAILURE;
		}
	}
	printf("\nProcessor time for a second of one output: %.1f ms, or %.1f ms unrecorded\n\n",
	       cost_ms(true), cost_ms(false));
	return EXIT_SUCCESS;
}
