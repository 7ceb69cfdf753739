// SPDX-License-Identifier: GPL-2.0-or-later
/* The parts of genlock-sim that need no card: its bus, its scout and its output files. */
#include <stdlib.h>

#include "tests/support/near.h"
#include "tests/support/picture.h"
#include "tests/support/shell.h"
#include "tools/sim/history.h"
#include "tools/sim/memory.h"
#include "tools/sim/scout.h"
#include "tools/sim/y4m.h"

#define PAL_LINE_S	64e-6
#define NTSC_LINE_S	(1001 / 15750e3)

static char error[256];

static void dma_reaches_only_what_is_mapped(void **state)
{
	struct memory memory = {};
	u8 data[100];
	const u64 first = memory_map(&memory, data, 60);
	const u64 second = memory_map(&memory, data + 60, 40);

	assert_ptr_equal(memory_find(&memory, first + 10, 50), data + 10);
	assert_null(memory_find(&memory, first + 10, 51));
	assert_null(memory_find(&memory, first - 1, 1));
	assert_null(memory_find(&memory, (u32)first, 1));
	memory_unmap(&memory, data, 60);
	assert_null(memory_find(&memory, first, 1));
	assert_ptr_equal(memory_find(&memory, second, 40), data + 60);
}

/* Lines from @start_s on. The sixth to the fourteenth of every 300 have no timed edge. */
static void feed(struct scout *scout, double start_s, double line_s, u32 lines, u32 numbered_lines)
{
	static struct genlock_field field = { .line_count = 1 };

	for (u32 i = 0; i < lines; i++) {
		field.lines[0] = (struct genlock_line){
			.edge_ps = llround((start_s + i * line_s) * 1e12),
			.number = numbered_lines ? i % numbered_lines : 0,
			.flags = (i % 300 - 5 < 9 ? 0 : GENLOCK_LINE_TIMED) |
				 (numbered_lines ? GENLOCK_LINE_NUMBERED : 0),
		};
		scout_add(scout, &field);
	}
}

static double loop_lines(double line_s, u32 lines, u32 numbered_lines)
{
	struct scout scout = {};
	struct scout_loop loop;

	feed(&scout, 2 * line_s, line_s, lines, numbered_lines);
	if (!scout_find_loop(&scout, &loop))
		return 0;
	assert_near(loop.start_s, 0, 0);
	return loop.length_s / line_s;
}

static void the_loop_is_four_two_or_one_whole_frames(void **state)
{
	assert_near(loop_lines(PAL_LINE_S, 9000, 0), 2500, 1e-4);
	assert_near(loop_lines(PAL_LINE_S * 1.001, 2000, 0), 1250, 1e-4);
	assert_near(loop_lines(NTSC_LINE_S, 1045, 0), 1050, 1e-4);
	assert_near(loop_lines(NTSC_LINE_S, 900, 0), 525, 1e-4);
	assert_near(loop_lines(PAL_LINE_S, 550, 0), 0, 0);
}

static void the_field_detector_has_the_last_word_on_a_frame(void **state)
{
	assert_near(loop_lines(PAL_LINE_S, 3000, 624), 4 * 624, 1e-4);
	assert_near(loop_lines(PAL_LINE_S * 0.98, 3000, 625), 4 * 625, 1e-4);
}

static void the_loop_comes_from_the_first_run_of_a_frame(void **state)
{
	struct scout scout = {};
	struct scout_loop loop = {};

	feed(&scout, 0, 3 * PAL_LINE_S, 1000, 0);
	feed(&scout, 0.2, PAL_LINE_S, 400, 0);
	feed(&scout, 0.3, PAL_LINE_S, 700, 0);
	assert_false(scout.done);
	feed(&scout, 0.4, PAL_LINE_S, 3000, 0);
	assert_true(scout.done && scout_find_loop(&scout, &loop));
	assert_near(loop.start_s, 0.3, 1e-9);
	assert_near(loop.length_s, 0.04, 1e-9);
}

static void check_shell(const char *command, const char *wanted)
{
	assert_int_equal(shell("%s", command), 0);
	assert_string_equal(shell_output(), wanted);
}

