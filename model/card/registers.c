// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The register file. One table says which registers exist and what each
 * accepts, so that a bad access is refused before it can change anything.
 */
#include "common/controls.h"
#include "model/card/state.h"

#define RING_ALIGNMENT	64

enum block {
	BLOCK_CARD,
	BLOCK_OUTPUT,
	BLOCK_SOURCE,
};

struct place {
	enum block block;
	u32 unit;			/* which output or source */
	u32 offset;			/* within its block */
};

#define READ		BIT(0)
#define WRITE		BIT(1)
#define INPUTS_ONLY	BIT(2)

struct rule {
	enum block block;
	u32 offset;
	u32 access;
	/* A negative @low makes the register signed. Both 0 allows anything. */
	s64 low;
	s64 high;
};

static const struct rule rules[] = {
	{ BLOCK_CARD, GENLOCK_REG_ID, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_VERSION, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_CAPABILITIES, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_SERIAL_LO, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_SERIAL_HI, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_RESET, WRITE, GENLOCK_RESET_KEY, GENLOCK_RESET_KEY },
	{ BLOCK_CARD, GENLOCK_REG_SCRATCH, READ | WRITE, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_IRQ_ENABLE, READ | WRITE, 0, GENLOCK_IRQ_ALL },
	{ BLOCK_CARD, GENLOCK_REG_IRQ_STATUS, READ | WRITE, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_REFUSALS, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_SEQUENCE, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_TIME_LO, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_TIME_HI, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_TIME_MARK, READ | WRITE, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_SYNC_STANDARD, READ | WRITE, 0, GENLOCK_SYNC_STANDARDS - 1 },
	{ BLOCK_CARD, GENLOCK_REG_TIME_BASE, READ | WRITE, 0, GENLOCK_TIME_BASE_FRAME_DIVIDER },
	{ BLOCK_CARD, GENLOCK_REG_SAWTOOTH, READ | WRITE, 0, 1 },
	{ BLOCK_CARD, GENLOCK_REG_COMMIT, WRITE, 1, BIT(GENLOCK_MAX_SOURCES) - 1 },
	{ BLOCK_CARD, GENLOCK_REG_COMMIT_SEQUENCE, READ, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_MASTER_FREQUENCY, READ | WRITE, -GENLOCK_MASTER_RANGE_Q40,
	  GENLOCK_MASTER_RANGE_Q40 },
	{ BLOCK_CARD, GENLOCK_REG_MASTER_STEADY, READ | WRITE, -GENLOCK_MASTER_RANGE_Q40,
	  GENLOCK_MASTER_RANGE_Q40 },
	{ BLOCK_CARD, GENLOCK_REG_MASTER_JAM_LO, READ | WRITE, 0, 0 },
	{ BLOCK_CARD, GENLOCK_REG_MASTER_JAM_HI, READ | WRITE, 0, 0 },

	{ BLOCK_OUTPUT, GENLOCK_OUTPUT_PATTERN, READ | WRITE, 0, GENLOCK_PATTERN_BARS },
	{ BLOCK_OUTPUT, GENLOCK_OUTPUT_DELAY_LO, READ | WRITE, 0, 0 },
	{ BLOCK_OUTPUT, GENLOCK_OUTPUT_DELAY_HI, READ | WRITE, 0, 0 },

	{ BLOCK_SOURCE, GENLOCK_SOURCE_RING_LO, READ | WRITE, 0, 0 },
	{ BLOCK_SOURCE, GENLOCK_SOURCE_RING_HI, READ | WRITE, 0, 0 },
	{ BLOCK_SOURCE, GENLOCK_SOURCE_RING_ENABLE, READ | WRITE, 0, 1 },
	{ BLOCK_SOURCE, GENLOCK_SOURCE_SYNC_WINDOW, READ | WRITE, 5, 250 },
	{ BLOCK_SOURCE, GENLOCK_SOURCE_SYNC_COUNT, READ | WRITE, 1, 255 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_STANDARD, INPUTS_ONLY | READ | WRITE, 0,
	  GENLOCK_STD_NTSC_443 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_RATIO, INPUTS_ONLY | READ | WRITE, 0, 0 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_STEER_HOLD, INPUTS_ONLY | READ | WRITE, 0, 1 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_STEER_FREQUENCY, INPUTS_ONLY | READ | WRITE,
	  -GENLOCK_SAMPLER_RANGE_Q40, GENLOCK_SAMPLER_RANGE_Q40 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_STEER_ADDRESS, INPUTS_ONLY | READ | WRITE,
	  -GENLOCK_MAX_RATIO_M, GENLOCK_MAX_RATIO_M },
	{ BLOCK_SOURCE, GENLOCK_INPUT_STEER_SHIFT, INPUTS_ONLY | READ | WRITE, -Q16_ONE / 2,
	  Q16_ONE / 2 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_DMA_CONTROL, INPUTS_ONLY | READ | WRITE, 0,
	  GENLOCK_DMA_ENABLE | GENLOCK_DMA_YUYV },
	{ BLOCK_SOURCE, GENLOCK_INPUT_DMA_STATUS, INPUTS_ONLY | READ, 0, 0 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_DMA_LIST_LO, INPUTS_ONLY | READ | WRITE, 0, 0 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_DMA_LIST_HI, INPUTS_ONLY | READ | WRITE, 0, 0 },
	{ BLOCK_SOURCE, GENLOCK_INPUT_DMA_PUSH, INPUTS_ONLY | WRITE, 0, 0 },
};

