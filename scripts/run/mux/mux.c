// SPDX-License-Identifier: GPL-2.0-only
/*
 * Emulates a multiplexer for a program that switches it itself.
 *
 * The kernel owns the real one, switches it for each transfer, and offers each channel as a
 * bus of its own. So the program's choice is only remembered here, and route.c then sends its
 * messages to the buses of the channels that it has chosen.
 */

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "../common/options.h"
#include "../shared/shared.h"
#include "mux.h"

#define MAX_BUSES 8

/* A PCA9542 connects one channel, whose number is below this bit. The others have a bit each. */
#define PCA9542_ENABLE 4

struct mux {
	atomic_uchar *control; /* its only register, or NULL if nothing is emulated here */
	bool is_pca9542;
	unsigned int channel_count;
	unsigned short channel_bus[MUX_CHANNELS];
};

/* The buses that this process has looked at. An entry never changes once it is counted. */
static struct bus {
	unsigned int number;
	struct mux muxes[MUX_ADDRESSES];
} buses[MAX_BUSES];
static atomic_uint bus_count;

/* Adds the next channel, if there is one. The kernel links to its bus, as "../i2c-22". */
static bool add_channel(struct mux *mux, const struct driver *device)
{
	char path[sizeof(device->folder) + 16], target[32] = "";

	snprintf(path, sizeof(path), "%s/channel-%u", device->folder, mux->channel_count);
	if (readlink(path, target, sizeof(target) - 1) < 0 || !strchr(target, '-'))
		return false;

	mux->channel_bus[mux->channel_count++] = parse_number(strrchr(target, '-') + 1);
	return true;
}

static void look_for_mux(struct mux *mux, unsigned int bus, unsigned int address)
{
	char chip[DRIVER_TEXT_SIZE];
	bool has_panel = false;
	struct driver device = {};

	driver_set_folder(&device, bus, address);
	while (mux->channel_count < MUX_CHANNELS && add_channel(mux, &device))
		has_panel |= driver_has_panel_on_bus(mux->channel_bus[mux->channel_count - 1]);

	if (has_panel && driver_read_text(&device, "name", chip)) {
		mux->is_pca9542 = !strcmp(chip, "pca9542\n");
		mux->control = shared_map(&device, sizeof(*mux->control));
	}
}

static struct bus *find_known_bus(unsigned int number)
{
	for (struct bus *bus = buses; bus < buses + bus_count; bus++)
		if (bus->number == number)
			return bus;
	return NULL;
}

/* Returns the multiplexer at a bus and address, or NULL if none is emulated there. */
struct mux *mux_find(unsigned int number, unsigned int address)
{
	struct thread_state saved;
	struct bus *bus;
	struct mux *mux;

	if (address - MUX_FIRST_ADDRESS >= MUX_ADDRESSES)
		return NULL;

	bus = find_known_bus(number);
	if (!bus) {
		shared_lock(&saved, NULL);
		bus = find_known_bus(number);
		if (!bus && bus_count < MAX_BUSES) {
			bus = &buses[bus_count];
			bus->number = number;
			for (unsigned int i = 0; i < MUX_ADDRESSES; i++)
				look_for_mux(&bus->muxes[i], number, MUX_FIRST_ADDRESS + i);
			bus_count++;
		}
		shared_unlock(&saved, NULL);
	}

	mux = bus ? &bus->muxes[address - MUX_FIRST_ADDRESS] : NULL;
	return mux && mux->control ? mux : NULL;
}

/* The chip keeps the last byte that is written to it, and a read returns that. */
void mux_transfer(struct mux *mux, struct i2c_msg *messages, unsigned int count)
{
	for (struct i2c_msg *message = messages; message < messages + count; message++) {
		if (message->flags & I2C_M_RD)
			memset(message->buf, *mux->control, message->len);
		else if (message->len)
			*mux->control = message->buf[message->len - 1];
	}
}

static bool is_selected(const struct mux *mux, unsigned int channel)
{
	unsigned int control = *mux->control;

	if (mux->is_pca9542)
		return (control & (2 * PCA9542_ENABLE - 1)) == (PCA9542_ENABLE | channel);
	return control >> channel & 1;
}

static struct channels list_channels(unsigned int bus, bool only_selected)
{
	struct channels found = {};

	for (unsigned int i = 0; i < MUX_ADDRESSES; i++) {
		const struct mux *mux = mux_find(bus, MUX_FIRST_ADDRESS + i);

		for (unsigned int channel = 0; mux && channel < mux->channel_count; channel++)
			if (!only_selected || is_selected(mux, channel))
				found.bus[found.count++] = mux->channel_bus[channel];
	}
	return found;
}

struct channels mux_all_channels(unsigned int bus)
{
	return list_channels(bus, false);
}

struct channels mux_selected_channels(unsigned int bus)
{
	return list_channels(bus, true);
}
