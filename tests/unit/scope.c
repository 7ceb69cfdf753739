// SPDX-License-Identifier: GPL-2.0-or-later
/* The scope, on signals made from a formula and on those of other people. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/near.h"
#include "tests/support/scope.h"

#define AEMULA		"../shared/recordings/aemula-ntsc-bars-14318182.u8"
#define DEGREE		(M_PI / 180)
/* The error function rises from 10 to 90 % between -x and x. */
#define ERF_80		0.9061938
#define RISE_S		(200 * NSEC)

/* 300 mV of sync, 280 mV of burst, and a patch of 400 mV luma and 500 mV chroma at 100 degrees. */
struct signal {
	u32 standard;
	double rate_hz;
	double seconds;
	double ppm;
	double delay_s;
	double sch_deg;
	bool monochrome;
	double gain_db;
	double offset_v;
	double hum_v;
	double noise_v;
};

static double pulse(double time_s, double start_s, double width_s, double rise_s)
{
	const double scale = 2 * ERF_80 / rise_s;
	const double since_s = time_s - start_s;

	if (since_s < -3 * rise_s || since_s > width_s + 3 * rise_s)
		return 0;
	return (erf(since_s * scale) - erf((since_s - width_s) * scale)) / 2;
}

static double volts_at(const struct signal *signal, double position_s)
{
	const struct scope_standard *standard = scope_standard(signal->standard);
	const long half_lines = (long)floor((position_s + USEC) / (standard->line_s / 2));
	const double time_s = position_s - (double)half_lines * standard->line_s / 2;
	const long from_broad = half_lines - 2 * (standard->first_broad_line - 1);
	const long group = (from_broad + standard->broad_pulses + 16L * standard->lines) %
			   standard->lines / standard->broad_pulses;
	const double swing = standard->pal && half_lines & 2 ? -1 : 1;
	const double burst_deg = standard->pal ? 135 * swing : 180;
	const double wt = 2 * M_PI * standard->subcarrier_hz * position_s +
			  signal->sch_deg * DEGREE;
	double burst, patch, volts;

	if (group < 3)
		return -0.3 * pulse(time_s, 0, group == 1 ? 27.2 * USEC : 2.3 * USEC, RISE_S);
	if (half_lines & 1)
		return 0;
	burst = pulse(time_s, standard->burst_start_s, 2.4 * USEC, 2 * RISE_S);
	patch = pulse(time_s, 20 * USEC, 6 * USEC, RISE_S);
	volts = 0.4 * patch - 0.3 * pulse(time_s, 0, 4.65 * USEC, RISE_S);
	if (signal->monochrome || !(burst + patch))
		return volts;
	return volts + 0.14 * burst * sin(wt + burst_deg * DEGREE) +
	       0.25 * patch * sin(wt + 100 * swing * DEGREE);
}

/* The sum of three even draws is near enough to normal. */
static double noise(void)
{
	static unsigned short seed[3] = { 4, 5, 6 };
	double sum = -1.5;

	for (int i = 0; i < 3; i++)
		sum += erand48(seed);
	return 2 * sum;
}

static void synthesise(const struct signal *signal, float *samples, size_t from, size_t to)
{
	const double gain = pow(10, signal->gain_db / 20);

	for (size_t i = from; i < to; i++) {
		const double time_s = (double)i / signal->rate_hz;
		double volts = volts_at(signal, time_s * (1 + signal->ppm / 1e6) - signal->delay_s);

		volts = volts * gain + signal->offset_v;
		if (signal->hum_v)
			volts += signal->hum_v * sin(2 * M_PI * 50 * time_s);
		if (signal->noise_v)
			volts += signal->noise_v * noise();
		samples[i] = (float)volts;
	}
}

static struct scope *measure(const struct signal *signal)
{
	const size_t count = (size_t)(signal->seconds * signal->rate_hz);
	float *samples = calloc(count, sizeof(*samples));
	struct scope *scope;

	assert_non_null(samples);
	synthesise(signal, samples, 0, count);
	scope = scope_attach(samples, count, signal->rate_hz, signal->standard);
	assert_non_null(scope);
	/* So that closing it frees them. */
	scope->converted = samples;
	return scope;
}

