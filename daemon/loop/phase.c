// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A burst is a complex number, u + jv. At most sample ratios its noise is the
 * same in every direction. As m/n nears 2, all the samples of one burst fall
 * near one phase and its opposite, and the other direction is barely measured.
 * Each burst is therefore weighted by what its samples can tell: the weight of
 * an error e is |e|^2 - Re(image conj(e)^2).
 */
#include <complex.h>

#include "common/burst-gate.h"
#include "daemon/loop/phase.h"

#define USABLE		(GENLOCK_LINE_TIMED | GENLOCK_LINE_BURST)
/* Beyond this, the bursts have no common phase to speak of. */
#define MOST_SCATTER	(TURN / 12)
/* Each pass is linear about the last one's result. */
#define MOST_PASSES	4
#define SETTLED_SIGMAS	2
/* Of the mean image. Beyond it, a field tells one direction over three times as well. */
#define ALIKE		0.8

struct bursts {
	u32 count;
	u32 line[GENLOCK_MAX_LINES];
	double time_s[GENLOCK_MAX_LINES];

	double complex value[GENLOCK_MAX_LINES];
	double complex image[GENLOCK_MAX_LINES];
};

static void gather(const struct genlock_field *field, struct bursts *bursts)
{
	const struct genlock_standard_info *standard = genlock_standard(field->clock_standard);
	const double period_s = periods_of(standard).subcarrier_s;
	const double length_s = standard->burst_cycles * period_s;
	const u32 m = field->sample_ratio_m, n = field->sample_ratio_n;
	const double inset_s = genlock_burst_gate_inset_ns(m, n) / 1e9;
	/* Twice the subcarrier aliases to this, in radians a second. */
	const double beat = TURN / period_s * (2 - (double)m / n);
	const double sweep = fabs(beat) * (length_s - 2 * inset_s) / 2;
	const double strength = sweep < TURN / 2 ? sin(sweep) / sweep : 0;

	bursts->count = 0;
	for (u32 i = 0; i < field->line_count; i++) {
		const struct genlock_line *line = &field->lines[i];
		const double time_s = (double)line->edge_ps * PICO +
				      standard->burst_start_ns / 1e9 + length_s / 2;
		const double clock_s = ((double)field->position_ps +
					(double)field->frequency_ppt * time_s) * PICO + time_s;

		if (!line_usable(line, USABLE))
			continue;
		bursts->line[bursts->count] = i;
		bursts->time_s[bursts->count] = time_s;
		bursts->value[bursts->count] = line->burst_u_uv + I * (double)line->burst_v_uv;
		bursts->image[bursts->count++] =
			strength > 0 ? strength * cexp(-I * beat * clock_s) : 0;
	}
}

/* In radians a second. It is taken over two lines, which hides PAL's swing and reaches 880 ppm. */
static double rough_slope(const struct bursts *bursts, double line_s)
{
	double complex advance = 0;

	for (u32 i = 2; i < bursts->count; i++)
		if (bursts->line[i] == bursts->line[i - 2] + 2)
			advance += bursts->value[i] * conj(bursts->value[i - 2]);
	return carg(advance) / (2 * line_s);
}

static void turn(struct bursts *bursts, u32 i, double complex by)
{
	bursts->value[i] *= by;
	bursts->image[i] *= by * by;
}

/* Takes a straight line of phase out of the bursts, and adds it to @total. */
static void take_out(struct bursts *bursts, const struct fit *part, struct fit *total)
{
	const double y = total->y + total->slope * (part->x - total->x), slope = total->slope;

	for (u32 i = 0; i < bursts->count; i++)
		turn(bursts, i, cexp(-I * (part->y + part->slope * (bursts->time_s[i] - part->x))));
	*total = *part;
	total->y += y;
	total->slope += slope;
}