static struct place locate(const struct card *card, u32 offset)
{
	for (u32 i = 0; i < GENLOCK_OUTPUTS; i++)
		if (offset >= GENLOCK_OUTPUT_BASE(i) && offset < GENLOCK_OUTPUT_BASE(i + 1))
			return (struct place){ BLOCK_OUTPUT, i, offset - GENLOCK_OUTPUT_BASE(i) };
	for (u32 i = 0; i <= card->input_count; i++)
		if (offset >= GENLOCK_SOURCE_BASE(i) && offset < GENLOCK_SOURCE_BASE(i + 1))
			return (struct place){ BLOCK_SOURCE, i, offset - GENLOCK_SOURCE_BASE(i) };
	return (struct place){ BLOCK_CARD, 0, offset };
}

static const struct rule *find_rule(const struct place *place, u32 access)
{
	for (const struct rule *rule = rules; rule < rules + ARRAY_SIZE(rules); rule++)
		if (rule->block == place->block && rule->offset == place->offset &&
		    rule->access & access && (place->unit || !(rule->access & INPUTS_ONLY)))
			return rule;
	return NULL;
}

static struct source *source_at(struct card *card, u32 number)
{
	return number ? &card->inputs[number - 1].source : &card->master.reference;
}

static void set_half(u64 *pair, bool high, u32 value)
{
	*pair = high ? (u64)value << 32 | lower_32_bits(*pair) : *pair >> 32 << 32 | value;
}

static u32 read_card(struct card *card, u32 offset)
{
	const struct generator_config *generator = &card->master.generators[0].config;

	switch (offset) {
	case GENLOCK_REG_ID:
		return GENLOCK_ID;
	case GENLOCK_REG_VERSION:
		return GENLOCK_VERSION;
	case GENLOCK_REG_CAPABILITIES:
		return card->input_count;
	case GENLOCK_REG_SERIAL_LO:
		return lower_32_bits(card->serial);
	case GENLOCK_REG_SERIAL_HI:
		return upper_32_bits(card->serial);
	case GENLOCK_REG_SCRATCH:
		return card->registers.scratch;
	case GENLOCK_REG_IRQ_ENABLE:
		return card->bus.irq_enable;
	case GENLOCK_REG_IRQ_STATUS:
		return card->bus.irq_status;
	case GENLOCK_REG_REFUSALS:
		return card->bus.refusals;
	case GENLOCK_REG_SEQUENCE:
		return card->registers.sequence;
	case GENLOCK_REG_TIME_LO:
		card->registers.time_high = upper_32_bits(card->host_ns);
		return lower_32_bits(card->host_ns);
	case GENLOCK_REG_TIME_HI:
		return card->registers.time_high;
	case GENLOCK_REG_TIME_MARK:
		return card->registers.mark;
	case GENLOCK_REG_SYNC_STANDARD:
		return generator->standard;
	case GENLOCK_REG_TIME_BASE:
		return generator->time_base;
	case GENLOCK_REG_SAWTOOTH:
		return generator->sawtooth_correction;
	case GENLOCK_REG_COMMIT_SEQUENCE:
		return card->registers.commit_sequence;
	case GENLOCK_REG_MASTER_FREQUENCY:
		return (u32)card->master.staged.frequency_q40;
	case GENLOCK_REG_MASTER_STEADY:
		return (u32)card->master.staged.steady_q40;
	case GENLOCK_REG_MASTER_JAM_LO:
		return lower_32_bits(card->master.staged.jam_q16);
	default:
		return upper_32_bits(card->master.staged.jam_q16);
	}
}

static u32 read_output(const struct card *card, u32 output, u32 offset)
{
	const struct generator_config *config = &card->master.generators[output].config;

	switch (offset) {
	case GENLOCK_OUTPUT_PATTERN:
		return config->pattern;
	case GENLOCK_OUTPUT_DELAY_LO:
		return card->registers.delay_low[output];
	default:
		return upper_32_bits(config->delay_q16);
	}
}

