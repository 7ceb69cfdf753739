// SPDX-License-Identifier: GPL-2.0-or-later
/* The rack at the card's pins: crystal, ADCs, recorders and dumps; and the machine round it. */
#include <stdio.h>
#include <unistd.h>

#include "model/machine-rack.h"
#include "model/rack/crystal.h"
#include "tests/support/probe.h"
#include "tests/support/scope.h"

#define FSC_HZ		4433618.75
#define ADC_HZ		(4 * FSC_HZ)
#define DAC_HZ		(8 * FSC_HZ)

static void the_crystal_gains_its_ppm_across_the_wrap_of_its_clock(void **state)
{
	struct rack_crystal crystal;

	rack_crystal_init(&crystal, 50, 0, 1);
	for (int i = 0; i < 10000; i++) {
		const u64 reading_ns = crystal.start_ns + 123456;
		const struct wide true_s = rack_crystal_true_s(&crystal, reading_ns << 32);
		const u64 true_ns = llround(wide_value(true_s) * 1e9);

		assert_near(wide_value(true_s), (double)reading_ns / 1.00005e9, 1e-14);
		assert_near((double)rack_crystal_reading_ns(&crystal, true_ns), (double)reading_ns,
			    1);
		rack_crystal_next_segment(&crystal);
	}
}

static void wander_grows_with_the_root_of_time_and_never_steps_the_phase(void **state)
{
	double power[2] = { 0 };

	for (u64 seed = 0; seed < 400; seed++) {
		struct rack_crystal crystal;

		rack_crystal_init(&crystal, 0, 100, seed);
		for (int i = 1; i <= 1000; i++) {
			const u64 seam_q32 = (crystal.start_ns + CRYSTAL_SEGMENT_NS) << 32;
			const struct wide before = rack_crystal_true_s(&crystal, seam_q32);

			rack_crystal_next_segment(&crystal);
			assert_near(wide_minus(rack_crystal_true_s(&crystal, seam_q32), before), 0,
				    1e-15);
			if (i == 250 || i == 1000)
				power[i / 1000] += crystal.error * crystal.error / 400;
		}
	}
	assert_near(sqrt(power[0]), 50e-9, 6e-9);
	assert_near(sqrt(power[1]), 100e-9, 12e-9);
}

/* Of input 1, into the context if there is one. */
static void sample(struct probe_clock *clock)
{
	s16 codes[CARD_MAX_RUN];
	float *volts = clock->context;

	clock->pins.adc(clock->pins.context, 1, &clock->run, codes);
	for (u32 i = 0; volts && i < clock->run.count; i++)
		volts[clock->fired + i] = (float)codes[i] * 125e-6F;
}

static void the_adc_sees_the_crystal_and_its_delay_and_the_recorder_neither(void **state)
{
	struct rack *rack = probe_open("[oscillator]\nppm = 30\nwander_ppb = 0\n[input 1]\n%s",
				       "source = black\nadc_delay_ns = 77\nrecord = in.f32");
	float *volts = calloc(800000, sizeof(*volts));
	struct probe_clock clock = probe_clock(rack, ADC_HZ, 512, sample, volts);
	const struct scope_reference wanted[] = { { .ppm = 1e6 / 1.00003 - 1e6, .delay_s = 77e-9 },
						  { 0 } };
	struct scope *scopes[2];

	assert_true(probe_run(rack, &clock, 0.045));
	probe_close(rack);
	scopes[0] = scope_attach(volts, clock.fired, ADC_HZ, GENLOCK_STD_PAL);
	scopes[1] = scope_open(probe_path("in.f32"), 27e6, GENLOCK_STD_PAL);
	assert_int_equal(scopes[1]->sample_count, 1215000);
	for (int i = 0; i < 2; i++) {
		const struct scope_summary error = scope_compare(scopes[i], &wanted[i], 0, 1);

		assert_near(error.sync_s.worst, 0, 0.05e-9);
		assert_near(error.burst_deg.worst, 0, 0.01);
		assert_near(scopes[i]->fields[0].sync_v, 0.3, 2e-4);
		scope_close(scopes[i]);
	}
	free(volts);
}

