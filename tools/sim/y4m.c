// SPDX-License-Identifier: GPL-2.0-or-later
/* YUV4MPEG2 is one line of tags, then for each frame a line and three planes. */
#include <stdlib.h>

#include "tools/sim/y4m.h"

struct y4m *y4m_create(const char *path, char *error, size_t error_bytes)
{
	struct y4m *y4m = calloc(1, sizeof(*y4m));

	if (!y4m)
		snprintf(error, error_bytes, "%s: %s", path, strerror(ENOMEM));
	else if (draft_open(&y4m->draft, path, error, error_bytes))
		return y4m;
	free(y4m);
	return NULL;
}

static void begin(struct y4m *y4m, u32 standard)
{
	const struct genlock_raster *raster = genlock_standard(standard)->raster;
	const bool is_625 = raster->lines == 625;

	/* Square pixels would be sampled at 14.75 MHz and at 135/11 MHz, against 13.5 MHz. */
	y4m->raster = raster;
	fprintf(y4m->draft.stream, "YUV4MPEG2 W%d H%u F%s I%c A%s C422 XCOLORRANGE=LIMITED\n",
		GENLOCK_PICTURE_WIDTH, raster->height, is_625 ? "25:1" : "30000:1001",
		raster->bottom_field_first ? 'b' : 't', is_625 ? "59:54" : "10:11");
}

static void write_plane(struct y4m *y4m, const u8 *first, u32 step)
{
	const u32 width = 2 * GENLOCK_PICTURE_WIDTH / step;
	u8 row[GENLOCK_PICTURE_WIDTH];

	for (u32 y = 0; y < y4m->raster->height; y++) {
		for (u32 x = 0; x < width; x++)
			row[x] = first[(y * width + x) * step];
		fwrite(row, 1, width, y4m->draft.stream);
	}
}

bool y4m_write(struct y4m *y4m, u32 standard, const u8 *uyvy, char *error, size_t error_bytes)
{
	if (!y4m->raster)
		begin(y4m, standard);
	if (y4m->raster != genlock_standard(standard)->raster)
		return true;

	fputs("FRAME\n", y4m->draft.stream);
	write_plane(y4m, uyvy + 1, 2);
	write_plane(y4m, uyvy, 4);
	write_plane(y4m, uyvy + 2, 4);
	y4m->frames++;
	return draft_check(&y4m->draft, error, error_bytes);
}

bool y4m_finish(struct y4m *y4m, u32 standard, char *error, size_t error_bytes)
{
	bool ok;

	if (!y4m->raster)
		begin(y4m, standard);
	ok = draft_commit(&y4m->draft, error, error_bytes);
	free(y4m);
	return ok;
}

void y4m_discard(struct y4m *y4m)
{
	draft_discard(&y4m->draft);
	free(y4m);
}
