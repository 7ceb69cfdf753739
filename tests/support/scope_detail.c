// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Looking into one line: the shape of its pulses, on the waveform as a windowed
 * sinc restores it, and its colours, by fitting a level and a sine to the samples.
 */
#include <complex.h>

#include "tests/support/scope_internal.h"

#define SINC_REACH	24
/* The ends of the burst, in which its envelope rises and falls. */
#define BURST_SKIRT_S	(0.45 * USEC)
#define MARCH_S		(20 * NSEC)
#define BARS		8

static const struct scope_pulse no_pulse = { NAN, NAN, NAN, NAN };

static double carrier_radians(const struct scope *scope, double time_s)
{
	const double cycles = scope->standard->subcarrier_hz * time_s;

	return 2 * M_PI * (cycles - floor(cycles));
}

struct scope_tone scope_fit_tone(const struct scope *scope, double from_s, double to_s)
{
	double complex turn;
	const long first = lround(from_s * scope->rate_hz);
	const long last = lround(to_s * scope->rate_hz);
	const double count = (double)(last - first + 1);
	const double complex step = cexp(I * carrier_radians(scope, 1 / scope->rate_hz));
	double x = 0, s = 0, c = 0, xs = 0, xc = 0, ss = 0, cc = 0, sc = 0, u, v;

	if (first < 0 || last >= (long)scope->sample_count)
		return (struct scope_tone){ NAN, NAN, NAN };
	turn = cexp(I * carrier_radians(scope, (double)first / scope->rate_hz));
	for (long i = first; i <= last; i++) {
		x += scope->samples[i];
		s += cimag(turn);
		c += creal(turn);
		xs += scope->samples[i] * cimag(turn);
		xc += scope->samples[i] * creal(turn);
		ss += cimag(turn) * cimag(turn);
		cc += creal(turn) * creal(turn);
		sc += cimag(turn) * creal(turn);
		turn *= step;
	}
	/* With the means taken out, two equations remain. */
	xs -= x * s / count;
	xc -= x * c / count;
	ss -= s * s / count;
	cc -= c * c / count;
	sc -= s * c / count;
	u = (xs * cc - xc * sc) / (ss * cc - sc * sc);
	v = (xc * ss - xs * sc) / (ss * cc - sc * sc);
	return (struct scope_tone){
		.level_v = (x - u * s - v * c) / count,
		.peak_v = hypot(u, v),
		.phase_deg = atan2(v, u) / DEGREE,
	};
}

double scope_burst_middle_s(const struct scope_standard *standard)
{
	return standard->burst_start_s + standard->burst_cycles / standard->subcarrier_hz / 2;
}

struct scope_tone scope_fit_burst(const struct scope *scope, double zero_h_s)
{
	const double middle_s = scope_burst_middle_s(scope->standard);
	const double reach_s = middle_s - scope->standard->burst_start_s - BURST_SKIRT_S;

	return scope_fit_tone(scope, zero_h_s + middle_s - reach_s, zero_h_s + middle_s + reach_s);
}

double scope_volts(const struct scope *scope, double time_s)
{
	const double at = time_s * scope->rate_hz;
	double sum = 0;
	long before;

	if (!(at >= 0 && at <= (double)scope->sample_count - 1))
		return NAN;
	before = (long)at;
	for (long i = before - SINC_REACH + 1; i <= before + SINC_REACH; i++) {
		const double x = M_PI * ((double)i - at);
		const double c = cos(x / SINC_REACH);
		/* Blackman's window. */
		const double window = 0.34 + 0.5 * c + 0.16 * c * c;
		const long held = clamp(i, 0L, (long)scope->sample_count - 1);

		sum += scope->samples[held] * window * (x ? sin(x) / x : 1);
	}
	return sum;
}

/* Something that is 1 within a pulse and 0 outside it. */
struct probe {
	const struct scope *scope;
	const struct scope_line *line;
	struct scope_tone burst;
	double (*height)(const struct probe *probe, double time_s);
};

static double sync_height(const struct probe *probe, double time_s)
{
	return (probe->line->blanking_v - scope_volts(probe->scope, time_s)) / probe->line->sync_v;
}

/* Demodulates without a filter: the waveform a quarter cycle away stands for its quadrature. */
static double burst_height(const struct probe *probe, double time_s)
{
	const struct scope *scope = probe->scope;
	const double quarter_s = 0.25 / scope->standard->subcarrier_hz;
	const double angle = carrier_radians(scope, time_s) + probe->burst.phase_deg * DEGREE;
	const double sine_v = scope_volts(scope, time_s) - probe->burst.level_v;
	const double cosine_v = (scope_volts(scope, time_s + quarter_s) -
				 scope_volts(scope, time_s - quarter_s)) / 2;

	return (sine_v * sin(angle) + cosine_v * cos(angle)) / probe->burst.peak_v;
}