static void capture_raw_has_every_sample_and_the_adc_clips(void **state)
{
	struct rack *rack = probe_open("[input 1]\nhum_mv = 10000\nhum_hz = 1e4\n%s",
				       "capture_raw = raw.u16");
	struct probe_clock clock = probe_clock(rack, 20e6, 333, sample, NULL);
	size_t bytes;
	u16 *codes;

	assert_true(probe_run(rack, &clock, 0.003));
	probe_close(rack);
	codes = probe_read("raw.u16", &bytes);
	assert_int_equal(bytes, 2 * 180 * 333);
	for (size_t i = 0; i < bytes / 2; i++)
		assert_near(codes[i], clamp(32768 + 40000 * sin(M_PI * (double)i / 1000), 0, 65535),
			    1);
	free(codes);
}

/* Runs @rack_text's input 1 for 3 ms in so many pieces. The caller frees the samples. */
static float *sampled(const char *rack_text, u32 slot, int pieces)
{
	float *volts = calloc(60000, sizeof(*volts));
	struct rack_config config;
	struct probe_clock clock;
	struct rack *rack;

	probe_config(&config, "%s", rack_text);
	rack = rack_create(&config, slot, NULL, 0);
	assert_non_null(rack);
	rack_config_free(&config);
	clock = probe_clock(rack, ADC_HZ, 512, sample, volts);
	for (int i = 1; i <= pieces; i++)
		assert_true(probe_run(rack, &clock, 0.003 * i / pieces));
	probe_close(rack);
	return volts;
}

#define NOISY	"[oscillator]\nwander_ppb = 1000\n[input 1]\nsource = bars\nnoise_db = 20\n"

static void seed_and_slot_decide_the_noise_and_the_size_of_steps_does_not(void **state)
{
	float *runs[] = {
		sampled(NOISY, 0, 1), sampled(NOISY, 0, 77), sampled(NOISY, 1, 1),
		sampled(NOISY "[card]\nseed = 2", 0, 1),
	};

	assert_memory_equal(runs[0], runs[1], 60000 * sizeof(float));
	assert_memory_not_equal(runs[0], runs[2], 1000);
	assert_memory_not_equal(runs[0], runs[3], 1000);
	for (u32 i = 0; i < ARRAY_SIZE(runs); i++)
		free(runs[i]);
}

/* A DAC that gives a sine of its clock's time, and whose clock is shifted once. */
struct tone_dac {
	double hz;
	u64 shift_after;
	double shift_periods;
	double offset_v;
};

static void drive(struct probe_clock *clock)
{
	const struct tone_dac *dac = clock->context;
	struct converter_run *run = &clock->run;
	s16 codes[CARD_MAX_RUN];

	for (u32 i = 0; i < run->count; i++) {
		const u64 time_q32 = run->first_q32 + i * run->period_q32;
		const double time_s = ldexp((double)time_q32, -32) / 1e9;

		codes[i] = (s16)lround(16000 * (dac->offset_v + sin(2 * M_PI * dac->hz * time_s)));
	}
	if (rack_dacs_in_use(clock->pins.context) & BIT(1))
		clock->pins.dac(clock->pins.context, 1, run, codes);
	if (clock->fired + run->count == dac->shift_after)
		run->first_q32 += llround(dac->shift_periods * (double)run->period_q32);
}

static float *record_tone(struct tone_dac dac, u32 run_samples, double seconds, const char *keys,
			  size_t *count)
{
	struct rack *rack = probe_open("[output 2]\nrecord = out.f32\n%s", keys);
	struct probe_clock clock = probe_clock(rack, DAC_HZ, run_samples, drive, &dac);
	float *volts;

	assert_int_equal(clock.pins.dac_wired, BIT(1));
	assert_true(probe_run(rack, &clock, seconds));
	probe_close(rack);
	volts = probe_read("out.f32", count);
	*count /= sizeof(*volts);
	return volts;
}