static u32 read_input(const struct input *input, u32 offset)
{
	const struct sampler *sampler = &input->source.sampler;

	switch (offset) {
	case GENLOCK_INPUT_STANDARD:
		return sampler->standard;
	case GENLOCK_INPUT_RATIO:
		return sampler->m << GENLOCK_RATIO_M_SHIFT | sampler->n;
	case GENLOCK_INPUT_STEER_HOLD:
		return input->staged.hold;
	case GENLOCK_INPUT_STEER_FREQUENCY:
		return (u32)input->staged.frequency_q40;
	case GENLOCK_INPUT_STEER_ADDRESS:
		return (u32)input->staged.address_step;
	case GENLOCK_INPUT_STEER_SHIFT:
		return (u32)input->staged.shift_q16;
	case GENLOCK_INPUT_DMA_CONTROL:
		return input->capture.control;
	case GENLOCK_INPUT_DMA_STATUS:
		return input->capture.dma.queued |
		       (input->capture.dma.active ? GENLOCK_DMA_BUSY : 0);
	case GENLOCK_INPUT_DMA_LIST_LO:
		return lower_32_bits(input->list_address);
	default:
		return upper_32_bits(input->list_address);
	}
}

static u32 read_source(struct card *card, u32 number, u32 offset)
{
	const struct source *source = source_at(card, number);

	switch (offset) {
	case GENLOCK_SOURCE_RING_LO:
		return lower_32_bits(source->ring_address);
	case GENLOCK_SOURCE_RING_HI:
		return upper_32_bits(source->ring_address);
	case GENLOCK_SOURCE_RING_ENABLE:
		return source->ring_enabled;
	case GENLOCK_SOURCE_SYNC_WINDOW:
		return source->window_permille;
	case GENLOCK_SOURCE_SYNC_COUNT:
		return source->events_to_switch;
	default:
		return read_input(&card->inputs[number - 1], offset);
	}
}

u32 card_read(struct card *card, u32 offset)
{
	const struct place place = locate(card, offset);

	if (!find_rule(&place, READ)) {
		bus_refuse(&card->bus, "there is no register to read at %#x", offset);
		return 0;
	}
	if (place.block == BLOCK_OUTPUT)
		return read_output(card, place.unit, place.offset);
	if (place.block == BLOCK_SOURCE)
		return read_source(card, place.unit, place.offset);
	return read_card(card, offset);
}

static void commit(struct card *card, u32 sources)
{
	if (sources >> (card->input_count + 1)) {
		bus_refuse(&card->bus, "sources %#x include an input that the card lacks", sources);
		return;
	}
	if (sources & BIT(GENLOCK_REFERENCE))
		master_commit(&card->master);
	for (u32 i = 0; i < card->input_count; i++)
		if (sources & BIT(i + 1))
			input_commit(&card->inputs[i]);
	card->registers.commit_sequence = card->registers.sequence + 1;
}

static void write_time_base(struct card *card, u32 offset, u32 value)
{
	for (u32 output = 0; output < GENLOCK_OUTPUTS; output++) {
		struct generator_config config = card->master.generators[output].config;

		if (offset == GENLOCK_REG_TIME_BASE)
			config.time_base = value;
		else
			config.sawtooth_correction = value;
		generator_configure(&card->master.generators[output], &config);
	}
}

static void write_card(struct card *card, u32 offset, u32 value)
{
	switch (offset) {
	case GENLOCK_REG_RESET:
		card_reset(card);
		break;
	case GENLOCK_REG_SCRATCH:
		card->registers.scratch = value;
		break;
	case GENLOCK_REG_IRQ_ENABLE:
		card->bus.irq_enable = value;
		break;
	case GENLOCK_REG_IRQ_STATUS:
		card->bus.irq_status &= ~value;
		break;
	case GENLOCK_REG_TIME_MARK:
		card->registers.mark = value;
		card->registers.mark_ns = card->host_ns;
		break;
	case GENLOCK_REG_SYNC_STANDARD:
		if (value != read_card(card, offset))
			master_set_standard(&card->master, value, card->now);
		break;
	case GENLOCK_REG_TIME_BASE:
	case GENLOCK_REG_SAWTOOTH:
		write_time_base(card, offset, value);
		break;
	case GENLOCK_REG_COMMIT:
		commit(card, value);
		break;
	case GENLOCK_REG_MASTER_FREQUENCY:
		card->master.staged.frequency_q40 = (s32)value;
		break;
	case GENLOCK_REG_MASTER_STEADY:
		card->master.staged.steady_q40 = (s32)value;
		break;
	default:
		set_half(&card->master.staged.jam_q16, offset == GENLOCK_REG_MASTER_JAM_HI, value);
	}
}