static void times_every_edge_to_picoseconds_at_any_rate(void **state)
{
	static const double rates_hz[] = { 16e6, 17734475, 27000202.5, 54e6 };

	for (u32 i = 0; i < ARRAY_SIZE(rates_hz); i++) {
		const struct signal signal = { GENLOCK_STD_PAL, rates_hz[i], 0.041, .ppm = -47.3,
					       .delay_s = 123.456789 * USEC, .sch_deg = 17 };
		struct scope *scope = measure(&signal);
		const struct scope_field *field = &scope->fields[0];

		assert_int_equal(scope->field_count, 2);
		assert_int_equal(scope->line_count, 625);
		for (int line = 0; line < 625; line++) {
			assert_int_equal(scope->lines[line].number, line + 1);
			assert_near(scope->lines[line].time_s,
				    (line * 64 * USEC + signal.delay_s) / (1 - 47.3 / 1e6),
				    3 * PSEC);
		}
		assert_true(scope_line_errors(scope, -47.3, signal.delay_s, 0, 1).worst < 3 * PSEC);
		assert_near(field->ppm, -47.3, 0.001);
		assert_near(field->burst_ppm, -47.3, 0.001);
		assert_near(scope_ppm(scope, 0, 1), -47.3, 0.0001);
		assert_near(field->sch_deg, 17, 0.005);
		assert_near(scope_colour(scope, &field->lines[50], 21 * USEC, 25 * USEC).hue_deg,
			    100, 0.05);
		assert_near(field->sync_v, 0.3, 0.0001);
		assert_near(field->burst_v, 0.28, 0.0005);
		scope_close(scope);
	}
}

static void finds_every_field_of_every_colour_sequence(void **state)
{
	for (u32 standard = 0; standard <= GENLOCK_STD_PAL_NC; standard++) {
		const struct scope_standard *figures = scope_standard(standard);
		const double sequence_s = scope_sequence_s(figures);
		const int fields = 2 * figures->frames;
		const struct signal signal = { standard, 13.5e6, sequence_s + 0.001, .ppm = 20,
					       .delay_s = 0.0003 - 3 * sequence_s / fields,
					       .sch_deg = standard % 2 ? -80 : 80 };
		const struct scope_reference ideal = { .ppm = 20, .delay_s = signal.delay_s };
		struct scope *scope = measure(&signal);
		const struct scope_summary error = scope_compare(scope, &ideal, 0, 1);

		assert_int_equal(error.fields, fields);
		for (int i = 0; i < fields; i++)
			assert_int_equal(scope->fields[i].number, (3 + i) % fields + 1);
		assert_near(error.sync_s.worst, 0, 20 * PSEC);
		assert_near(error.sch_deg.mean, signal.sch_deg, 0.02);
		assert_near(error.burst_deg.mean, -signal.sch_deg, 0.02);
		scope_close(scope);
	}
}

static void measures_pulses_burst_and_colour(void **state)
{
	const struct signal signal = { GENLOCK_STD_PAL, 27e6, 0.021, .delay_s = 10 * USEC };
	struct scope *scope = measure(&signal);
	const struct scope_field *field = &scope->fields[0];

	assert_near(scope_sync_pulse(scope, scope_line(field, 1), 1).width_s, 27.2 * USEC,
		    0.1 * NSEC);
	assert_near(scope_sync_pulse(scope, scope_line(field, 3), 1).start_s, 32 * USEC,
		    0.1 * NSEC);
	assert_near(scope_sync_pulse(scope, scope_line(field, 3), 1).width_s, 2.3 * USEC,
		    0.1 * NSEC);
	assert_true(isnan(scope_burst_envelope(scope, scope_line(field, 3)).start_s));
	assert_int_equal(field->first_burst_line, 6);
	assert_int_equal(field->last_burst_line, 310);
	for (int number = 101; number <= 102; number++) {
		const struct scope_line *line = scope_line(field, number);
		const struct scope_pulse sync = scope_sync_pulse(scope, line, 0);
		const struct scope_pulse burst = scope_burst_envelope(scope, line);
		const struct scope_colour patch = scope_colour(scope, line, 21 * USEC, 25 * USEC);

		assert_true(isnan(scope_sync_pulse(scope, line, 1).width_s));
		assert_near(sync.width_s, 4.65 * USEC, 0.1 * NSEC);
		assert_near(sync.leading_s, RISE_S, 0.5 * NSEC);
		assert_near(sync.trailing_s, RISE_S, 0.5 * NSEC);
		assert_near(burst.start_s, 5.6 * USEC, 2 * NSEC);
		assert_near(burst.width_s, 2.4 * USEC, 2 * NSEC);
		/* Demodulation blurs the envelope a little. */
		assert_near(burst.leading_s, 2 * RISE_S + 15 * NSEC, 15 * NSEC);
		assert_near(line->burst_deg, number % 2 ? 135 : -135, 0.02);
		assert_near(patch.luma_v, 0.4, 0.0001);
		assert_near(patch.chroma_v, 0.5, 0.0001);
		assert_near(patch.hue_deg, 100, 0.02);
	}
	scope_close(scope);
}