static void an_output_is_recorded_on_true_time_with_no_delay(void **state)
{
	static const u32 run_samples[] = { 1, 7, 1024, CARD_MAX_RUN };

	for (u32 i = 0; i < ARRAY_SIZE(run_samples); i++) {
		size_t count;
		float *volts = record_tone((struct tone_dac){ .hz = FSC_HZ }, run_samples[i], 0.007,
					   "record_start_s = 0.005\nrecord_seconds = 0.0015\n"
					   "[oscillator]\nppm = -40\nwander_ppb = 0", &count);
		const double hz = FSC_HZ * (1 - 40e-6);
		const struct probe_tone tone = probe_tone(volts, count, hz / 27e6);

		assert_int_equal(count, 40500);
		assert_near(remainder(tone.degrees - 360 * hz * 0.005, 360), 0, 0.005);
		assert_near(tone.peak, 1, 2e-4);
		assert_near(tone.worst_rest, 0, 3e-4);
		free(volts);
	}
}

static void a_jam_leaves_no_hole_in_a_recording_and_moves_nothing_else(void **state)
{
	static const double shifts[] = { -1, -0.5, 0.01, 0.7, 1, 1.5, 2 };

	for (u32 i = 0; i < ARRAY_SIZE(shifts); i++) {
		const struct tone_dac dac = { 100e3, 2048, shifts[i], 1 };
		size_t count;
		float *volts = record_tone(dac, 1024, 200e-6, "record_rate = 200M", &count);

		assert_true(count > 30000);
		for (size_t j = 100; j < count; j++) {
			const double time_s = (double)j / 200e6;
			const bool near = fabs(time_s * DAC_HZ - 2048) < 10;

			assert_near(volts[j], 1 + sin(2 * M_PI * dac.hz * time_s),
				    near ? 0.005 : 2e-4);
		}
		free(volts);
	}
}

static void a_stopped_dac_is_recorded_as_silence(void **state)
{
	size_t count;
	float *volts = record_tone((struct tone_dac){ 0, 2048, 1000, 1 }, 1024, 200e-6,
				   "record_rate = 35468950", &count);

	assert_near(volts[2000], 1, 1e-3);
	assert_near(volts[2500], 0, 0);
	assert_near(volts[3100], 1, 1e-3);
	free(volts);
}

static void a_dump_holds_the_changes_in_true_picoseconds(void **state)
{
	struct rack *rack = probe_open("[oscillator]\nppm = 100\n[output 1]\nvcd = out.vcd");
	const struct card_pins pins = rack_pins(rack);
	size_t bytes;
	char *text;

	assert_int_equal(pins.logic_wired, BIT(0));
	pins.logic(pins.context, 0, 0, CARD_LOGIC_SYNC);
	pins.logic(pins.context, 0, 100010ULL << 32, CARD_LOGIC_BURST_FLAG);
	pins.logic(pins.context, 0, 150000ULL << 32, CARD_LOGIC_BURST_FLAG);
	pins.logic(pins.context, 0, 200020ULL << 32, 0);
	probe_close(rack);
	text = probe_read("out.vcd", &bytes);
	probe_assert_contains(text, "$timescale 1 ps $end");
	probe_assert_contains(text, "$var wire 1 g burst_flag $end");
	assert_string_equal(strchr(text, '#'),
			    "#0\n1s\n0k\n0g\n0p\n0h\n0v\n0f\n#100000000\n0s\n1g\n#200000000\n0g\n");
	free(text);
}

static void a_full_disk_stops_the_run_and_is_named(void **state)
{
	struct rack *rack = probe_open("[reference]\nrecord = /dev/full");
	char error[RACK_ERROR_BYTES];

	assert_false(probe_run(rack, NULL, 0.1));
	assert_false(rack_destroy(rack, error, sizeof(error)));
	assert_string_equal(error, "rack:2: cannot write /dev/full: No space left on device");
}

