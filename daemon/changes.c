// SPDX-License-Identifier: GPL-2.0-or-later
/* Each topic is put into words at every wake-up, and a change is a change of words. */
#include <stdarg.h>
#include <syslog.h>

#include "common/standards.h"
#include "daemon/changes.h"
#include "lib/describe.h"

static __printf(2, 3) struct change say(bool troubled, const char *format, ...)
{
	struct change change = { .priority = troubled ? LOG_WARNING : LOG_INFO };
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(change.text, sizeof(change.text), format, arguments);
	va_end(arguments);
	return change;
}

static struct change tell_losses(const struct server *server)
{
	if (!server->missed_records)
		return (struct change){};
	return say(true, "%u field records missed so far: an overloaded computer, or a reset?",
		   server->missed_records);
}

static struct change tell_reference(const struct server *server)
{
	const struct genlock_signal *signal = &server->signal[GENLOCK_REFERENCE];
	const u32 wanted = server->settings.sync_standard;
	const enum genlock_reference_status status = genlock_reference_status(signal, wanted);

	if (status != GENLOCK_REFERENCE_INCOMPATIBLE)
		return say(false, "reference: %s", describe_reference(signal, wanted));
	return say(true, "reference: incompatible: it is %s%s, and sync_standard is %s",
		   signal->flags & GENLOCK_SIGNAL_PROGRESSIVE ? "progressive " : "",
		   describe_standard(signal->standard), describe_standard(wanted));
}

static struct change tell_genlock(const struct server *server)
{
	const struct genlock_report *report = &server->report;
	const char *state = describe_menu(V4L2_CID_GENLOCK_STATE, report->state);

	if (report->flags & GENLOCK_LOCK_OUT_OF_RANGE)
		return say(true, "genlock: %s, the reference is out of range", state);
	if (report->state != GENLOCK_STATE_LOCKED)
		return say(report->state == GENLOCK_STATE_HOLDOVER, "genlock: %s", state);
	return say(false, "genlock: %s, colour framing: %s", state,
		   describe_colour_framing(report) ?: "unknown");
}

static struct change tell_signal(const struct server *server, u32 input)
{
	const struct genlock_signal *signal = &server->signal[input];
	const u32 wanted = server->settings.input[input - 1].standard;
	const char *found = describe_found_standard(signal, wanted);

	if (!found)
		return say(false, "input %u: no %s", input,
			   signal->flags & GENLOCK_SIGNAL_PRESENT ? "field lock" : "signal");
	if (genlock_signal_matches(signal, wanted))
		return say(false, "input %u: %s%s", input, found,
			   signal->flags & GENLOCK_SIGNAL_COLOUR ? "" : ", no colour");
	return say(true, "input %u: %s, but it is set to %s", input, found,
		   describe_standard(wanted));
}

static struct change tell_sampling(const struct server *server, u32 input)
{
	return say(false, "input %u: sampling %s", input,
		   describe_menu(V4L2_CID_GENLOCK_SAMPLING_STATE,
				 server->report.sampler[input - 1].state));
}

static struct change tell(const struct server *server, u32 topic)
{
	switch (topic) {
	case 0:
		return tell_losses(server);
	case 1:
		return tell_reference(server);
	case 2:
		return tell_genlock(server);
	default:
		return (topic % 2 ? tell_signal : tell_sampling)(server, (topic - 1) / 2);
	}
}

const struct change *changes_next(struct changes *changes, const struct server *server, u64 now_us)
{
	const u32 topics = CHANGES_TOPICS - 2 * (GENLOCK_MAX_INPUTS - server->device->info.inputs);

	for (u32 i = 0; i < topics; i++) {
		struct topic *topic = &changes->topics[i];
		const struct change now = tell(server, i);

		if (!strcmp(now.text, topic->told.text) ||
		    topic->paid_until_us > now_us + (CHANGES_BURST - 1) * CHANGES_INTERVAL_US)
			continue;
		topic->paid_until_us = max(topic->paid_until_us, now_us) + CHANGES_INTERVAL_US;
		topic->told = now;
		return &topic->told;
	}
	return NULL;
}