static void compares_a_noisy_recording_with_another_at_another_rate(void **state)
{
	const struct signal clean = { GENLOCK_STD_PAL, 16e6, 0.15, .ppm = 50 };
	/* Noise is 40 dB under 700 mV within 5 MHz, and goes on to half the rate. */
	const struct signal noisy = { GENLOCK_STD_PAL, 13.5e6, 0.13, .ppm = 50, .delay_s = 0.047,
				      .offset_v = 1.5, .hum_v = 0.05, .noise_v = 0.0081 };
	struct scope *house = measure(&clean), *scope = measure(&noisy);
	/* 1 ns is 1.596 degrees. */
	const struct scope_reference reference = { house, .delay_s = 0.047 - NSEC };
	const struct scope_summary error = scope_compare(scope, &reference, 0, 1);

	assert_int_equal(error.fields, 6);
	assert_true(scope->line_count >= 6 * 312);
	assert_near(error.sync_s.mean, NSEC, 0.5 * NSEC);
	assert_near(error.sync_s.deviation, 0, 0.6 * NSEC);
	assert_near(error.burst_deg.mean, 1.596, 0.1);
	assert_near(error.burst_deg.deviation, 0, 0.1);
	assert_near(scope_ppm(scope, 0, 1), 50, 0.002);
	scope_close(scope);
	scope_close(house);
}

static void does_without_burst_and_at_any_level(void **state)
{
	for (int gain_db = -12; gain_db <= 8; gain_db += 20) {
		const struct signal signal = { GENLOCK_STD_NTSC, 13.5e6, 0.04, .ppm = 3,
					       .delay_s = -0.033, .monochrome = true,
					       .gain_db = gain_db, .noise_v = 0.001 };
		const struct scope_reference ideal = { .ppm = 3, .delay_s = -0.033 };
		struct scope *scope = measure(&signal);
		const struct scope_summary error = scope_compare(scope, &ideal, 0, 1);

		assert_int_equal(error.fields, 2);
		assert_near(error.frame_sync_s.worst, 0, 0.5 * NSEC);
		assert_true(isnan(error.burst_deg.worst));
		assert_near(scope_ppm(scope, 0, 1), 3, 0.05);
		scope_close(scope);
	}
}

static void leaves_out_silence_and_sees_a_jam(void **state)
{
	struct signal signal = { GENLOCK_STD_PAL, 13.5e6, .delay_s = 10 * USEC, .noise_v = 0.007 };
	const struct scope_reference after = { .delay_s = 0.045 };
	const size_t ms = 13500;
	float *samples = calloc(170 * ms, sizeof(*samples));
	struct scope *scope;

	assert_non_null(samples);
	synthesise(&signal, samples, 0, 110 * ms);
	signal.delay_s = after.delay_s;
	synthesise(&signal, samples, 110 * ms, 170 * ms);
	signal.gain_db = -INFINITY;
	synthesise(&signal, samples, 30 * ms, 70 * ms);

	scope = scope_attach(samples, 170 * ms, signal.rate_hz, GENLOCK_STD_PAL);
	assert_int_equal(scope->field_count, 4);
	assert_int_equal(scope_field_at(scope, 0.001)->number, 1);
	assert_null(scope_field_at(scope, 0.05));
	assert_int_equal(scope_field_at(scope, 0.099)->number, 5);
	assert_int_equal(scope_field_at(scope, 0.15)->number, 6);
	assert_near(scope_settled_s(scope, &after, 2 * NSEC, 0.5), 0.125, USEC);
	assert_true(isnan(scope_compare(scope, &after, 0.03, 0.07).sync_s.worst));
	scope_close(scope);
	free(samples);
}

