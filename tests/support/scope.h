/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * A waveform monitor and vectorscope for recordings of composite video. It
 * shares no signal processing and no tables with the card or the rack.
 *
 *	struct scope *out = scope_open("out.f32", 27e6, GENLOCK_STD_PAL);
 *	struct scope_reference house = { .ppm = 20 };
 *	struct scope_summary error = scope_compare(out, &house, 0.5, INFINITY);
 *
 *	assert_true(error.fields >= 20 && error.burst_deg.worst < 1);
 *	scope_close(out);
 *
 * Times are seconds from the first sample. A delay or lag is positive for
 * later, and is in the signal's own time, as an output's offset is. What could
 * not be measured is NAN, which fails every "<" check.
 */
#ifndef GENLOCK_TESTS_SUPPORT_SCOPE_H
#define GENLOCK_TESTS_SUPPORT_SCOPE_H

#include <math.h>

#include "common/types.h"
#include "uapi/genlock.h"

/* In seconds. */
#define USEC	1e-6
#define NSEC	1e-9
#define PSEC	1e-12

/* The scope's own nominal figures. */
struct scope_standard {
	int lines;
	int frames;			/* in the colour sequence */
	int broad_pulses;
	int first_broad_line;
	bool pal;
	double line_s;
	double subcarrier_hz;
	double burst_start_s;
	int burst_cycles;
};

struct scope_line {
	double time_s;			/* 0H: the half-amplitude point of the leading edge */
	double delay_s;			/* as scope_field.delay_s, of this edge alone */
	int number;			/* in the frame, from 1, as the standard has it */
	float blanking_v;		/* on the front porch */
	float sync_v;			/* from there down to the tip */
	float burst_v;			/* peak to peak; 0 where there is none */
	float burst_deg;		/* from the field's +U axis: 180, or 135 or -135 in PAL */
};

/*
 * From one group of broad pulses to the next. A field that lacks them, or a
 * tenth of its lines, is left out: silence or a jam leaves a gap in time_s.
 */
struct scope_field {
	double time_s;			/* its middle, to which the figures below refer */
	/*
	 * From 1, in the colour sequence: by the sync pulses, the swing of the
	 * burst, and the SCH nearer to 0. With no burst it is 1 or 2.
	 */
	int number;
	const struct scope_line *lines;
	int line_count;

	/* Against a nominal signal whose sequence starts at time 0; within half a sequence. */
	double delay_s;
	double ppm;			/* of the line rate */
	double jitter_rms_s;		/* of 0H about the straight line that those two give */
	double jitter_pp_s;
	double sync_v;
	double blanking_v;

	int burst_count;		/* with 0, the rest is NAN or 0 */
	int first_burst_line;
	int last_burst_line;
	double burst_v;
	double burst_lag_deg;		/* of the subcarrier, against the same nominal signal */
	double burst_ppm;
	double sch_deg;			/* positive where the subcarrier leads sync */
};

struct scope {
	const struct scope_standard *standard;
	double rate_hz;
	const float *samples;
	size_t sample_count;
	struct scope_field *fields;
	int field_count;
	struct scope_line *lines;	/* of all those fields, in order */
	int line_count;
	size_t mapped_bytes;
	float *converted;
};

/* @standard is an enum genlock_standard up to PAL-Nc; NULL for any other. */
const struct scope_standard *scope_standard(u32 standard);
double scope_sequence_s(const struct scope_standard *standard);

/*
 * Maps a recording and measures all its lines and fields. A name that ends in
 * .s16 or .u8 is read as such, with full scale as 1 V, and any other as f32
 * volts. Sync must be at least 50 mV, and the rate at least 10 MS/s. On
 * failure it prints the cause and returns NULL.
 */
struct scope *scope_open(const char *path, double rate_hz, u32 standard);
/* The same for samples in memory, which must outlive the scope. */
struct scope *scope_attach(const float *samples, size_t count, double rate_hz, u32 standard);
void scope_close(struct scope *scope);

/* The field that is running at that time, or NULL. */
const struct scope_field *scope_field_at(const struct scope *scope, double time_s);
/* The line of that number in a field, or NULL. */
const struct scope_line *scope_line(const struct scope_field *field, int number);

/*
 * What to compare with: a recording or, where that is NULL, an ideal signal
 * that runs @ppm fast and starts its colour sequence at time 0. Either is first
 * delayed by @delay_s, so that the expected offset of an output goes there.
 */
struct scope_reference {
	const struct scope *recording;
	double ppm;
	double delay_s;
};

struct scope_error {
	double sync_s;			/* over the colour sequence */
	double frame_sync_s;		/* over one frame, for what cannot be colour-framed */
	double burst_deg;		/* lag */
};

/* All NAN where the reference has no field at that time. */
struct scope_error scope_field_error(const struct scope *scope, const struct scope_field *field,
				     const struct scope_reference *reference);

/* All NAN if any value was, or if there was none. */
struct scope_statistic {
	double mean;
	double rms;			/* about 0 */
	double deviation;		/* rms about the mean */
	double worst;			/* the greatest magnitude */
	double span;			/* peak to peak */
};

struct scope_summary {
	int fields;			/* that both signals have: check that there are enough */
	struct scope_statistic sync_s;
	struct scope_statistic frame_sync_s;
	struct scope_statistic burst_deg;
	struct scope_statistic sch_deg;	/* of the measured signal itself */
};

/* Over the fields whose middles lie between those times. */
struct scope_summary scope_compare(const struct scope *scope,
				   const struct scope_reference *reference, double from_s,
				   double to_s);

/* The error of every single 0H between those times against an ideal signal, over one frame. */
struct scope_statistic scope_line_errors(const struct scope *scope, double ppm, double delay_s,
					 double from_s, double to_s);

/*
 * The start of the first field from which all the rest are within both limits,
 * over the colour sequence; NAN if the last is not. INFINITY waives a limit.
 */
double scope_settled_s(const struct scope *scope, const struct scope_reference *reference,
		       double sync_limit_s, double burst_limit_deg);

/*
 * The mean frequency between those times against the recording's own time: of
 * the subcarrier if every field has burst, or else of sync. Takes two fields.
 */
double scope_ppm(const struct scope *scope, double from_s, double to_s);

/* The instruments below look at single lines at full bandwidth, and want a clean signal. */

/* The waveform between its samples. */
double scope_volts(const struct scope *scope, double time_s);

/* Times between half-amplitude points; edges from 10 to 90 %. */
struct scope_pulse {
	double start_s;			/* from the line's 0H */
	double width_s;
	double leading_s;
	double trailing_s;
};

/* The sync pulse at the start (0) or in the middle (1) of a line; all NAN if there is none. */
struct scope_pulse scope_sync_pulse(const struct scope *scope, const struct scope_line *line,
				    int half);
/* The envelope of the burst, likewise. */
struct scope_pulse scope_burst_envelope(const struct scope *scope, const struct scope_line *line);

struct scope_colour {
	double luma_v;			/* above blanking */
	double chroma_v;		/* peak to peak */
	double hue_deg;			/* 0 to 360 from +U, with PAL's switch undone */
};

/* The colour between two times after a line's 0H. Hue is against that line's own burst. */
struct scope_colour scope_colour(const struct scope *scope, const struct scope_line *line,
				 double from_s, double to_s);
/* The middle of one of eight equal bars, from 0. */
struct scope_colour scope_bar(const struct scope *scope, const struct scope_line *line, int bar);

#endif
