// SPDX-License-Identifier: GPL-2.0-or-later
/* genlockd: runs the loops of every card, in one thread and in the foreground. */
#include <signal.h>
#include <systemd/sd-daemon.h>

#include "daemon/cards.h"
#include "daemon/log.h"
#include "lib/cli.h"
#include "lib/device.h"

static const char help[] =
	"Usage: genlockd\n"
	"\n"
	"Locks each card's outputs to its reference, and each input's sampling to its\n"
	"burst, until SIGTERM or SIGINT. It takes cards as they come and go, stays in the\n"
	"foreground, and logs to standard error.\n"
	"\n"
	"It has no settings of its own: it follows the V4L2 controls of each card.\n"
	"Exit status: 0 stopped, 1 failed, 2 bad usage.\n";

static int on_signal(sd_event_source *source, const struct signalfd_siginfo *info, void *context)
{
	log_line(LOG_INFO, "stopping on SIG%s: the cards hold their frequency",
		 sigabbrev_np((int)info->ssi_signo));
	return sd_event_exit(sd_event_source_get_event(source), 0);
}

static int catch_signals(sd_event *event)
{
	static const int numbers[] = { SIGTERM, SIGINT };
	int ret = 0;

	/* Losing the reader of the log is no reason to lose lock. */
	signal(SIGPIPE, SIG_IGN);
	for (u32 i = 0; i < ARRAY_SIZE(numbers) && ret >= 0; i++) {
		sigset_t mask;

		sigemptyset(&mask);
		sigaddset(&mask, numbers[i]);
		sigprocmask(SIG_BLOCK, &mask, NULL);
		ret = sd_event_add_signal(event, NULL, numbers[i], on_signal, NULL);
	}
	return ret;
}

static int fail(const char *what, int error)
{
	log_line(LOG_ERR, "cannot %s: %s", what, strerror(-error));
	return CLI_FAILED;
}

static int serve(struct cards *cards, sd_event *event)
{
	int ret = cards_start(cards, event);

	if (ret < 0)
		return fail("watch for cards", ret);
	/* A second daemon, or one without the rights, should not seem to work. */
	if (cards->found && !cards->served) {
		log_line(LOG_ERR, "no card can be steered");
		return CLI_FAILED;
	}
	if (!cards->found)
		log_line(LOG_NOTICE, "waiting: " DEVICE_NONE_FOUND);

	sd_notify(0, "READY=1");
	sd_event_set_watchdog(event, true);
	ret = sd_event_loop(event);
	sd_notify(0, "STOPPING=1");
	return ret < 0 ? fail("wait for events", ret) : CLI_DONE;
}

int main(int argc, char **argv)
{
	const struct cli_syntax syntax = { .help = help };
	int ret = cli_parse(&syntax, argc, argv);
	struct cards cards = {};
	sd_event *event = NULL;

	if (ret != CLI_PROCEED)
		return ret;
	ret = sd_event_new(&event);
	if (ret >= 0)
		ret = catch_signals(event);
	ret = ret < 0 ? fail("set up the event loop", ret) : serve(&cards, event);
	cards_stop(&cards);
	sd_event_unref(event);
	return ret;
}
