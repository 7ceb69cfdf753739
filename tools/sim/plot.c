// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Draws the loops' history as SVG. Each loop that had anything to do gets a
 * band of its states, a panel of phase error and a panel of frequency.
 *
 * Errors fall by many decades as a loop locks, so each axis is linear near its
 * centre and logarithmic beyond. Frequency is centred on its final value. Where
 * fields outnumber pixels, a trace is drawn through the extremes of each column.
 */
#include <math.h>

#include "tools/sim/history.h"

#define WIDTH		1000
#define LEFT		90
#define PLOT_WIDTH	880
#define TITLE_HEIGHT	34
#define BAND_HEIGHT	18
#define PANEL_HEIGHT	170
#define GAP		12
#define AXIS_HEIGHT	40
#define LOOP_HEIGHT	(TITLE_HEIGHT + BAND_HEIGHT + 2 * (GAP + PANEL_HEIGHT) + AXIS_HEIGHT)
#define LETTER_WIDTH	7
#define TICK_SPACING	15
/* Where an axis turns logarithmic, in its own unit: half of a power of ten. */
#define ERROR_KNEE	0.05
#define FREQUENCY_KNEE	0.005
#define CENTRED		"text-anchor='middle'"
#define BLUE		"#1f5fbf"
#define ORANGE		"#d9730d"

struct panel {
	const struct history *history;
	FILE *out;
	u32 source;
	int top;
	double knee;
	double centre;
	double low;			/* both as warp() gives them */
	double high;
};

static double warp(const struct panel *panel, double value)
{
	return asinh(value / panel->knee);
}

static double duration_s(const struct history *history)
{
	return history->count ? history->rows[history->count - 1].time_s : 1;
}

static double x_of(const struct panel *panel, double time_s)
{
	return LEFT + PLOT_WIDTH * time_s / duration_s(panel->history);
}

static double y_of(const struct panel *panel, double value)
{
	return panel->top +
	       PANEL_HEIGHT * (panel->high - warp(panel, value)) / (panel->high - panel->low);
}

static double value_at(const struct panel *panel, size_t row, size_t member)
{
	const u8 *point = (const u8 *)&panel->history->rows[row].loop[panel->source];

	return *(const double *)(point + member) - panel->centre;
}

/* 1, 2 or 5 times a power of ten, which divides @span into at most @parts. */
static double round_step(double span, int parts)
{
	const double decade = pow(10, floor(log10(span / parts)));
	const double factor = span / parts / decade;

	return decade * (factor <= 1 ? 1 : factor <= 2 ? 2 : factor <= 5 ? 5 : 10);
}

static void widen(struct panel *panel, size_t member)
{
	for (size_t i = 0; i < panel->history->count; i++) {
		panel->low = fmin(panel->low, warp(panel, value_at(panel, i, member)));
		panel->high = fmax(panel->high, warp(panel, value_at(panel, i, member)));
	}
}

static void draw_level(const struct panel *panel, double value)
{
	const double y = y_of(panel, value);

	if (y < panel->top || y > panel->top + PANEL_HEIGHT)
		return;
	fprintf(panel->out, "<path d='M%d %.1fh%d' stroke='%s'/>", LEFT, y, PLOT_WIDTH,
		value ? "#e2e2e2" : "#999");
	fprintf(panel->out, "<text x='%d' y='%.1f' text-anchor='end'>%.7g</text>\n", LEFT - 6,
		y + 4, value + 0.0);
}

static void draw_levels(const struct panel *panel)
{
	const double span = panel->high - panel->low;
	const int decades = (int)ceil(TICK_SPACING * span / (PANEL_HEIGHT * M_LN10));

	draw_level(panel, 0);
	for (int power = decades; power < 12; power += decades) {
		draw_level(panel, 2 * panel->knee * pow(10, power - 1));
		draw_level(panel, -2 * panel->knee * pow(10, power - 1));
	}
}

static void draw_frame(struct panel *panel, const char *label, bool times)
{
	const double margin = 0.06 * (panel->high - panel->low);
	const double step_s = round_step(duration_s(panel->history), 12);
	const int bottom = panel->top + PANEL_HEIGHT;

	panel->low -= margin;
	panel->high += margin;
	for (int i = 0; i * step_s <= duration_s(panel->history); i++) {
		const double x = x_of(panel, i * step_s);

		fprintf(panel->out, "<path d='M%.1f %dV%d' stroke='#e2e2e2'/>\n", x, panel->top,
			bottom);
		if (times)
			fprintf(panel->out, "<text x='%.1f' y='%d' " CENTRED ">%g s</text>\n", x,
				bottom + 16, i * step_s);
	}
	draw_levels(panel);
	fprintf(panel->out, "<path d='M%d %dh%dv%dH%dz' fill='none' stroke='#666'/>\n", LEFT,
		panel->top, PLOT_WIDTH, PANEL_HEIGHT, LEFT);
	fprintf(panel->out, "<text transform='rotate(-90)' x='%d' y='18' %s>%s</text>\n",
		-(panel->top + PANEL_HEIGHT / 2), CENTRED, label);
}

