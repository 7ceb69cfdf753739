/* SPDX-License-Identifier: GPL-2.0-or-later */
/* Finds the scale of an integer file from the video in it. */
#ifndef GENLOCK_MODEL_RACK_LEVELS_H
#define GENLOCK_MODEL_RACK_LEVELS_H

#include "model/rack/samples.h"

/* Sets the zero and scale of @samples so that blanking is 0 V and sync has its nominal size. */
bool rack_find_levels(struct rack_samples *samples, double rate_hz);

#endif
