// SPDX-License-Identifier: GPL-2.0-or-later
#include "common/controls.h"
#include "common/standards.h"

static const char *const sync_standards[] = { "pal", "ntsc", "ntsc-j", "pal-m", "pal-nc", NULL };
static const char *const reference_sources[] = { "external", "internal", NULL };
static const char *const recovery_modes[] = { "legal", "fast", "jam", NULL };
static const char *const patterns[] = { "black", "bars", NULL };
static const char *const time_bases[] = { "sawtooth", "sawtooth-282", "frame-divider", NULL };
static const char *const states[] = { "free-run", "acquiring", "locked", "holdover", NULL };
static const char *const sampling_states[] = {
	"line-locked", "acquiring", "burst-locked", "untied", "unstable", NULL
};

static const struct genlock_control controls[] = {
	{
		.id = V4L2_CID_GENLOCK_SYNC_STANDARD,
		.title = "Sync Standard",
		.key = "sync_standard",
		.type = GENLOCK_CONTROL_MENU,
		.max = GENLOCK_STD_PAL_NC,
		.menu = sync_standards,
		.offset = offsetof(struct genlock_settings, sync_standard),
	}, {
		.id = V4L2_CID_GENLOCK_REFERENCE_SOURCE,
		.title = "Reference Source",
		.key = "reference_source",
		.type = GENLOCK_CONTROL_MENU,
		.max = GENLOCK_SOURCE_INTERNAL,
		.menu = reference_sources,
		.offset = offsetof(struct genlock_settings, reference_source),
	}, {
		.id = V4L2_CID_GENLOCK_RECOVERY_MODE,
		.title = "Recovery Mode",
		.key = "recovery_mode",
		.type = GENLOCK_CONTROL_MENU,
		.max = GENLOCK_RECOVERY_JAM,
		.menu = recovery_modes,
		.offset = offsetof(struct genlock_settings, recovery_mode),
	}, {
		.id = V4L2_CID_GENLOCK_OUTPUT_1_OFFSET,
		.title = "Output 1 Offset (ps)",
		.key = "output_1_offset_ps",
		.type = GENLOCK_CONTROL_INTEGER64,
		.min = -GENLOCK_MAX_OFFSET_PS,
		.max = GENLOCK_MAX_OFFSET_PS,
		.offset = offsetof(struct genlock_settings, output[0].offset_ps),
	}, {
		.id = V4L2_CID_GENLOCK_OUTPUT_2_OFFSET,
		.title = "Output 2 Offset (ps)",
		.key = "output_2_offset_ps",
		.type = GENLOCK_CONTROL_INTEGER64,
		.min = -GENLOCK_MAX_OFFSET_PS,
		.max = GENLOCK_MAX_OFFSET_PS,
		.offset = offsetof(struct genlock_settings, output[1].offset_ps),
	}, {
		.id = V4L2_CID_GENLOCK_OUTPUT_1_PATTERN,
		.title = "Output 1 Pattern",
		.key = "output_1_pattern",
		.type = GENLOCK_CONTROL_MENU,
		.max = GENLOCK_PATTERN_BARS,
		.menu = patterns,
		.offset = offsetof(struct genlock_settings, output[0].pattern),
	}, {
		.id = V4L2_CID_GENLOCK_OUTPUT_2_PATTERN,
		.title = "Output 2 Pattern",
		.key = "output_2_pattern",
		.type = GENLOCK_CONTROL_MENU,
		.max = GENLOCK_PATTERN_BARS,
		.menu = patterns,
		.offset = offsetof(struct genlock_settings, output[1].pattern),
	}, {
		.id = V4L2_CID_GENLOCK_PAL_TIME_BASE,
		.title = "PAL Time Base",
		.key = "pal_time_base",
		.type = GENLOCK_CONTROL_MENU,
		.max = GENLOCK_TIME_BASE_FRAME_DIVIDER,
		.menu = time_bases,
		.offset = offsetof(struct genlock_settings, pal_time_base),
	}, {
		.id = V4L2_CID_GENLOCK_SAWTOOTH_CORRECTION,
		.title = "Sawtooth Correction",
		.key = "sawtooth_correction",
		.type = GENLOCK_CONTROL_BOOLEAN,
		.max = 1,
		.def = 1,
		.offset = offsetof(struct genlock_settings, sawtooth_correction),
	}, {
		.id = V4L2_CID_GENLOCK_STATE,
		.title = "Genlock State",
		.key = "genlock_state",
		.type = GENLOCK_CONTROL_MENU,
		.read_only = true,
		.max = GENLOCK_STATE_HOLDOVER,
		.menu = states,
	}, {
		.id = V4L2_CID_GENLOCK_SAMPLE_RATIO_M,
		.title = "Sample Ratio M",
		.key = "sample_ratio_m",
		.type = GENLOCK_CONTROL_INTEGER,
		.per_input = true,
		.min = 3,
		.max = GENLOCK_MAX_RATIO_M,
		.def = 4,
		.offset = offsetof(struct genlock_input_settings, sample_ratio_m),
	}, {
		.id = V4L2_CID_GENLOCK_SAMPLE_RATIO_N,
		.title = "Sample Ratio N",
		.key = "sample_ratio_n",
		.type = GENLOCK_CONTROL_INTEGER,
		.per_input = true,
		.min = 1,
		.max = GENLOCK_MAX_RATIO_M / 2 - 1,
		.def = 1,
		.offset = offsetof(struct genlock_input_settings, sample_ratio_n),
	}, {
		.id = V4L2_CID_GENLOCK_SAMPLING_PHASE,
		.title = "Sampling Phase (mdeg)",
		.key = "sampling_phase_mdeg",
		.type = GENLOCK_CONTROL_INTEGER,
		.per_input = true,
		.max = 359999,
		.def = 45000,
		.offset = offsetof(struct genlock_input_settings, sampling_phase_mdeg),
	}, {
		.id = V4L2_CID_GENLOCK_SAMPLING_STATE,
		.title = "Sampling State",
		.key = "sampling_state",
		.type = GENLOCK_CONTROL_MENU,
		.per_input = true,
		.read_only = true,
		.max = GENLOCK_SAMPLING_UNSTABLE,
		.menu = sampling_states,
	},
};

