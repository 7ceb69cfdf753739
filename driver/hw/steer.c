// SPDX-License-Identifier: GPL-2.0-or-later
/* A set of corrections is checked as a whole, then staged, then committed by one write. */
#include "driver/hw/hw.h"
#include "driver/hw/units.h"

bool genlock_is_zero(const void *data, size_t bytes)
{
	const u8 *byte = data;
	u8 seen = 0;

	while (bytes--)
		seen |= *byte++;
	return !seen;
}

static int check_master(const struct genlock_master_correction *master, bool selected)
{
	if (!selected)
		return genlock_is_zero(master, sizeof(*master)) ? 0 : -EINVAL;
	if (!genlock_is_zero(master->reserved, sizeof(master->reserved)))
		return -EINVAL;
	if (!genlock_within(master->frequency_ppt, GENLOCK_MASTER_RANGE_PPT) ||
	    !genlock_within(master->steady_ppt, GENLOCK_MASTER_RANGE_PPT) ||
	    !genlock_within(master->jam_ps, GENLOCK_MAX_OFFSET_PS))
		return -ERANGE;
	return 0;
}

static int check_sampler(const struct genlock_sampler_correction *sampler, bool selected)
{
	if (!selected)
		return genlock_is_zero(sampler, sizeof(*sampler)) ? 0 : -EINVAL;
	if (sampler->flags & ~GENLOCK_SAMPLER_HOLD ||
	    !genlock_is_zero(sampler->reserved, sizeof(sampler->reserved)))
		return -EINVAL;
	if (!genlock_within(sampler->frequency_ppt, GENLOCK_SAMPLER_RANGE_PPT) ||
	    !genlock_within(sampler->address_step, GENLOCK_MAX_RATIO_M) ||
	    !genlock_within(sampler->shift_usamples, GENLOCK_MAX_SHIFT_USAMPLES))
		return -ERANGE;
	return 0;
}

static int check_steering(const struct genlock_hw *hw, const struct genlock_steering *steering)
{
	u32 sources = steering->sources;
	int err;

	if (!sources || sources >> (hw->inputs + 1) ||
	    !genlock_is_zero(steering->reserved, sizeof(steering->reserved)))
		return -EINVAL;

	err = check_master(&steering->master, sources & BIT(GENLOCK_REFERENCE));
	for (u32 source = 1; !err && source <= GENLOCK_MAX_INPUTS; source++)
		err = check_sampler(&steering->sampler[source - 1], sources & BIT(source));
	return err;
}

static void stage_master(struct genlock_hw *hw, const struct genlock_master_correction *master,
			 u32 sync_standard)
{
	hw->write(hw, GENLOCK_REG_MASTER_FREQUENCY, (u32)genlock_ppt_to_q40(master->frequency_ppt));
	hw->write(hw, GENLOCK_REG_MASTER_STEADY, (u32)genlock_ppt_to_q40(master->steady_ppt));
	genlock_hw_write64(hw, GENLOCK_REG_MASTER_JAM_LO,
			   genlock_ps_to_ticks_q16(genlock_standard(sync_standard),
						   master->jam_ps));
}

static void stage_sampler(struct genlock_hw *hw, const struct genlock_sampler_correction *sampler,
			  u32 source)
{
	u32 base = GENLOCK_SOURCE_BASE(source);

	hw->write(hw, base + GENLOCK_INPUT_STEER_HOLD, !!(sampler->flags & GENLOCK_SAMPLER_HOLD));
	hw->write(hw, base + GENLOCK_INPUT_STEER_FREQUENCY,
		  (u32)genlock_ppt_to_q40(sampler->frequency_ppt));
	hw->write(hw, base + GENLOCK_INPUT_STEER_ADDRESS, sampler->address_step);
	hw->write(hw, base + GENLOCK_INPUT_STEER_SHIFT,
		  genlock_usamples_to_q16(sampler->shift_usamples));
}

int genlock_hw_steer(struct genlock_hw *hw, const struct genlock_settings *settings,
		     struct genlock_steering *steering)
{
	int err = check_steering(hw, steering);

	if (err)
		return err;

	if (steering->sources & BIT(GENLOCK_REFERENCE))
		stage_master(hw, &steering->master, settings->sync_standard);
	for (u32 source = 1; source <= hw->inputs; source++)
		if (steering->sources & BIT(source))
			stage_sampler(hw, &steering->sampler[source - 1], source);

	hw->write(hw, GENLOCK_REG_COMMIT, steering->sources);
	steering->sequence = hw->read(hw, GENLOCK_REG_COMMIT_SEQUENCE);
	return 0;
}

s64 genlock_hw_steady_ppt(struct genlock_hw *hw)
{
	s64 ppt = genlock_q40_to_ppt((s32)hw->read(hw, GENLOCK_REG_MASTER_STEADY));

	return clamp(ppt, (s64)-GENLOCK_MASTER_RANGE_PPT, (s64)GENLOCK_MASTER_RANGE_PPT);
}

int genlock_hw_fall_back(struct genlock_hw *hw, const struct genlock_settings *settings,
			 s64 steady_ppt)
{
	struct genlock_steering steering = {
		.sources = BIT(hw->inputs + 1) - 1,
		.master = { .frequency_ppt = steady_ppt, .steady_ppt = steady_ppt },
	};

	return genlock_hw_steer(hw, settings, &steering);
}