static void a_draft_replaces_its_file_only_when_committed(void **state)
{
	struct draft draft;

	check_shell("mkdir d && echo old >d/file && chmod 640 d/file && ln -s file d/link", "");
	assert_true(draft_open(&draft, "d/link", error, sizeof(error)));
	fputs("lost", draft.stream);
	draft_discard(&draft);
	check_shell("cd d && echo * $(cat file)", "file link old");

	assert_true(draft_open(&draft, "d/link", error, sizeof(error)));
	fputs("new", draft.stream);
	assert_true(draft_commit(&draft, error, sizeof(error)));
	check_shell("cd d && echo * $(cat file) $(stat -c %a file) $(readlink link)",
		    "file link new 640 file");
}

static void one_file_is_known_by_any_of_its_names(void **state)
{
	check_shell("mkdir e && touch e/a e/b && ln e/a e/hard", "");
	assert_true(draft_same_file("e/a", "e/hard"));
	assert_true(draft_same_file("e/new", "e/../e/new"));
	assert_false(draft_same_file("e/a", "e/b"));
	assert_false(draft_same_file("e/new", "new"));
}

static void y4m_has_planes_and_one_raster(void **state)
{
	static const u8 red[] = { 100, 65, 212, 65 };
	static u8 uyvy[2 * PICTURE_WIDTH * 576];
	struct y4m *y4m = y4m_create("out.y4m", error, sizeof(error));
	const struct picture_area area = { 100, 470, 4, 1 };
	struct pictures pictures;

	for (size_t i = 0; i < sizeof(uyvy); i++)
		uyvy[i] = red[i % 4];
	assert_true(y4m_write(y4m, GENLOCK_STD_NTSC, uyvy, error, sizeof(error)));
	assert_true(y4m_write(y4m, GENLOCK_STD_PAL, uyvy, error, sizeof(error)));
	assert_true(y4m_write(y4m, GENLOCK_STD_PAL_M, uyvy, error, sizeof(error)));
	assert_true(y4m_finish(y4m, GENLOCK_STD_PAL, error, sizeof(error)));

	assert_true(pictures_load_y4m(&pictures, "out.y4m"));
	assert_true(pictures.count == 2 && pictures.height == 480);
	assert_near(picture_mean(&pictures, 1, area).hue_deg, 103.5, 0.5);
	assert_near(picture_mean(&pictures, 1, area).luma, 0.224, 0.005);
	pictures_free(&pictures);
}

static char *written(const struct history *history,
		     void (*write)(const struct history *history, FILE *out))
{
	size_t bytes;
	char *text;
	FILE *out = open_memstream(&text, &bytes);

	write(history, out);
	fclose(out);
	return text;
}

static void the_history_leaves_blank_what_is_unknown(void **state)
{
	static const struct genlock_field records[2] = { { .frequency_ppt = 1500000 } };
	struct genlock_status status = { .report = { .phase_error_ps = -2500 } };
	struct sim_field field = { 0.02, &status, records, NULL };
	struct history history = { .inputs = 1 };
	char *text;

	assert_true(history_add(&history, &field));
	status.report.state = GENLOCK_STATE_LOCKED;
	status.report.flags = GENLOCK_LOCK_PHASE_KNOWN;
	for (u32 i = 2; i <= 20000; i++) {
		field.time_s = 0.02 * i;
		assert_true(history_add(&history, &field));
	}
	text = written(&history, history_write_csv);
	assert_non_null(strstr(text, "\n0.02000,free-run,,0.000000,1.500000,line-locked,,,\n"
				     "0.04000,locked,-2.500,0.000000,1.500000,line-locked,,,\n"));
	free(text);

	/* A plot has no more points than pixels, and no panel for an idle input. */
	text = written(&history, history_write_svg);
	assert_true(strstr(text, ">locked<") && !strstr(text, "Input 1") && !strstr(text, "nan"));
	assert_in_range(strlen(text), 1000, 100000);
	free(text);
	history_free(&history);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(dma_reaches_only_what_is_mapped),
		cmocka_unit_test(the_loop_is_four_two_or_one_whole_frames),
		cmocka_unit_test(the_field_detector_has_the_last_word_on_a_frame),
		cmocka_unit_test(the_loop_comes_from_the_first_run_of_a_frame),
		cmocka_unit_test(a_draft_replaces_its_file_only_when_committed),
		cmocka_unit_test(one_file_is_known_by_any_of_its_names),
		cmocka_unit_test(y4m_has_planes_and_one_raster),
		cmocka_unit_test(the_history_leaves_blank_what_is_unknown),
	};

	return cmocka_run_group_tests(tests, shell_enter_scratch, shell_leave_scratch);
}
