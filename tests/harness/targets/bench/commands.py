# SPDX-License-Identifier: GPL-2.0-only
"""What the `tinyoled` command costs to start and to keep running, in the guest's instructions."""

import statistics

from ... import kernels, measure, prepare, staging
from ...guest import Guest
from ...host import say
from ...panel import Panel
from .common import plug, table

# What `hostname -I` prints on a home network with IPv6.
ADDRESSES = ("192.168.1.23 2001:db8:85a3:8d3:1319:8a2e:370:7348 "
             "fd12:3456:789a:1:ba27:ebff:fe12:3456 \n")
LOG_LINE = b"Dec 24 12:00:00 raspberrypi systemd[1]: Started a service with a long name.\n"
RUNS = 3
# The command is as cheap as one can be, so that nearly all of the cost is tinyoled's.
THREE_PAGES = """
[overview]
show = name, address, cpu, temperature, memory, disk
[own]
disk = /tmp
value = Count=echo $$
show = uptime, time
[network]
graph = traffic
"""


def millions(panel: Panel, script: str) -> float:
    """All that the CPU does for a shell script, less the cost of an empty one."""
    def cost(text: str) -> int:
        return measure.busy(panel, staging.debian_command(panel.guest, text))[1]

    cost(script)  # This fills the file cache, and writes the bytecode that an install would have.
    return statistics.median(cost(script) - cost(":") for _ in range(RUNS)) / 1e6


def millions_a_second(panel: Panel, command: str) -> float:
    """The difference between two lengths of time leaves out the start, and the graphs' filling."""
    # A first start can wait for the host's disk until the timeout below.
    staging.in_debian(panel.guest, f"{command} --once")
    short, long = (millions(panel, f"timeout --preserve-status {seconds} {command}")
                   for seconds in (301, 421))
    return (long - short) / 120


def report() -> None:
    say("Measuring the commands")
    shares = staging.debian_shares(prepare.BUS_PROGRAMS)
    with staging.with_debian(Guest(kernels.by_name("6.12"), shares=shares)) as guest:
        staging.stage(guest)
        staging.add_network(guest)
        panel = plug(guest, True)
        guest.write("/tmp/addresses", ADDRESSES.encode())
        guest.write("/tmp/log", LOG_LINE * (10_000_000 // len(LOG_LINE)))
        guest.write("/tmp/pages.ini", THREE_PAGES)

        python = millions(panel, "python3 -c pass")
        run = millions(panel, "tinyoled run true")
        plain, three = (millions_a_second(panel, f"tinyoled stats {options}")
                        for options in ("", "--config pages.ini"))
        table(["Million instructions", "measured", "goal"],
              ["Python, doing nothing", python, "-"],
              ["`tinyoled run true`", f"{run:.0f}, or {run / python:.1f} times that", "3 times"],
              ["`say`, of three addresses", millions(panel, "cat addresses | tinyoled say"), 400],
              ["`say`, of 10 MB through a pipe", millions(panel, "cat log | tinyoled say"), 1000],
              ["`say --for 0`, to its end", millions(panel, "tinyoled say --for 0 Doorbell"), 400],
              ["`stats`, each second", f"{plain:.1f}", 5],
              ["`stats` with three pages, each second", f"{three:.1f}", 5])


if __name__ == "__main__":
    report()
