// SPDX-License-Identifier: GPL-2.0-or-later
/* Command lines: what is taken, and what is refused. */
#include "lib/cli.h"
#include "lib/device.h"
#include "tests/support/near.h"

struct parsed {
	int status;
	const char *file;
	const char *output;
	const char *rate;
	bool json;
};

#define PARSE(...)	parse((char *[]){ "command", __VA_ARGS__, NULL })

static struct parsed parse(char **words)
{
	struct parsed parsed = {};
	const struct cli_syntax syntax = { "# help\n", "file", &parsed.file, {
		{ "output", 'o', .value = &parsed.output },
		{ "rate", .value = &parsed.rate },
		{ "json", .flag = &parsed.json },
	} };
	int count = 0;

	while (words[count])
		count++;
	parsed.status = cli_parse(&syntax, count, words);
	return parsed;
}

static void options_stand_on_either_side_of_the_operand(void **state)
{
	const struct parsed parsed = PARSE("--rate=5", "in", "-o", "out", "--json");

	assert_int_equal(parsed.status, CLI_PROCEED);
	assert_string_equal(parsed.file, "in");
	assert_string_equal(parsed.output, "out");
	assert_string_equal(parsed.rate, "5");
	assert_true(parsed.json);
}

static void what_is_not_given_stays_unset(void **state)
{
	const struct parsed parsed = PARSE("in");

	assert_int_equal(parsed.status, CLI_PROCEED);
	assert_true(!parsed.output && !parsed.rate && !parsed.json);
}

static void two_dashes_end_the_options(void **state)
{
	const struct parsed parsed = PARSE("--", "--json");

	assert_string_equal(parsed.file, "--json");
	assert_false(parsed.json);
}

static void help_needs_no_operand(void **state)
{
	assert_int_equal(PARSE("--help").status, CLI_DONE);
	assert_int_equal(PARSE("-h").status, CLI_DONE);
}

static void mistakes_are_refused(void **state)
{
	assert_int_equal(PARSE("--json").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "more").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "--", "more").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "--rate").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "--json=1").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "--colour").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "-x").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "--js").status, CLI_REFUSED);
	assert_int_equal(PARSE("in", "-o", "a", "--output", "b").status, CLI_REFUSED);
}

static int count_words(int argc, char **argv)
{
	return strcmp(argv[0], "count") ? -1 : 10 + argc;
}

static void a_command_gets_the_rest_of_the_line(void **state)
{
	const struct cli_command commands[] = { { "count", count_words }, {} };

	assert_int_equal(cli_dispatch(commands, "", 3, (char *[]){ "p", "count", "x", NULL }), 12);
	assert_int_equal(cli_dispatch(commands, "", 2, (char *[]){ "p", "co", NULL }), CLI_REFUSED);
	assert_int_equal(cli_dispatch(commands, "", 1, (char *[]){ "p", NULL }), CLI_REFUSED);
}

static void another_kind_of_node_is_no_card(void **state)
{
	struct device device;

	assert_int_equal(device_open(&device, "/dev/null", false), -ENOTTY);
	assert_int_equal(device.fd, -1);
	assert_non_null(strstr(device_strerror(-ENOTTY), "not a genlock card"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(options_stand_on_either_side_of_the_operand),
		cmocka_unit_test(what_is_not_given_stays_unset),
		cmocka_unit_test(two_dashes_end_the_options),
		cmocka_unit_test(help_needs_no_operand),
		cmocka_unit_test(mistakes_are_refused),
		cmocka_unit_test(a_command_gets_the_rest_of_the_line),
		cmocka_unit_test(another_kind_of_node_is_no_card),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
