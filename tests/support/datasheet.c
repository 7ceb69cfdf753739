// SPDX-License-Identifier: GPL-2.0-or-later
#include "tests/support/datasheet.h"

/* Odd, and so the sample has both of PAL's phases. */
#define SHAPE_STRIDE	61
/* Vertical sync lies within so many lines of either end of a field. */
#define VERTICAL_LINES	7
/* In every standard there is picture this far from either end of a field. */
#define PICTURE_LINES	25

const char *const sheet_names[SHEET_FIGURES] = {
	[SHEET_SYNC_US] = "line sync, us",
	[SHEET_EQUALISING_US] = "equalising pulse, us",
	[SHEET_BROAD_US] = "broad pulse, us",
	[SHEET_SYNC_EDGE_NS] = "sync edge, ns",
	[SHEET_SYNC_MV] = "sync, mV",
	[SHEET_BLANKING_MV] = "blanking, mV",
	[SHEET_BURST_START_US] = "burst start, us",
	[SHEET_BURST_CYCLES] = "burst, cycles",
	[SHEET_BURST_EDGE_NS] = "burst edge, ns",
	[SHEET_BURST_MV] = "burst, mV",
	[SHEET_BURST_DEG] = "burst phase, degrees",
	[SHEET_SCH_DEG] = "SCH, degrees",
	[SHEET_SUBCARRIER_HZ] = "subcarrier, Hz",
	[SHEET_LINE_ERROR_NS] = "0H error, ns",
	[SHEET_HALF_LINE_ERROR_NS] = "mid-line edge error, ns",
	[SHEET_BLACK_MV] = "black, mV",
	[SHEET_PICTURE_START_US] = "picture start, us",
	[SHEET_WHITE_MV] = "white, mV",
	[SHEET_LUMA_ERROR_MV] = "bars' luma error, mV",
	[SHEET_CHROMA_ERROR_PERCENT] = "bars' chroma error, %",
	[SHEET_HUE_ERROR_DEG] = "bars' hue error, degrees",
};

void sheet_note(struct sheet_range *range, double value)
{
	const bool first = !range->count++;

	if (first || isnan(value) || value < range->low)
		range->low = value;
	if (first || isnan(value) || value > range->high)
		range->high = value;
}

static void note(struct sheet *sheet, enum sheet_figure figure, double value)
{
	sheet_note(&sheet->figures[figure], value);
}

/* The crystal shortens every time by a few ppm, which matters only to the errors. */
static void add_shapes(struct sheet *sheet, const struct scope *scope,
		       const struct scope_line *line)
{
	const double half_line_s = scope->standard->line_s / 2 / (1 + TAKE_PPM / 1e6);
	const struct scope_pulse burst = scope_burst_envelope(scope, line);

	for (int half = 0; half < 2; half++) {
		const struct scope_pulse pulse = scope_sync_pulse(scope, line, half);
		const double width_us = pulse.width_s * 1e6;

		if (half && isnan(width_us))
			continue;
		if (width_us < 3.5)
			note(sheet, SHEET_EQUALISING_US, width_us);
		else
			note(sheet, width_us < 10 ? SHEET_SYNC_US : SHEET_BROAD_US, width_us);
		note(sheet, SHEET_SYNC_EDGE_NS, pulse.leading_s * 1e9);
		note(sheet, SHEET_SYNC_EDGE_NS, pulse.trailing_s * 1e9);
		if (half)
			note(sheet, SHEET_HALF_LINE_ERROR_NS, (pulse.start_s - half_line_s) * 1e9);
	}
	if (!line->burst_v)
		return;
	note(sheet, SHEET_BURST_START_US, burst.start_s * 1e6);
	note(sheet, SHEET_BURST_CYCLES, burst.width_s * scope->standard->subcarrier_hz);
	note(sheet, SHEET_BURST_EDGE_NS, burst.leading_s * 1e9);
	note(sheet, SHEET_BURST_EDGE_NS, burst.trailing_s * 1e9);
}

static double picture_start_s(const struct scope *scope, const struct scope_line *line,
			      double white_v)
{
	double before_s = 8.8 * USEC, after_s = 12 * USEC;

	while (after_s - before_s > 10 * PSEC) {
		const double middle_s = (before_s + after_s) / 2;

		if (scope_volts(scope, line->time_s + middle_s) - line->blanking_v > white_v / 2)
			after_s = middle_s;
		else
			before_s = middle_s;
	}
	return after_s;
}