const struct genlock_control *genlock_control_at(u32 index)
{
	return index < ARRAY_SIZE(controls) ? &controls[index] : NULL;
}

const struct genlock_control *genlock_control_by_id(u32 id)
{
	for (u32 i = 0; i < ARRAY_SIZE(controls); i++)
		if (controls[i].id == id)
			return &controls[i];
	return NULL;
}

static size_t offset_of(const struct genlock_control *control, u32 input)
{
	if (!control->per_input)
		return control->offset;
	return offsetof(struct genlock_settings, input) +
	       input * sizeof(struct genlock_input_settings) + control->offset;
}

s64 genlock_settings_get(const struct genlock_settings *settings,
			 const struct genlock_control *control, u32 input)
{
	const void *value = (const u8 *)settings + offset_of(control, input);

	if (control->type == GENLOCK_CONTROL_INTEGER64)
		return *(const s64 *)value;
	return *(const s32 *)value;
}

void genlock_settings_set(struct genlock_settings *settings,
			  const struct genlock_control *control, u32 input, s64 value)
{
	void *place = (u8 *)settings + offset_of(control, input);

	if (control->type == GENLOCK_CONTROL_INTEGER64)
		*(s64 *)place = value;
	else
		*(s32 *)place = (s32)value;
}

void genlock_settings_init(struct genlock_settings *settings)
{
	memset(settings, 0, sizeof(*settings));
	for (u32 i = 0; i < ARRAY_SIZE(controls); i++) {
		if (controls[i].read_only)
			continue;
		for (u32 input = 0; input < GENLOCK_MAX_INPUTS; input++)
			genlock_settings_set(settings, &controls[i], input, controls[i].def);
	}
}

void genlock_settings_set_standard(struct genlock_input_settings *input, u32 standard)
{
	if (input->sampling_phase_mdeg == genlock_standard(input->standard)->sampling_phase_mdeg)
		input->sampling_phase_mdeg = genlock_standard(standard)->sampling_phase_mdeg;
	input->standard = standard;
}
