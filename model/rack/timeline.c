// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An event that is on lies over the settled knobs, and leaves no trace when it
 * goes off, so events may overlap freely. One without an end is on only while
 * it bounces; then it changes the settled knobs.
 */
#include <stdlib.h>

#include "model/rack/keys.h"
#include "model/rack/random.h"
#include "model/rack/timeline.h"

/* On average, a contact changes this many times while it bounces. */
#define BOUNCES		8

enum cue_stage {
	CUE_WAITING,
	CUE_MAKING,
	CUE_HELD,
	CUE_BREAKING,
};

struct timeline_cue {
	struct rack_event event;
	enum cue_stage stage;
	bool on;
	u64 done;
	double start_s;			/* of this repetition */
	double steady_s;		/* when the bouncing ends */
	double next_s;
	u64 seed;
	u64 draws;
};

static double draw(struct timeline_cue *cue)
{
	return random_uniform(cue->seed, cue->draws++);
}

static void apply(const struct rack_event *event, double *knobs)
{
	const struct rack_key *key = rack_knob_key(event->knob);
	double *knob = &knobs[event->knob];

	if (!event->relative)
		*knob = event->value;
	else if (!isnan(*knob))
		*knob = clamp(*knob + event->value, key->min, key->max);
}

static void await_start(struct timeline_cue *cue)
{
	const struct rack_event *event = &cue->event;

	cue->stage = CUE_WAITING;
	cue->on = false;
	if (cue->done && (!event->every_s || cue->done == event->times))
		cue->start_s = INFINITY;
	else if (event->irregular)
		cue->start_s -= event->every_s * log(draw(cue));
	else
		cue->start_s = event->at_s + (double)cue->done * event->every_s;
	cue->next_s = max(cue->start_s, cue->next_s);
	cue->done++;
}

static void flip(struct timeline_cue *cue)
{
	cue->on = !cue->on;
	cue->next_s = min(cue->next_s + 2 * draw(cue) * cue->event.bounce_s / BOUNCES,
			  cue->steady_s);
}

static void step(struct timeline_cue *cue, double *settled)
{
	const struct rack_event *event = &cue->event;

	if (cue->stage == CUE_WAITING || cue->stage == CUE_HELD) {
		cue->stage = cue->stage == CUE_WAITING ? CUE_MAKING : CUE_BREAKING;
		cue->steady_s = cue->next_s + event->bounce_s;
		flip(cue);
	} else if (cue->next_s < cue->steady_s) {
		flip(cue);
	} else if (cue->stage == CUE_BREAKING) {
		await_start(cue);
	} else if (event->for_s) {
		cue->stage = CUE_HELD;
		cue->on = true;
		cue->next_s = max(cue->start_s + event->for_s, cue->next_s);
	} else {
		apply(event, settled);
		await_start(cue);
	}
}

static void update_knobs(struct rack_timeline *timeline)
{
	memcpy(timeline->knobs, timeline->settled, sizeof(timeline->knobs));
	timeline->next_s = INFINITY;
	for (u32 i = 0; i < timeline->cue_count; i++) {
		if (timeline->cues[i].on)
			apply(&timeline->cues[i].event, timeline->knobs);
		timeline->next_s = min(timeline->next_s, timeline->cues[i].next_s);
	}
}

void rack_timeline_advance(struct rack_timeline *timeline, double time_s)
{
	while (timeline->next_s <= time_s) {
		const double now_s = timeline->next_s;
		const double per_ppm_s = (now_s - timeline->changed_s) * 1e-6;

		timeline->lead_s += per_ppm_s * timeline->knobs[RACK_PPM];
		timeline->subcarrier_lead_s += per_ppm_s * timeline->knobs[RACK_SUBCARRIER_PPM];
		timeline->changed_s = now_s;
		for (u32 i = 0; i < timeline->cue_count; i++)
			while (timeline->cues[i].next_s <= now_s)
				step(&timeline->cues[i], timeline->settled);
		update_knobs(timeline);
	}
}

static void add_cue(struct rack_timeline *timeline, const struct rack_event *event, u64 seed)
{
	struct timeline_cue *cue = &timeline->cues[timeline->cue_count];

	cue->event = *event;
	cue->start_s = event->at_s;
	cue->seed = random_bits(seed, timeline->cue_count++);
	await_start(cue);
}

bool rack_timeline_init(struct rack_timeline *timeline, const struct rack_source_config *config,
			u64 seed, struct rack_fault *fault)
{
	*timeline = (struct rack_timeline){
		.cues = rack_allocate(fault, (config->event_count + 1) * sizeof(*timeline->cues)),
	};
	if (!timeline->cues)
		return false;
	if (config->dropouts_per_s > 0) {
		const struct rack_event dropouts = {
			.knob = RACK_HOLD_MV,
			.value = config->dropout_mv,
			.for_s = config->dropout_us * 1e-6,
			.every_s = 1 / config->dropouts_per_s,
			.irregular = true,
		};

		add_cue(timeline, &dropouts, seed);
	}
	for (u32 i = 0; i < config->event_count; i++)
		add_cue(timeline, &config->events[i], seed);
	memcpy(timeline->settled, config->knobs, sizeof(timeline->settled));
	update_knobs(timeline);
	rack_timeline_advance(timeline, 0);
	return true;
}

void rack_timeline_free(struct rack_timeline *timeline)
{
	free(timeline->cues);
}

bool rack_timeline_uses(const struct rack_timeline *timeline, u32 knob)
{
	for (u32 i = 0; i < timeline->cue_count; i++)
		if (timeline->cues[i].event.knob == knob)
			return true;
	return !isnan(timeline->settled[knob]);
}
