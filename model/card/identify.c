// SPDX-License-Identifier: GPL-2.0-or-later
#include "model/card/identify.h"

#define LINES_A_VOTE	128
/* Lines' worth of agreement on the swing. Noise gives 8 rms. */
#define COLOUR_LINES	40
#define STILL_COLOUR_LINES	24
/* SECAM's phase never agrees, so it must be this many times the smallest burst. */
#define SECAM_SIZE	3

static void consider(struct colour_candidate *candidate, struct polar burst, bool credible)
{
	if (!credible) {
		candidate->run = 0;
		return;
	}
	/* The second difference of phase is 180 degrees in PAL and 0 in NTSC, at any frequency. */
	if (candidate->run == 2) {
		u32 bend = burst.angle - 2 * candidate->angles[0] + candidate->angles[1];

		candidate->swing_q14 -= fixed_sine(bend).cos_q14;
	}
	candidate->run = min(candidate->run + 1, 2U);
	candidate->angles[1] = candidate->angles[0];
	candidate->angles[0] = burst.angle;
	candidate->bursts++;
	candidate->size_q8 += burst.size;
}

static void vote(struct identifier *identifier, u32 smallest_q8)
{
	/* At some sample rates one subcarrier aliases onto the other, so a tie is ours. */
	const bool rival_wins = identifier->rival.size_q8 > 2 * identifier->own.size_q8;
	const struct colour_candidate *winner = rival_wins ? &identifier->rival : &identifier->own;
	const bool continuous = identifier->carrying_on > LINES_A_VOTE * 3 / 4;
	const u32 size_q8 = winner->bursts > LINES_A_VOTE / 2 ?
			    (u32)(winner->size_q8 / winner->bursts) : 0;
	const bool coherent = fixed_abs(winner->swing_q14) >> 14 >=
			      (identifier->burst_q8 ? STILL_COLOUR_LINES : COLOUR_LINES);
	const bool secam = continuous && size_q8 > SECAM_SIZE * smallest_q8;

	*identifier = (struct identifier){
		.burst_q8 = coherent || secam ? size_q8 : 0,
		.rival_wins = rival_wins,
		.swings = winner->swing_q14 > 0,
		.continuous = secam,
	};
}

void identifier_line(struct identifier *identifier, const struct line *line,
		     const struct burst_survey *survey, u32 smallest_q8)
{
	const bool timed = line->flags & GENLOCK_LINE_TIMED;

	consider(&identifier->own, line->burst.polar,
		 timed && line->burst.polar.size > smallest_q8);
	consider(&identifier->rival, survey->rival, timed && survey->rival.size > smallest_q8);
	if (!timed)
		return;
	identifier->carrying_on += survey->carries_on;
	if (++identifier->lines == LINES_A_VOTE)
		vote(identifier, smallest_q8);
}

u32 identifier_standard(const struct identifier *identifier, u32 own_standard, u32 lines,
			bool *colour)
{
	const bool is_443 = subcarrier_is_443(own_standard) != identifier->rival_wins;
	enum genlock_colour system = identifier->swings ? GENLOCK_COLOUR_PAL : GENLOCK_COLOUR_NTSC;

	/* A 525-line picture starts too early for the test that finds SECAM. */
	if (identifier->continuous && lines == 625)
		system = GENLOCK_COLOUR_SECAM;

	*colour = true;
	for (u32 standard = 0; identifier->burst_q8 && standard < GENLOCK_STANDARDS; standard++) {
		const struct genlock_standard_info *info = genlock_standard(standard);

		if (info->raster->lines == lines && info->colour == system &&
		    subcarrier_is_443(standard) == is_443)
			return standard;
	}
	*colour = false;
	return lines == 625 ? GENLOCK_STD_PAL : GENLOCK_STD_NTSC;
}
