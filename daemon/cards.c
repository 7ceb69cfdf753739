// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Whatever may have changed the set of cards leads to one thing, a scan, so a
 * lost or reordered event does no harm. A card that fails is closed, which puts
 * it in holdover, and is tried again each second for as long as it is there.
 * The others go on meanwhile.
 */
#include <stdio.h>
#include <stdlib.h>
#include <systemd/sd-daemon.h>
#include <time.h>

#include "daemon/cards.h"
#include "daemon/changes.h"
#include "daemon/log.h"

#define RETRY_US	1000000

struct served_card {
	struct served_card *next;
	struct cards *cards;
	char path[DEVICE_PATH_BYTES];
	bool seen;			/* by this scan */
	int error;			/* already logged, and not yet followed by a good wake-up */

	/* The rest is valid while there is a source. */
	sd_event_source *source;
	struct device device;
	struct server server;
	struct loops loops;
	struct changes changes;
};

static void retry_soon(struct cards *cards)
{
	sd_event_source_set_time_relative(cards->retry, RETRY_US);
	sd_event_source_set_enabled(cards->retry, SD_EVENT_ONESHOT);
}

static void note_failure(struct served_card *card, int error)
{
	if (error != card->error)
		log_line(error == -ENODEV ? LOG_WARNING : LOG_ERR, "%s: %s", card->path,
			 device_strerror(error));
	card->error = error;
	retry_soon(card->cards);
}

static void count_served(struct cards *cards, int change)
{
	cards->served += change;
	sd_notifyf(0, "STATUS=Cards served: %u", cards->served);
}

static void let_go(struct served_card *card)
{
	if (!card->source)
		return;
	card->source = sd_event_source_disable_unref(card->source);
	device_close(&card->device);
	count_served(card->cards, -1);
}

static u64 now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000ULL + now.tv_nsec / 1000;
}

static int wake(sd_event_source *source, int fd, u32 events, void *context)
{
	struct served_card *card = context;
	int ret = serve_wake(&card->server);
	const struct change *change;

	/* If the ioctls gave no cause, these would still wake the loop for ever. */
	if (!ret && events & (EPOLLERR | EPOLLHUP))
		ret = -EIO;
	if (ret) {
		let_go(card);
		note_failure(card, ret);
		return 0;
	}
	card->error = 0;
	while ((change = changes_next(&card->changes, &card->server, now_us())))
		log_line(change->priority, "%s: %s", card->path, change->text);
	return 0;
}

static int take(struct served_card *card)
{
	const struct genlock_info *info = &card->device.info;
	int ret = device_open(&card->device, card->path, true);

	if (ret)
		return ret;
	ret = serve_start(&card->server, &card->device, &serve_loops, &card->loops);
	if (!ret)
		ret = sd_event_add_io(card->cards->event, &card->source, card->device.fd, EPOLLIN,
				      wake, card);
	if (ret < 0) {
		device_close(&card->device);
		return ret;
	}
	card->changes = (struct changes){};
	count_served(card->cards, 1);
	log_line(LOG_INFO, "%s: steering card %016llx, with %u input%s", card->path, info->serial,
		 info->inputs, info->inputs == 1 ? "" : "s");
	return 0;
}

static void found(void *context, const char *path)
{
	struct cards *cards = context;
	struct served_card **link = &cards->first, *card;
	int ret;

	while (*link && strcmp((*link)->path, path) != 0)
		link = &(*link)->next;
	card = *link ?: calloc(1, sizeof(*card));
	if (!card) {
		log_line(LOG_ERR, "%s: %s", path, strerror(ENOMEM));
		retry_soon(cards);
		return;
	}
	*link = card;
	card->cards = cards;
	card->seen = true;
	snprintf(card->path, sizeof(card->path), "%s", path);
	ret = card->source ? 0 : take(card);
	if (ret)
		note_failure(card, ret);
}

static int scan(struct cards *cards)
{
	const int ret = device_find_all(found, cards);

	if (ret < 0) {
		retry_soon(cards);
		return ret;
	}
	cards->found = ret;
	/* One that has gone but is still open will say so itself, through its file. */
	for (struct served_card **link = &cards->first; *link;) {
		struct served_card *card = *link;

		if (card->seen || card->source) {
			card->seen = false;
			link = &card->next;
		} else {
			*link = card->next;
			free(card);
		}
	}
	return 0;
}

static int on_retry(sd_event_source *source, uint64_t due_us, void *context)
{
	scan(context);
	return 0;
}

static int on_uevent(sd_event_source *source, int fd, u32 events, void *context)
{
	struct cards_monitor *monitor = context;
	struct udev_device *device = udev_monitor_receive_device(monitor->udev);

	/* With ENOBUFS, events were lost. */
	if (device || errno == ENOBUFS)
		scan(monitor->cards);
	udev_device_unref(device);
	return 0;
}

static int watch(struct cards *cards, struct cards_monitor *monitor, const char *sender)
{
	int ret;

	monitor->cards = cards;
	monitor->udev = udev_monitor_new_from_netlink(cards->udev, sender);
	if (!monitor->udev)
		return -errno;
	ret = udev_monitor_filter_add_match_subsystem_devtype(monitor->udev, DEVICE_SUBSYSTEM,
							      NULL);
	if (ret >= 0)
		ret = udev_monitor_enable_receiving(monitor->udev);
	if (ret < 0)
		return ret;
	return sd_event_add_io(cards->event, &monitor->source, udev_monitor_get_fd(monitor->udev),
			       EPOLLIN, on_uevent, monitor);
}

int cards_start(struct cards *cards, sd_event *event)
{
	/* There may be no udevd. Where there is, a node may be closed to us until it has spoken. */
	static const char *const senders[CARDS_MONITORS] = { "kernel", "udev" };
	int ret;

	*cards = (struct cards){ .event = event, .udev = udev_new() };
	if (!cards->udev)
		return -ENOMEM;
	ret = sd_event_add_time(event, &cards->retry, CLOCK_MONOTONIC, UINT64_MAX, 0, on_retry,
				cards);
	/* Before the scan, so that no card slips in between. */
	for (u32 i = 0; i < CARDS_MONITORS && ret >= 0; i++)
		ret = watch(cards, &cards->monitors[i], senders[i]);
	return ret < 0 ? ret : scan(cards);
}

void cards_stop(struct cards *cards)
{
	while (cards->first) {
		struct served_card *card = cards->first;

		cards->first = card->next;
		let_go(card);
		free(card);
	}
	for (u32 i = 0; i < CARDS_MONITORS; i++) {
		sd_event_source_disable_unref(cards->monitors[i].source);
		udev_monitor_unref(cards->monitors[i].udev);
	}
	sd_event_source_disable_unref(cards->retry);
	udev_unref(cards->udev);
}