/* The six colours are at 75 % of the way from this line's black to its white. */
static void add_bars(struct sheet *sheet, const struct scope *scope,
		     const struct scope_line *line, double black_v)
{
	const double white_v = scope_bar(scope, line, 0).luma_v;
	const double full_v = 0.75 * (white_v - black_v);

	note(sheet, SHEET_WHITE_MV, white_v * 1e3);
	note(sheet, SHEET_PICTURE_START_US, picture_start_s(scope, line, white_v) * 1e6);
	for (int bar = 1; bar < 7; bar++) {
		const struct scope_colour colour = scope_bar(scope, line, bar);
		const double green = !(bar & 4), red = !(bar & 2), blue = !(bar & 1);
		const double y = 0.299 * red + 0.587 * green + 0.114 * blue;
		const double u = 0.492111 * (blue - y), v = 0.877283 * (red - y);

		note(sheet, SHEET_LUMA_ERROR_MV, (colour.luma_v - black_v - full_v * y) * 1e3);
		note(sheet, SHEET_CHROMA_ERROR_PERCENT,
		     100 * (colour.chroma_v / (2 * full_v * hypot(u, v)) - 1));
		note(sheet, SHEET_HUE_ERROR_DEG,
		     remainder(colour.hue_deg - atan2(v, u) * 180 / M_PI, 360));
	}
}

static double line_error_ns(const struct scope_line *line)
{
	return (line->delay_s + TAKE_PPM / 1e6 * line->time_s) * 1e9;
}

static void add_field(struct sheet *sheet, const struct scope *scope,
		      const struct scope_field *field, bool bars)
{
	note(sheet, SHEET_SCH_DEG, field->sch_deg);
	for (int i = 0; i < field->line_count; i++) {
		const struct scope_line *line = &field->lines[i];
		const int from_end = min(i, field->line_count - 1 - i);
		const bool sampled = (line - scope->lines) % SHAPE_STRIDE == 0;

		note(sheet, SHEET_LINE_ERROR_NS, line_error_ns(line));
		note(sheet, SHEET_SYNC_MV, line->sync_v * 1e3);
		note(sheet, SHEET_BLANKING_MV, line->blanking_v * 1e3);
		if (line->burst_v) {
			note(sheet, SHEET_BURST_MV, line->burst_v * 1e3);
			note(sheet, SHEET_BURST_DEG, fabsf(line->burst_deg));
		}
		if (sampled || from_end < VERTICAL_LINES)
			add_shapes(sheet, scope, line);
		if (sampled && from_end >= PICTURE_LINES) {
			/* Without bars, all of the line is to be black. */
			const struct scope_colour black =
				bars ? scope_bar(scope, line, 7) :
				       scope_colour(scope, line, 12 * USEC, 61 * USEC);

			note(sheet, SHEET_BLACK_MV, (black.luma_v + black.chroma_v) * 1e3);
			if (bars)
				add_bars(sheet, scope, line, black.luma_v);
		}
	}
}

void sheet_add(struct sheet *sheet, const struct scope *scope, bool bars)
{
	const double ratio = (1 + scope_ppm(scope, 0, INFINITY) / 1e6) / (1 + TAKE_PPM / 1e6);

	note(sheet, SHEET_SUBCARRIER_HZ, scope->standard->subcarrier_hz * ratio);
	for (int i = 0; i < scope->field_count; i++)
		add_field(sheet, scope, &scope->fields[i], bars);
}

struct sheet_ramp sheet_ramp(const struct scope *scope)
{
	const double frame_ns = scope->standard->lines * scope->standard->line_s * 1e9;
	struct sheet_ramp ramp = { 0 };
	double step_ns = 0;

	for (int i = 1; i < scope->line_count; i++) {
		/* The ramp takes SCH through half a turn, so the colour frame is not known. */
		const double change_ns = remainder(line_error_ns(&scope->lines[i]) -
						   line_error_ns(&scope->lines[i - 1]), frame_ns);

		if (fabs(change_ns) > 10) {
			sheet_note(&ramp.height_ns, change_ns - step_ns);
		} else {
			sheet_note(&ramp.step_ns, change_ns);
			step_ns += (change_ns - step_ns) / ramp.step_ns.count;
		}
	}
	return ramp;
}

bool sheet_add_offsets(struct sheet_offsets *errors, const struct take_circuit *circuit,
		       const s64 offsets_ps[GENLOCK_OUTPUTS])
{
	struct take_plan plan = take_plan(circuit);
	struct take take;
	bool ok = true;

	plan.seconds = 0.041;
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++)
		plan.settings.output[i].offset_ps = offsets_ps[i];
	if (!take_record(&take, &plan))
		return false;
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++) {
		const struct scope_reference ideal = { NULL, TAKE_PPM, offsets_ps[i] * PSEC };
		const struct scope *scope = take.outputs[i];

		ok = ok && scope->field_count;
		for (int n = 0; n < scope->field_count; n++) {
			const struct scope_field *field = &scope->fields[n];
			const struct scope_error error = scope_field_error(scope, field, &ideal);

			sheet_note(&errors->sync_ns, error.sync_s * 1e9);
			sheet_note(&errors->burst_deg, error.burst_deg);
			sheet_note(&errors->sch_deg, field->sch_deg);
		}
	}
	take_close(&take);
	return ok;
}