static void draw_trace(const struct panel *panel, size_t member, const char *colour)
{
	const struct history *history = panel->history;
	const size_t group = history->count / PLOT_WIDTH + 1;
	bool joined = false;

	fprintf(panel->out, "<path fill='none' stroke='%s' stroke-width='1.4' %s d='", colour,
		"stroke-linecap='round' stroke-linejoin='round'");
	for (size_t first = 0; first < history->count; first += group) {
		double low = NAN, high = NAN;

		for (size_t i = first; i < min(first + group, history->count); i++) {
			low = fmin(low, value_at(panel, i, member));
			high = fmax(high, value_at(panel, i, member));
		}
		if (!isnan(low))
			fprintf(panel->out, "%c%.1f %.1fV%.1f", joined ? 'L' : 'M',
				x_of(panel, history->rows[first].time_s), y_of(panel, low),
				y_of(panel, high));
		joined = !isnan(low);
	}
	fputs("'/>\n", panel->out);
}

static void draw_states(const struct panel *panel)
{
	/* Both kinds of loop number their states idle, acquiring, locked, then troubled. */
	static const char *const fills[] = { "#dddddd", "#ffe08a", "#a9dfb0", "#f5b5ae" };
	const struct history *history = panel->history;
	double start = LEFT;

	for (size_t i = 0; i < history->count; i++) {
		const u32 state = history->rows[i].loop[panel->source].state;
		const char *name = history_state_name(panel->source, state);
		const size_t next = min(i + 1, history->count - 1);
		const double end = x_of(panel, history->rows[next].time_s);

		if (next > i && history->rows[next].loop[panel->source].state == state)
			continue;
		fprintf(panel->out, "<path d='M%.1f %dH%.1fv%dH%.1fz' fill='%s'/>\n", start,
			panel->top, end, BAND_HEIGHT, start,
			fills[min(state, ARRAY_SIZE(fills) - 1)]);
		if (end - start > LETTER_WIDTH * (double)strlen(name))
			fprintf(panel->out, "<text x='%.1f' y='%d' " CENTRED ">%s</text>\n",
				(start + end) / 2, panel->top + 13, name);
		start = end;
	}
}

static double final_ppm(const struct history *history, u32 source)
{
	for (size_t i = history->count; i--;) {
		const struct history_point *point = &history->rows[i].loop[source];
		const double estimate = point->estimate_ppm;
		const double ppm = isnan(estimate) ? point->clock_ppm : estimate;

		if (!isnan(ppm))
			return round(ppm * 1e3) / 1e3;
	}
	return 0;
}

static void draw_loop(const struct history *history, FILE *out, u32 source, int top)
{
	const size_t error = offsetof(struct history_point, error);
	const size_t estimate = offsetof(struct history_point, estimate_ppm);
	const size_t clock = offsetof(struct history_point, clock_ppm);
	struct panel panel = { history, out, source, top + TITLE_HEIGHT, ERROR_KNEE, 0, -2, 2 };
	char label[32];

	fprintf(out, "<text x='%d' y='%d' font-size='15' font-weight='bold'>", LEFT, top + 24);
	if (source)
		fprintf(out, "Input %u: burst-phase loop</text>\n", source);
	else
		fputs("Genlock</text>\n", out);
	draw_states(&panel);

	panel.top += BAND_HEIGHT + GAP;
	widen(&panel, error);
	draw_frame(&panel, source ? "phase error, degrees" : "phase error, ns", false);
	draw_trace(&panel, error, BLUE);

	panel = (struct panel){ history, out, source, panel.top + PANEL_HEIGHT + GAP,
				FREQUENCY_KNEE, final_ppm(history, source), -2, 2 };
	widen(&panel, estimate);
	widen(&panel, clock);
	snprintf(label, sizeof(label), "ppm from %+.3f", panel.centre + 0.0);
	draw_frame(&panel, label, true);
	draw_trace(&panel, clock, ORANGE);
	draw_trace(&panel, estimate, BLUE);
	fprintf(out, "<g text-anchor='end' transform='translate(%d %d)'>", LEFT + PLOT_WIDTH,
		panel.top + PANEL_HEIGHT + 32);
	fputs("<text x='-130' fill='" ORANGE "'>the card's clock</text>", out);
	fputs("<text fill='" BLUE "'>the loop's estimate</text></g>\n", out);
}

static bool was_used(const struct history *history, u32 source)
{
	for (size_t i = 0; i < history->count; i++)
		if (!isnan(history->rows[i].loop[source].clock_ppm))
			return true;
	return source == GENLOCK_REFERENCE;
}

void history_write_svg(const struct history *history, FILE *out)
{
	int height = 0, top = 0;

	for (u32 source = 0; source <= history->inputs; source++)
		height += was_used(history, source) ? LOOP_HEIGHT : 0;
	fprintf(out, "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' %s>\n", WIDTH,
		height, "font-family='sans-serif' font-size='12'");
	fprintf(out, "<rect width='%d' height='%d' fill='white'/>\n", WIDTH, height);
	for (u32 source = 0; source <= history->inputs; source++) {
		if (!was_used(history, source))
			continue;
		draw_loop(history, out, source, top);
		top += LOOP_HEIGHT;
	}
	fputs("</svg>\n", out);
}
