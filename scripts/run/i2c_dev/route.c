// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sends each I2C message to an emulated panel, to an emulated multiplexer, or to the kernel.
 * What is behind such a multiplexer is reached through the bus of a selected channel.
 */

#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "../mux/mux.h"
#include "../panel/transfer.h"
#include "route.h"

static const char no_channel[] =
	"tinyoled: warning: the display is behind a multiplexer, and this program\n"
	"has selected no channel. Let it open the bus that 'tinyoled status' shows.\n";

/* Returns whether a panel is on a bus, or behind a multiplexer on it. */
bool route_has_panel(unsigned int bus)
{
	static atomic_int last_found = -1;

	if (bus != last_found && (driver_has_panel_on_bus(bus) || mux_all_channels(bus).count))
		last_found = bus;
	return bus == last_found;
}

/* Returns whether the address is a panel's, on the bus or behind a multiplexer, or one of those. */
bool route_is_emulated(unsigned int bus, unsigned int address)
{
	struct channels channels;

	if (!panel_may_have_address(address))
		return mux_find(bus, address);
	if (panel_find(bus, address))
		return true;

	channels = mux_all_channels(bus);
	for (unsigned int i = 0; i < channels.count; i++)
		if (panel_find(channels.bus[i], address))
			return true;
	return false;
}

/* Returns false if a read or a write at this address can simply be left to the kernel. */
bool route_must_see(unsigned int bus, unsigned int address)
{
	return route_is_emulated(bus, address) || mux_selected_channels(bus).count;
}

static int ioctl_on_channel(unsigned int number, unsigned int address, unsigned long request,
			    void *argument)
{
	struct bus_file channel = { bus_file_open(number), number };
	int ret;

	if (channel.fd < 0)
		return channel.fd;

	/* The program has already been told if a driver has this address. */
	ret = bus_file_ioctl(&channel, I2C_SLAVE_FORCE, (void *)(unsigned long)address) ?:
		      bus_file_ioctl(&channel, request, argument);
	close(channel.fd);
	return ret;
}

/*
 * The kernel connects one channel at a time, so the selected ones are tried until a device
 * answers. Each of them also reaches the devices before the multiplexer.
 */
int route_to_kernel(const struct bus_file *bus, unsigned int address, unsigned long request,
		    void *argument)
{
	struct channels channels = mux_selected_channels(bus->number);
	int ret = channels.count ? -ENXIO : bus_file_ioctl(bus, request, argument);

	for (unsigned int i = 0; i < channels.count && ret < 0; i++)
		ret = ioctl_on_channel(channels.bus[i], address, request, argument);
	return ret;
}

/* Every selected panel gets the messages. Programs do that to initialise all at once. */
static int send_through_mux(const struct bus_file *bus, struct i2c_msg *messages,
			    unsigned int count)
{
	static atomic_flag has_warned;
	struct channels channels = mux_selected_channels(bus->number);
	struct i2c_rdwr_ioctl_data all = { messages, count };
	int result = -EREMOTEIO;

	if (!channels.count && !atomic_flag_test_and_set(&has_warned))
		syscall(SYS_write, STDERR_FILENO, no_channel, sizeof(no_channel) - 1);

	for (unsigned int i = 0; i < channels.count; i++) {
		struct panel *panel = panel_find(channels.bus[i], messages->addr);
		int ret = panel ? 0 : ioctl_on_channel(channels.bus[i], 0, I2C_RDWR, &all);

		if (panel)
			transfer_to_panel(panel, messages, count);
		if (result < 0)
			result = ret;
	}
	return result;
}

/* The messages are all for one emulated address. */
static int send_to_emulated(const struct bus_file *bus, struct i2c_msg *messages,
			    unsigned int count)
{
	struct panel *panel = panel_find(bus->number, messages->addr);
	struct mux *mux = mux_find(bus->number, messages->addr);

	if (panel)
		transfer_to_panel(panel, messages, count);
	else if (mux)
		mux_transfer(mux, messages, count);
	else
		return send_through_mux(bus, messages, count);
	return 0;
}

/* Consecutive messages for the kernel stay in one transfer, whatever their addresses. */
int route_messages(const struct bus_file *bus, struct i2c_msg *messages, unsigned int count)
{
	struct i2c_msg *end = messages + count, *next;

	for (struct i2c_msg *first = messages; first < end; first = next) {
		bool is_emulated = route_is_emulated(bus->number, first->addr);
		int ret;

		for (next = first + 1; next < end; next++)
			if (next->addr != first->addr &&
			    (is_emulated || route_is_emulated(bus->number, next->addr)))
				break;

		ret = is_emulated ?
			      send_to_emulated(bus, first, next - first) :
			      route_to_kernel(bus, 0, I2C_RDWR,
					      &(struct i2c_rdwr_ioctl_data){ first, next - first });
		if (ret < 0)
			return ret;
	}
	return 0;
}
