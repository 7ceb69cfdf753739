/* SPDX-License-Identifier: GPL-2.0-or-later */
/*
 * Measures captured pictures. It shares no code and no tables with the card: the
 * colours of the bars are worked out here, from BT.601's luma weights.
 */
#ifndef GENLOCK_TESTS_SUPPORT_PICTURE_H
#define GENLOCK_TESTS_SUPPORT_PICTURE_H

#include "common/types.h"

#define PICTURE_WIDTH	720

struct pictures {
	int count;
	int height;
	char header[128];		/* of a Y4M file, without its newline; else empty */
	u8 *data;			/* the frames, as the file has them */
};

/* On failure, which includes a last frame cut short, these print the cause and return false. */
bool pictures_load_y4m(struct pictures *pictures, const char *path);
bool pictures_load_uyvy(struct pictures *pictures, const char *path, int height);
void pictures_free(struct pictures *pictures);

struct picture_area {
	int left;
	int top;
	int width;
	int height;
};

/* As a vectorscope shows it. White is 1. */
struct picture_colour {
	double luma;
	double chroma;			/* the length of (U, V) */
	double hue_deg;			/* from +U */
};

struct picture_colour picture_mean(const struct pictures *pictures, int frame,
				   struct picture_area area);

/* Where a source puts its 75 % bars: white, then the six colours from yellow to blue. */
struct picture_bars {
	double left;
	double bar_width;
	int top;
	int height;
	double hue_offset_deg;		/* for a source that is known to be off */
};

extern const struct picture_bars picture_hacktv_bars;
extern const struct picture_bars picture_smpte_bars;

/* The greatest magnitudes over the six colours of every frame; NAN if there is no frame. */
struct picture_errors {
	double hue_deg;			/* of the mean of a bar */
	double row_hue_deg;		/* of any one row of it */
	double chroma_percent;
	double luma_percent;		/* of white */
};

/* Also prints them, as a TAP comment. */
struct picture_errors picture_bar_errors(const struct pictures *pictures,
					 const struct picture_bars *bars);

#endif
