// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A client on each input. It streams only if someone wants the pictures, into
 * buffers that are scattered over the bus and mapped only while the card has
 * them, and it restarts when the source changes its standard.
 */
#include "tools/sim/host.h"

/* A source must show another standard for so many fields in a row to be followed. */
#define FOLLOW_FIELDS	3
#define SEGMENT_ALIGN	64

static u32 height_of(const struct sim *sim, u32 input)
{
	return genlock_standard(sim->driver.settings.input[input - 1].standard)->raster->height;
}

static void queue(struct sim *sim, u32 input, struct sim_buffer *buffer)
{
	const u32 bytes = SIM_ROW_BYTES * height_of(sim, input);
	/* No multiple of a row, so rows straddle the segments. */
	const u32 stride = (bytes / SIM_SEGMENTS / SEGMENT_ALIGN + 1) * SEGMENT_ALIGN;

	for (u32 i = 0; i < SIM_SEGMENTS; i++) {
		const u32 start = i * stride, length = min(stride, bytes - start);

		genlock_hw_set_segment(&buffer->list, i,
				       memory_map(&sim->memory, buffer->pixels + start, length),
				       length);
	}
	genlock_hw_queue_list(&sim->driver.hw, input, &buffer->list,
			      memory_map(&sim->memory, &buffer->list, sizeof(buffer->list)),
			      SIM_SEGMENTS);
}

void sim_stream_start(struct sim *sim, u32 input)
{
	struct sim_stream *stream = &sim->streams[input - 1];

	if (!stream->file && !sim->options.on_frame)
		return;
	stream->running = true;
	stream->next = 0;
	genlock_hw_start_capture(&sim->driver.hw, input, false);
	for (u32 i = 0; i < SIM_BUFFERS; i++)
		queue(sim, input, &stream->buffers[i]);
}

void sim_stream_stop(struct sim *sim, u32 input)
{
	struct sim_stream *stream = &sim->streams[input - 1];

	if (!stream->running)
		return;
	stream->running = false;
	if (genlock_hw_stop_capture(&sim->driver.hw, input))
		sim_fail(sim, "the DMA of input %u does not stop", input);
	memory_unmap(&sim->memory, stream->buffers, sizeof(stream->buffers));
}

static void deliver(struct sim *sim, u32 input, const struct genlock_hw_frame *done, const u8 *uyvy)
{
	const u32 standard = sim->driver.settings.input[input - 1].standard;
	const struct sim_frame frame = {
		.input = input,
		.standard = standard,
		.status = done->status,
		.sequence = done->sequence,
		.end_ns = done->end_ns,
		.good = done->status == GENLOCK_LIST_DONE &&
			genlock_signal_matches(&sim->driver.status.signal[input], standard),
		.height = height_of(sim, input),
		.uyvy = uyvy,
	};
	struct y4m *file = sim->streams[input - 1].file;
	char error[RACK_ERROR_BYTES];

	if (done->status & GENLOCK_LIST_FAULT)
		sim_fail(sim, "the card reports a DMA fault on input %u", input);
	if (file && frame.good && !y4m_write(file, standard, uyvy, error, sizeof(error)))
		sim_fail(sim, "%s", error);
	if (sim->options.on_frame)
		sim->options.on_frame(sim->options.context, &frame);
}

void sim_stream_collect(struct sim *sim, u32 input)
{
	struct sim_stream *stream = &sim->streams[input - 1];
	struct genlock_hw_frame done;

	while (stream->running &&
	       genlock_hw_list_done(&stream->buffers[stream->next].list, &done)) {
		struct sim_buffer *buffer = &stream->buffers[stream->next];

		/*
		 * The card stands still meanwhile, so the buffer can go back first. A callback
		 * is then free to restart the stream.
		 */
		memory_unmap(&sim->memory, buffer, sizeof(*buffer));
		queue(sim, input, buffer);
		stream->next = (stream->next + 1) % SIM_BUFFERS;
		deliver(sim, input, &done, buffer->pixels);
	}
}

void sim_stream_follow(struct sim *sim, u32 input)
{
	const struct genlock_signal *signal = &sim->driver.status.signal[input];
	struct sim_stream *stream = &sim->streams[input - 1];
	struct genlock_settings settings = sim->driver.settings;

	if (!stream->follows || !(signal->flags & GENLOCK_SIGNAL_PRESENT) ||
	    !device_decodes(signal->standard) ||
	    genlock_signal_matches(signal, settings.input[input - 1].standard)) {
		stream->candidate_fields = 0;
		return;
	}
	if (signal->standard != stream->candidate)
		stream->candidate_fields = 0;
	stream->candidate = signal->standard;
	if (++stream->candidate_fields < FOLLOW_FIELDS)
		return;

	genlock_settings_set_standard(&settings.input[input - 1], signal->standard);
	sim_configure(sim, &settings);
	stream->follows = true;
	stream->candidate_fields = 0;
}