static void write_output(struct card *card, u32 output, u32 offset, u32 value)
{
	struct generator_config config = card->master.generators[output].config;

	if (offset == GENLOCK_OUTPUT_DELAY_LO) {
		card->registers.delay_low[output] = value;
		return;
	}
	if (offset == GENLOCK_OUTPUT_PATTERN)
		config.pattern = value;
	else
		config.delay_q16 = (u64)value << 32 | card->registers.delay_low[output];
	generator_configure(&card->master.generators[output], &config);
}

static void set_sampling(struct card *card, struct input *input, u32 standard, u32 m, u32 n)
{
	const struct sampler *sampler = &input->source.sampler;

	if (!genlock_ratio_valid(m, n))
		bus_refuse(&card->bus, "input %u cannot sample at %u/%u times the subcarrier",
			   input->source.number, m, n);
	else if (standard != sampler->standard || m != sampler->m || n != sampler->n)
		input_configure(input, &card->bus, standard, m, n, card->now);
}

static void write_input(struct card *card, struct input *input, u32 offset, u32 value)
{
	const struct sampler *sampler = &input->source.sampler;

	switch (offset) {
	case GENLOCK_INPUT_STANDARD:
		set_sampling(card, input, value, sampler->m, sampler->n);
		break;
	case GENLOCK_INPUT_RATIO:
		set_sampling(card, input, sampler->standard, value >> GENLOCK_RATIO_M_SHIFT,
			     value & GENLOCK_RATIO_N);
		break;
	case GENLOCK_INPUT_STEER_HOLD:
		input->staged.hold = value;
		break;
	case GENLOCK_INPUT_STEER_FREQUENCY:
		input->staged.frequency_q40 = (s32)value;
		break;
	case GENLOCK_INPUT_STEER_ADDRESS:
		input->staged.address_step = (s32)value;
		break;
	case GENLOCK_INPUT_STEER_SHIFT:
		input->staged.shift_q16 = (s32)value;
		break;
	case GENLOCK_INPUT_DMA_CONTROL:
		capture_set_control(&input->capture, value);
		break;
	case GENLOCK_INPUT_DMA_PUSH:
		if (input->capture.control & GENLOCK_DMA_ENABLE)
			dma_push(&input->capture.dma, &card->bus, input->list_address, value);
		else
			bus_refuse(&card->bus, "input %u: a list was queued with DMA disabled",
				   input->source.number);
		break;
	default:
		set_half(&input->list_address, offset == GENLOCK_INPUT_DMA_LIST_HI, value);
	}
}

static void write_ring(struct card *card, struct source *source, u32 offset, u32 value)
{
	const u64 address = source->ring_address;
	u64 moved = address;

	if (offset != GENLOCK_SOURCE_RING_ENABLE) {
		set_half(&moved, offset == GENLOCK_SOURCE_RING_HI, value);
		if (source->ring_enabled && moved != address)
			bus_refuse(&card->bus, "source %u: an enabled ring cannot move",
				   source->number);
		else
			source->ring_address = moved;
	} else if (value && (address % RING_ALIGNMENT ||
			     address + GENLOCK_RING_RECORDS * sizeof(source->record) < address)) {
		bus_refuse(&card->bus, "source %u: %#llx is no address for a ring", source->number,
			   address);
	} else {
		source->ring_enabled = value;
	}
}

static void write_source(struct card *card, u32 number, u32 offset, u32 value)
{
	struct source *source = source_at(card, number);

	switch (offset) {
	case GENLOCK_SOURCE_RING_LO:
	case GENLOCK_SOURCE_RING_HI:
	case GENLOCK_SOURCE_RING_ENABLE:
		write_ring(card, source, offset, value);
		break;
	case GENLOCK_SOURCE_SYNC_WINDOW:
		source_set_window(source, value, source->events_to_switch);
		break;
	case GENLOCK_SOURCE_SYNC_COUNT:
		source_set_window(source, source->window_permille, value);
		break;
	default:
		write_input(card, &card->inputs[number - 1], offset, value);
	}
}

void card_write(struct card *card, u32 offset, u32 value)
{
	const struct place place = locate(card, offset);
	const struct rule *rule = find_rule(&place, WRITE);
	const s64 number = rule && rule->low < 0 ? (s64)(s32)value : value;

	if (!rule)
		bus_refuse(&card->bus, "there is no register to write at %#x", offset);
	else if (rule->high && (number < rule->low || number > rule->high))
		bus_refuse(&card->bus, "the register at %#x takes %lld to %lld, not %lld", offset,
			   rule->low, rule->high, number);
	else if (place.block == BLOCK_OUTPUT)
		write_output(card, place.unit, place.offset, value);
	else if (place.block == BLOCK_SOURCE)
		write_source(card, place.unit, place.offset, value);
	else
		write_card(card, offset, value);
}
