// SPDX-License-Identifier: GPL-2.0-or-later
/* What each part of the rack costs: CPU time for a simulated second, in runs as the card makes. */
#include <stdio.h>
#include <time.h>

#include "tests/support/probe.h"

#define ADC_HZ		17734475.0
#define DAC_PER_ADC	2
#define TRIES		5

static void sample(struct probe_clock *clock)
{
	s16 codes[CARD_MAX_RUN];

	clock->pins.adc(clock->pins.context, 0, &clock->run, codes);
}

static void drive(struct probe_clock *clock)
{
	static const s16 codes[CARD_MAX_RUN];

	clock->pins.dac(clock->pins.context, 0, &clock->run, codes);
}

static double cpu_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
	return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

static void measure(const char *title, const char *section, const char *keys)
{
	const bool output = strstr(section, "output");
	const u32 factor = output ? DAC_PER_ADC : 1;
	struct rack *rack = probe_open("[%s]\n%s", section, keys);
	struct probe_clock clock = probe_clock(rack, ADC_HZ * factor, CARD_STEP_TICKS * factor,
					       output ? drive : sample, NULL);
	double best_ms = INFINITY;

	for (u32 second = 1; second <= TRIES; second++) {
		const double start_ms = cpu_ms();

		probe_run(rack, &clock, second);
		best_ms = fmin(best_ms, cpu_ms() - start_ms);
	}
	probe_close(rack);
	printf("  %-36s %6.1f\n", title, best_ms);
}

int main(void)
{
	char file[RACK_ERROR_BYTES];

	snprintf(file, sizeof(file), "file = %s\nrate = 16e6\nloop = yes",
		 probe_signal("hacktv-pal.s16"));
	printf("Rack: ms of CPU for a simulated second, best of %d\n", TRIES);
	measure("nothing plugged in", "reference", "");
	measure("black", "reference", "source = black");
	measure("bars", "reference", "source = bars");
	measure("black with noise", "reference", "source = black\nnoise_db = 40");
	measure("black with hum and echo", "reference",
		"source = black\nhum_mv = 100\necho_ratio = 0.3");
	measure("an s16 file", "reference", file);
	measure("an output recorded to /dev/null", "output 1", "record = /dev/null");
	return 0;
}