static void a_rack_that_cannot_start_changes_no_file(void **state)
{
	struct rack *first = probe_open("[output 1]\nrecord = taken.f32");
	char error[RACK_ERROR_BYTES];
	struct rack_config config;
	size_t bytes;
	char *text;

	probe_write("old.f32", "kept", 4);
	probe_config(&config, "[reference]\nrecord = old.f32\n[input 1]\nrecord = new.f32\n%s",
		     "[output 1]\nrecord = taken.f32");
	assert_null(rack_create(&config, 1, error, sizeof(error)));
	probe_assert_contains(error, "rack:6: ");
	probe_assert_contains(error, "being written by another card");
	text = probe_read("old.f32", &bytes);
	assert_string_equal(text, "kept");
	assert_int_equal(access(probe_path("new.f32"), F_OK), -1);
	assert_int_equal(access(probe_path("taken.f32"), F_OK), 0);
	free(text);
	rack_config_free(&config);
	probe_close(first);
}

static void ignore_interrupt(void *context)
{
}

static const struct machine_host quiet_host = { .interrupt = ignore_interrupt };

static void each_slot_has_its_own_serial_number(void **state)
{
	struct machine *first = machine_open(NULL, 0, &quiet_host, NULL, 0);
	struct machine *second = machine_open(NULL, 1, &quiet_host, NULL, 0);

	assert_int_not_equal(machine_identify(first).serial, machine_identify(second).serial);
	assert_int_equal(machine_read(second, GENLOCK_REG_SERIAL_LO),
			 (u32)machine_identify(second).serial);
	assert_true(machine_close(first, NULL, 0));
	assert_true(machine_close(second, NULL, 0));
}

static void a_machine_records_its_card_running_on_the_crystal(void **state)
{
	static const char text[] = "[card]\nserial = 0x1234\n[oscillator]\nppm = 25\n"
				   "[input 1]\ncapture_raw = unused.u16\n"
				   "[output 1]\nrecord = card.f32\nrecord_start_s = 0.015\n";
	char error[RACK_ERROR_BYTES];
	struct machine *machine;
	struct scope *scope;

	probe_write("card.ini", text, strlen(text));
	machine = machine_open(probe_path("card.ini"), 0, &quiet_host, error, sizeof(error));
	assert_non_null(machine);
	assert_int_equal(machine_identify(machine).serial, 0x1234);
	assert_true(machine_run(machine, 45000000));
	assert_true(machine_close(machine, error, sizeof(error)));
	assert_int_equal(access(probe_path("unused.u16"), F_OK), -1);
	scope = scope_open(probe_path("card.f32"), 27e6, GENLOCK_STD_PAL);
	assert_non_null(scope);
	assert_int_equal(scope->field_count, 1);
	assert_near(scope->fields[0].burst_ppm, 25, 0.01);
	scope_close(scope);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_crystal_gains_its_ppm_across_the_wrap_of_its_clock),
		cmocka_unit_test(wander_grows_with_the_root_of_time_and_never_steps_the_phase),
		cmocka_unit_test(the_adc_sees_the_crystal_and_its_delay_and_the_recorder_neither),
		cmocka_unit_test(capture_raw_has_every_sample_and_the_adc_clips),
		cmocka_unit_test(seed_and_slot_decide_the_noise_and_the_size_of_steps_does_not),
		cmocka_unit_test(an_output_is_recorded_on_true_time_with_no_delay),
		cmocka_unit_test(a_jam_leaves_no_hole_in_a_recording_and_moves_nothing_else),
		cmocka_unit_test(a_stopped_dac_is_recorded_as_silence),
		cmocka_unit_test(a_dump_holds_the_changes_in_true_picoseconds),
		cmocka_unit_test(a_full_disk_stops_the_run_and_is_named),
		cmocka_unit_test(a_rack_that_cannot_start_changes_no_file),
		cmocka_unit_test(each_slot_has_its_own_serial_number),
		cmocka_unit_test(a_machine_records_its_card_running_on_the_crystal),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
