// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Prints the status. The text form is a layout over the JSON: a heading for
 * each connector, then rows of phrases. A phrase whose key is null is left
 * out, and so is a row with no phrase.
 */
#include "lib/describe.h"

#define LABEL_COLUMNS	12
#define ROW_PHRASES	5

struct phrase {
	const char *key;
	const char *format;		/* of a string, or of a number as a double */
};

struct row {
	const char *label;
	struct phrase phrases[ROW_PHRASES];
};

static const struct row genlock_rows[] = {
	{ "genlock", { { "state", "%s" }, { "follows", "on %s" }, { "holdover_s", "for %.0f s" },
		       { "recovery_left_s", "%.0f s of slew left" },
		       { "colour_framing", "colour framing: %s" } } },
	{ "  settings", { { "sync_standard", "%s" }, { "reference_source", "%s reference" },
			  { "recovery_mode", "%s recovery" } } },
	{ "  phase", { { "phase_error_ns", "%+.3f ns" }, { "phase_error_deg", "%+.2f deg" },
		       { "jitter_ns", "jitter %.3f ns rms" } } },
	{ "  frequency", { { "frequency_ppm", "%+.3f ppm" },
			   { "tuning_range_used_percent", "%.0f %% of the tuning range" } } },
	{ "reference", { { "reference", "%s" }, { "reference_standard", "%s" },
			 { "sch_deg", "SCH %+.1f deg" } } },
	{}
};

static const struct row sampling_rows[] = {
	{ "  sampling", { { "sampling_state", "%s" }, { "sampling_error_deg", "error %+.2f deg" },
			  { "frequency_ppm", "source %+.3f ppm" } } },
	{}
};

static const struct row signal_rows[] = {
	{ "  levels", { { "sync_mv", "sync %.0f mV" }, { "level_db", "%+.1f dB" },
			{ "burst_mv", "burst %.0f mV" }, { "blanking_mv", "blanking %+.0f mV" },
			{ "hum_mv", "hum %.0f mV" } } },
	{ "  line sync", { { "line_sync_mode", "%s" }, { "rejected_edges", "%.0f edges rejected" },
			   { "substituted_syncs", "%.0f syncs substituted" } } },
	{}
};

static const char *text_of(const json_t *object, const char *key)
{
	return json_string_value(json_object_get(object, key));
}

static bool flag_of(const json_t *object, const char *key)
{
	return json_is_true(json_object_get(object, key));
}

static long long count_of(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static void print_row(FILE *out, const json_t *object, const struct row *row)
{
	bool begun = false;

	for (u32 i = 0; i < ROW_PHRASES && row->phrases[i].key; i++) {
		const json_t *value = json_object_get(object, row->phrases[i].key);

		if (!value || json_is_null(value))
			continue;
		if (begun)
			fputs(", ", out);
		else
			fprintf(out, "  %-*s ", LABEL_COLUMNS, row->label);
		begun = true;
		if (json_is_string(value))
			fprintf(out, row->phrases[i].format, json_string_value(value));
		else
			fprintf(out, row->phrases[i].format, json_number_value(value));
	}
	if (begun)
		fputc('\n', out);
}

static void print_rows(FILE *out, const json_t *object, const struct row *rows)
{
	for (; rows->label; rows++)
		print_row(out, object, rows);
}

static void print_signal(FILE *out, const json_t *source)
{
	const json_t *hints = json_object_get(source, "hints");

	if (flag_of(source, "signal"))
		print_rows(out, source, signal_rows);
	for (size_t i = 0; i < json_array_size(hints); i++)
		fprintf(out, "  %-*s %s\n", LABEL_COLUMNS, "  WARNING",
			text_of(json_array_get(hints, i), "text"));
}

static void print_input(FILE *out, const json_t *input)
{
	const bool signal = flag_of(input, "signal");

	fprintf(out, "  input %-*lld ", LABEL_COLUMNS - (int)strlen("input "),
		count_of(input, "input"));
	if (signal)
		fprintf(out, "%s%s%s%s", text_of(input, "standard") ?: "unknown standard",
			flag_of(input, "colour") ? "" : ", no colour",
			flag_of(input, "progressive") ? ", progressive" : "",
			flag_of(input, "field_lock") ? "" : ", no field lock");
	else
		fputs("no signal", out);
	if (signal || count_of(input, "frames"))
		fprintf(out, ", %lld frames", count_of(input, "frames"));
	fputc('\n', out);
	if (signal)
		print_rows(out, input, sampling_rows);
	print_signal(out, input);
}

static void print_card(FILE *out, const json_t *card)
{
	const json_t *genlock = json_object_get(card, "genlock");
	const json_t *inputs = json_object_get(card, "inputs");

	fprintf(out, "card %s (%s)%s\n", text_of(card, "serial"),
		text_of(card, "device") ?: "simulated",
		flag_of(card, "daemon") ? "" : ", no daemon");
	if (count_of(genlock, "time_base_slips"))
		fprintf(out, "  %-*s the time base has slipped %lld times: the card is faulty\n",
			LABEL_COLUMNS, "WARNING", count_of(genlock, "time_base_slips"));
	print_rows(out, genlock, genlock_rows);
	print_signal(out, genlock);
	for (size_t i = 0; i < json_array_size(inputs); i++)
		print_input(out, json_array_get(inputs, i));
}

bool describe_print(FILE *out, json_t *cards, bool json)
{
	json_t *root = json_pack("{so}", "cards", cards);
	bool ok = root;

	if (ok && json) {
		ok = !json_dumpf(root, out, JSON_INDENT(2) | JSON_REAL_PRECISION(15));
		fputc('\n', out);
	}
	for (size_t i = 0; ok && !json && i < json_array_size(cards); i++) {
		if (i)
			fputc('\n', out);
		print_card(out, json_array_get(cards, i));
	}
	json_decref(root);
	return ok && !fflush(out) && !ferror(out);
}