static void refuses_what_it_cannot_measure(void **state)
{
	static const float nothing[10];
	struct scope *scope = scope_attach(nothing, ARRAY_SIZE(nothing), 27e6, GENLOCK_STD_PAL);

	assert_int_equal(scope->field_count, 0);
	assert_true(isnan(scope_ppm(scope, 0, 1)));
	scope_close(scope);
	assert_null(scope_attach(nothing, ARRAY_SIZE(nothing), 27e6, GENLOCK_STD_SECAM));
	assert_null(scope_open("tests/no-such-recording.f32", 27e6, GENLOCK_STD_PAL));
}

static struct scope *open_or_skip(const char *path, double rate_hz, u32 standard)
{
	struct scope *scope;

	if (access(path, R_OK))
		skip();
	scope = scope_open(path, rate_hz, standard);
	assert_non_null(scope);
	return scope;
}

static void check_hacktv(const char *name, double rate_hz, u32 standard, int fields)
{
	const char *build = getenv("GENLOCK_BUILD");
	struct scope *scope;
	char path[4096];

	snprintf(path, sizeof(path), "%s/signals/%s", build ? build : "build", name);
	scope = open_or_skip(path, rate_hz, standard);
	assert_int_equal(scope->field_count, fields);
	assert_near(scope_ppm(scope, 0, 1), 0, 0.001);
	for (int i = 0; i < fields; i++) {
		const struct scope_field *field = &scope->fields[i];

		assert_int_equal((field->number - 1), (scope->fields[0].number - 1 + i) % fields);
		assert_near(field->jitter_pp_s, 0, 0.1 * NSEC);
		assert_near(scope_bar(scope, &field->lines[40], 1).hue_deg, 167.1, 0.5);
		assert_near(scope_bar(scope, &field->lines[41], 5).hue_deg, 103.5, 0.5);
	}
	scope_close(scope);
}

static void reads_hacktv(void **state)
{
	check_hacktv("hacktv-pal.s16", 16e6, GENLOCK_STD_PAL, 8);
	check_hacktv("hacktv-ntsc.s16", 13.5e6, GENLOCK_STD_NTSC, 4);
}

/* In NTSC's field 1, line 10's burst crosses zero upwards a whole number of cycles after 0H. */
static void agrees_with_an_outside_ntsc_recording(void **state)
{
	const double cycle_s = 88 / 315e6;
	struct scope *scope = open_or_skip(AEMULA, 4 / cycle_s, GENLOCK_STD_NTSC);
	const struct scope_field *field = &scope->fields[1];
	const struct scope_line *line = scope_line(field, 10);

	assert_int_equal(scope->field_count, 3);
	assert_int_equal(field->number, 1);
	assert_int_equal(field->first_burst_line, 10);
	assert_near(field->sch_deg, 0, 3);
	assert_near(field->sync_v * 255, 60 - 4, 0.1);
	assert_near(scope_burst_envelope(scope, line).start_s, 19 * cycle_s, 20 * NSEC);
	assert_true(scope_volts(scope, line->time_s + 21.25 * cycle_s) > line->blanking_v + 0.1);
	scope_close(scope);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(times_every_edge_to_picoseconds_at_any_rate),
		cmocka_unit_test(finds_every_field_of_every_colour_sequence),
		cmocka_unit_test(measures_pulses_burst_and_colour),
		cmocka_unit_test(compares_a_noisy_recording_with_another_at_another_rate),
		cmocka_unit_test(does_without_burst_and_at_any_level),
		cmocka_unit_test(leaves_out_silence_and_sees_a_jam),
		cmocka_unit_test(refuses_what_it_cannot_measure),
		cmocka_unit_test(reads_hacktv),
		cmocka_unit_test(agrees_with_an_outside_ntsc_recording),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