/* Where the height first passes @level, going from @time_s in steps of @step_s. */
static double crossing_s(const struct probe *probe, double level, double time_s, double step_s)
{
	const bool above = probe->height(probe, time_s) > level;
	const double limit_s = probe->scope->standard->line_s / 2;
	const double from_s = time_s;

	while (fabs(step_s) > PSEC) {
		const double height = probe->height(probe, time_s + step_s);

		if (isnan(height) || fabs(time_s - from_s) > limit_s)
			return NAN;
		if (above ? height > level : height <= level)
			time_s += step_s;
		else
			step_s /= 2;
	}
	return time_s;
}

static double edge_s(const struct probe *probe, double middle_s, double outwards_s)
{
	return fabs(crossing_s(probe, 0.1, middle_s, outwards_s) -
		    crossing_s(probe, 0.9, middle_s, -outwards_s));
}

static struct scope_pulse measure(const struct probe *probe, double inside_s)
{
	double start_s, end_s;

	if (!(probe->height(probe, inside_s) > 0.5))
		return no_pulse;
	start_s = crossing_s(probe, 0.5, inside_s, -10 * MARCH_S);
	end_s = crossing_s(probe, 0.5, inside_s, 10 * MARCH_S);
	return (struct scope_pulse){
		.start_s = start_s - probe->line->time_s,
		.width_s = end_s - start_s,
		.leading_s = edge_s(probe, start_s, -MARCH_S),
		.trailing_s = edge_s(probe, end_s, MARCH_S),
	};
}

struct scope_pulse scope_sync_pulse(const struct scope *scope, const struct scope_line *line,
				    int half)
{
	const struct probe probe = { .scope = scope, .line = line, .height = sync_height };
	const double start_s = line->time_s + half * scope->standard->line_s / 2;
	const struct scope_tone tip =
		scope_fit_tone(scope, start_s + 0.6 * USEC, start_s + 1.7 * USEC);

	/* The troughs of dark colours reach below half of sync too, but their mean does not. */
	if (!(line->blanking_v - tip.level_v > line->sync_v / 2))
		return no_pulse;
	return measure(&probe, start_s + USEC);
}

struct scope_pulse scope_burst_envelope(const struct scope *scope, const struct scope_line *line)
{
	const struct probe probe = {
		.scope = scope,
		.line = line,
		.burst = scope_fit_burst(scope, line->time_s),
		.height = burst_height,
	};

	if (!line->burst_v)
		return no_pulse;
	return measure(&probe, line->time_s + scope_burst_middle_s(scope->standard));
}

struct scope_colour scope_colour(const struct scope *scope, const struct scope_line *line,
				 double from_s, double to_s)
{
	const struct scope_tone tone =
		scope_fit_tone(scope, line->time_s + from_s, line->time_s + to_s);
	const struct scope_field *field = scope_field_at(scope, line->time_s);
	const double since_burst_s = (from_s + to_s) / 2 - scope_burst_middle_s(scope->standard);
	/* A subcarrier that is off frequency turns against the nominal one along the line. */
	const double drift_deg = 360 * scope->standard->subcarrier_hz * since_burst_s *
				 (field ? field->burst_ppm * PPM : 0);
	const double turn_deg =
		tone.phase_deg - scope_fit_burst(scope, line->time_s).phase_deg - drift_deg;
	const double burst_deg = scope->standard->pal ? 135 : 180;
	const double hue_deg = burst_deg + (line->burst_deg < 0 ? -turn_deg : turn_deg);

	return (struct scope_colour){
		.luma_v = tone.level_v - line->blanking_v,
		.chroma_v = 2 * tone.peak_v,
		.hue_deg = isnan(line->burst_deg) ? NAN : 180 + remainder(hue_deg - 180, 360),
	};
}

struct scope_colour scope_bar(const struct scope *scope, const struct scope_line *line, int bar)
{
	const double start_s = scope->standard->lines == 625 ? 10.5 * USEC : 9.4 * USEC;
	const double width_s = (scope->standard->line_s - 1.5 * USEC - start_s) / BARS;

	return scope_colour(scope, line, start_s + (bar + 0.3) * width_s,
			    start_s + (bar + 0.7) * width_s);
}