/* Turns each burst to the +U axis. Returns whether PAL's V is inverted on the first line. */
static bool undo_swing(struct bursts *bursts, bool pal)
{
	double complex sums[2] = { 0, 0 }, turns[2] = { -1, -1 };
	bool inverted = false;

	if (pal) {
		for (u32 i = 0; i < bursts->count; i++)
			sums[bursts->line[i] % 2] += bursts->value[i];
		inverted = cimag(sums[1] * conj(sums[0])) < 0;
		turns[inverted] = cexp(-I * TURN * 3 / 8);
		turns[!inverted] = cexp(I * TURN * 3 / 8);
	}
	for (u32 i = 0; i < bursts->count; i++)
		turn(bursts, i, turns[bursts->line[i] % 2]);
	return inverted;
}

static double complex weighted_mean(const struct bursts *bursts)
{
	double complex sum = 0, image = 0;

	for (u32 i = 0; i < bursts->count; i++) {
		sum += (bursts->value[i] - bursts->image[i] * conj(bursts->value[i])) /
		       bursts->count;
		image += bursts->image[i] / bursts->count;
	}
	return (sum + image * conj(sum)) / (1 - square(cabs(image)));
}

/*
 * Least squares for the size of the bursts and a straight line of their phase.
 * Where the image is strong, an error in the size leaks into each burst's phase.
 */
static bool fit_pass(struct bursts *bursts, struct fit *total)
{
	const double complex mean = weighted_mean(bursts);
	struct fit_points phases, leaks;
	struct fit part, leak;
	double size = 0, size_weight = 0;

	phases.count = 0;
	leaks.count = 0;
	for (u32 i = 0; i < bursts->count; i++) {
		const double complex error = bursts->value[i] / mean - 1;
		const double complex image = bursts->image[i] * conj(mean) / mean;
		const double weight = 1 + creal(image);
		const double own_weight = (1 - square(cabs(image))) / weight;

		fit_add(&leaks, bursts->time_s[i], -cimag(image) / weight, weight);
		fit_add(&phases, bursts->time_s[i], cimag(error) + leaks.y[i] * creal(error),
			weight);
		size += own_weight * creal(error);
		size_weight += own_weight;
	}
	fit_all(&leaks, &leak);
	for (u32 i = 0; i < leaks.count; i++) {
		size += sqrt(leaks.weight[i]) * fit_residual(&leaks, &leak, i) * phases.y[i];
		size_weight += square(fit_residual(&leaks, &leak, i));
	}
	for (u32 i = 0; i < phases.count; i++)
		phases.y[i] += carg(mean) - leaks.y[i] * size / size_weight;

	if (!fit_line(&phases, &part))
		return false;
	part.y_sigma = hypot(part.y_sigma, leak.y * part.scatter / sqrt(size_weight));
	part.slope_sigma = hypot(part.slope_sigma, leak.slope * part.scatter / sqrt(size_weight));
	take_out(bursts, &part, total);
	return true;
}

bool phase_measure(const struct genlock_field *field, struct phase *phase)
{
	const struct genlock_standard_info *standard = genlock_standard(field->clock_standard);
	double complex image = 0;
	struct bursts bursts;

	gather(field, &bursts);
	*phase = (struct phase){ .bursts = bursts.count };
	take_out(&bursts,
		 &(struct fit){ .slope = rough_slope(&bursts, periods_of(standard).line_s) },
		 &phase->fit);
	phase->first_inverted = undo_swing(&bursts, standard->colour == GENLOCK_COLOUR_PAL);
	for (u32 pass = 0; pass < MOST_PASSES; pass++) {
		const double slope = phase->fit.slope;

		if (!fit_pass(&bursts, &phase->fit))
			return false;
		if (fabs(phase->fit.slope - slope) < SETTLED_SIGMAS * phase->fit.slope_sigma)
			break;
	}
	for (u32 i = 0; i < bursts.count; i++)
		image += bursts.image[i] / bursts.count;
	phase->sampled_alike = cabs(image) > ALIKE;
	phase->crossing = carg(image) / 2;
	return phase->fit.scatter < MOST_SCATTER;
}
