// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Each mapping has a window of the bus to itself. The windows lie above 4 GiB,
 * far apart and in falling order, so a card that drops address bits, or runs on
 * from one segment into the next, hits nothing.
 */
#include <stdint.h>

#include "tools/sim/memory.h"

#define WINDOW_BITS	28
#define TOP_WINDOW	0x4000ULL

u64 memory_map(struct memory *memory, void *data, size_t bytes)
{
	for (u32 i = 0; i < MEMORY_MAPPINGS; i++) {
		if (memory->mappings[i].bytes)
			continue;
		memory->mappings[i] = (struct mapping){ data, bytes };
		return (TOP_WINDOW - i) << WINDOW_BITS;
	}
	return 0;
}

void memory_unmap(struct memory *memory, const void *data, size_t bytes)
{
	for (u32 i = 0; i < MEMORY_MAPPINGS; i++)
		if ((uintptr_t)memory->mappings[i].data - (uintptr_t)data < bytes)
			memory->mappings[i] = (struct mapping){};
}

void *memory_find(const struct memory *memory, u64 address, size_t bytes)
{
	const u64 index = TOP_WINDOW - (address >> WINDOW_BITS);
	const u64 offset = address & (BIT_ULL(WINDOW_BITS) - 1);
	const struct mapping *mapping;

	if (index >= MEMORY_MAPPINGS)
		return NULL;
	mapping = &memory->mappings[index];
	if (offset >= mapping->bytes || bytes > mapping->bytes - offset)
		return NULL;
	return mapping->data + offset;
}
