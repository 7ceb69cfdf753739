/* SPDX-License-Identifier: GPL-2.0-or-later */
#ifndef GENLOCK_DRIVER_VIDEO_H
#define GENLOCK_DRIVER_VIDEO_H

#include <linux/mutex.h>
#include <media/v4l2-dev.h>

#include "driver/capture.h"
#include "driver/controls.h"
#include "driver/detect.h"

struct genlock_input {
	struct genlock_card *card;
	u32 source;			/* the number on the connector, from 1 */
	struct video_device vdev;
	/* Serialises the node's ioctls and its queue. */
	struct mutex lock;
	struct v4l2_pix_format format;	/* fixed while there are buffers */
	struct genlock_capture capture;
	struct genlock_input_controls controls;
	struct genlock_detector detector;
};

/* Makes an input fit for the interrupt handler, which runs before the node exists. */
void genlock_video_init(struct genlock_card *card, u32 index);

int genlock_video_create(struct genlock_input *input);
/* Harmless if the node was not created. */
void genlock_video_destroy(struct genlock_input *input);

#endif
