// SPDX-License-Identifier: GPL-2.0-or-later
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/support/picture.h"

#define RED_WEIGHT	0.299
#define BLUE_WEIGHT	0.114
/* B - Y and R - Y are scaled by these to give U and V. */
#define U_FACTOR	0.492111
#define V_FACTOR	0.877283
#define BAR_LEVEL	0.75
#define FRAME_TAG	"FRAME\n"

/* Below hacktv's caption, and above the strips at the foot of either raster. */
const struct picture_bars picture_hacktv_bars = { 5, 88.5, 110, 220, 0 };
const struct picture_bars picture_smpte_bars = { 5, 101.5, 10, 290, 0 };

static size_t frame_bytes(const struct pictures *pictures)
{
	return (size_t)2 * PICTURE_WIDTH * pictures->height;
}

static bool complain(struct pictures *pictures, const char *path, const char *cause)
{
	printf("# %s: %s\n", path, cause);
	pictures_free(pictures);
	return false;
}

static const char *read_frames(struct pictures *pictures, FILE *file, const char *tag)
{
	const size_t bytes = frame_bytes(pictures);

	for (int next = getc(file); next != EOF; next = getc(file)) {
		u8 *data = realloc(pictures->data, (pictures->count + 1) * bytes);
		char found[sizeof(FRAME_TAG)] = "";

		if (!data)
			return strerror(ENOMEM);
		pictures->data = data;
		ungetc(next, file);
		if (fread(found, 1, strlen(tag), file) != strlen(tag) || strcmp(found, tag) != 0)
			return "a frame lacks its tag";
		if (fread(data + pictures->count++ * bytes, 1, bytes, file) != bytes)
			return "the last frame is cut short";
	}
	return NULL;
}

static const char *read_y4m(struct pictures *pictures, FILE *file)
{
	static const char start[] = "YUV4MPEG2 W720 H";
	char *header = pictures->header;

	if (!fgets(header, sizeof(pictures->header), file) ||
	    strncmp(header, start, strlen(start)) != 0 || !strstr(header, " C422"))
		return "it is not 4:2:2 YUV4MPEG2, 720 wide";
	header[strcspn(header, "\n")] = '\0';
	pictures->height = (int)strtol(header + strlen(start), NULL, 10);
	return pictures->height > 0 ? read_frames(pictures, file, FRAME_TAG) : "it has no height";
}

static bool load(struct pictures *pictures, const char *path, int uyvy_height)
{
	FILE *file = fopen(path, "re");
	const char *fault;

	*pictures = (struct pictures){ .height = uyvy_height };
	if (!file)
		return complain(pictures, path, strerror(errno));
	fault = uyvy_height ? read_frames(pictures, file, "") : read_y4m(pictures, file);
	fclose(file);
	return !fault || complain(pictures, path, fault);
}

bool pictures_load_y4m(struct pictures *pictures, const char *path)
{
	return load(pictures, path, 0);
}

bool pictures_load_uyvy(struct pictures *pictures, const char *path, int height)
{
	return load(pictures, path, height);
}

void pictures_free(struct pictures *pictures)
{
	free(pictures->data);
	*pictures = (struct pictures){};
}

/* From luma and the two colour differences, B - Y and R - Y. */
static struct picture_colour colour_of(double luma, double blue, double red)
{
	const double u = U_FACTOR * blue, v = V_FACTOR * red;

	return (struct picture_colour){ luma, hypot(u, v), atan2(v, u) * 180 / M_PI };
}

struct picture_colour picture_mean(const struct pictures *pictures, int frame,
				   struct picture_area area)
{
	const u8 *data = pictures->data + frame * frame_bytes(pictures);
	const size_t pixels = frame_bytes(pictures) / 2;
	const double count = area.width * area.height;
	const bool planar = pictures->header[0];
	double y = 0, cb = 0, cr = 0;

	for (int row = area.top; row < area.top + area.height; row++) {
		for (int column = area.left; column < area.left + area.width; column++) {
			const size_t pixel = (size_t)row * PICTURE_WIDTH + column, pair = pixel / 2;

			y += data[planar ? pixel : 2 * pixel + 1];
			cb += data[planar ? pixels + pair : 4 * pair];
			cr += data[planar ? pixels * 3 / 2 + pair : 4 * pair + 2];
		}
	}
	return colour_of((y / count - 16) / 219, (cb / count - 128) / 112 * (1 - BLUE_WEIGHT),
			 (cr / count - 128) / 112 * (1 - RED_WEIGHT));
}

/* The bars count down in binary, with green as the highest bit and blue as the lowest. */
static struct picture_colour ideal_bar(int bar)
{
	const double green = bar & 4 ? 0 : BAR_LEVEL;
	const double red = bar & 2 ? 0 : BAR_LEVEL;
	const double blue = bar & 1 ? 0 : BAR_LEVEL;
	const double luma = RED_WEIGHT * red + BLUE_WEIGHT * blue +
			    (1 - RED_WEIGHT - BLUE_WEIGHT) * green;

	return colour_of(luma, blue - luma, red - luma);
}

static void worsen(double *worst, double error)
{
	*worst = fmax(*worst, fabs(error));
}

static void measure_bar(const struct pictures *pictures, int frame, const struct picture_bars *bars,
			int bar, struct picture_errors *errors)
{
	const struct picture_colour ideal = ideal_bar(bar);
	const double hue_deg = ideal.hue_deg + bars->hue_offset_deg;
	struct picture_area area = {
		(int)(bars->left + (bar + 0.25) * bars->bar_width), bars->top,
		(int)(bars->bar_width / 2), bars->height
	};
	const struct picture_colour mean = picture_mean(pictures, frame, area);

	worsen(&errors->hue_deg, remainder(mean.hue_deg - hue_deg, 360));
	worsen(&errors->chroma_percent, 100 * (mean.chroma / ideal.chroma - 1));
	worsen(&errors->luma_percent, 100 * (mean.luma - ideal.luma));
	for (area.height = 1; area.top < bars->top + bars->height; area.top++)
		worsen(&errors->row_hue_deg,
		       remainder(picture_mean(pictures, frame, area).hue_deg - hue_deg, 360));
}

struct picture_errors picture_bar_errors(const struct pictures *pictures,
					 const struct picture_bars *bars)
{
	struct picture_errors errors = { NAN, NAN, NAN, NAN };

	for (int frame = 0; frame < pictures->count; frame++)
		for (int bar = 1; bar <= 6; bar++)
			measure_bar(pictures, frame, bars, bar, &errors);
	printf("# %d frames: hue %.2f deg, in a row %.2f deg, chroma %.1f %%, luma %.1f %%\n",
	       pictures->count, errors.hue_deg, errors.row_hue_deg, errors.chroma_percent,
	       errors.luma_percent);
	return errors;
}
