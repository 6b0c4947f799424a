# SPDX-License-Identifier: GPL-2.0-only
"""Measures both drivers, and prints the figures that docs/developers/performance.md draws on."""

from dataclasses import dataclass

from PIL import Image, ImageDraw, ImageFont

from ... import kernels, measure, other_drivers, scenes
from ...guest import Guest
from ...host import BUILD, say
from ...panel import Panel
from . import adapters, commands, cpu, existing, frame_rates, tuning, week
from .common import FRAMES, advantage, luma_clocks, luma_spi_us, plug, table


@dataclass
class Results:
    rates: frame_rates.Rates
    times: adapters.Times
    instructions: cpu.Counts
    spi: dict[str, measure.Run]
    sh1106: dict[str, measure.Run]
    i2c: dict[str, measure.Run]
    latency: tuple[float, float, float]


def run_scenes(panel: Panel) -> dict[str, measure.Run]:
    return {name: measure.run_scene(panel, name) for name in scenes.SCENES}


def examine(guest: Guest, ours: bool) -> Results:
    say(f"Measuring {'tinyoled' if ours else 'ssd130x'}")
    return Results(frame_rates.rates(guest, ours), adapters.times(guest, ours),
                   cpu.instructions(guest, ours), run_scenes(plug(guest, ours, spi=True)),
                   run_scenes(plug(guest, ours, chip="sh1106")), run_scenes(plug(guest, ours)),
                   # This is the last, because ssd130x hangs in its unbind afterwards.
                   measure.latency(plug(guest, ours)))


def report_bus_time(ours: Results, theirs: Results) -> None:
    floor = {name: measure.floor_bytes(run.frames) for name, run in ours.i2c.items()}
    table(["I2C, clocks a step", "tinyoled", "ssd130x", "floor", "budget", "SH1106: tinyoled",
           "SH1106: ssd130x"],
          *([name, run.clocks, theirs.i2c[name].clocks, 9 * floor[name], scenes.SCENES[name][1],
             ours.sh1106[name].clocks, theirs.sh1106[name].clocks]
            for name, run in ours.i2c.items()))
    for chip, runs in ("ssd1306", (ours.i2c, theirs.i2c)), ("sh1106", (ours.sh1106, theirs.sh1106)):
        clocks = ({name: run.clocks for name, run in side.items()} for side in runs)
        print(f"{chip}: {advantage(*clocks)}; luma.oled takes {luma_clocks(chip):,} clocks\n")
    table(["SPI at 10 MHz, µs a step", "tinyoled", "ssd130x", "floor"],
          *([name, run.wire_us, theirs.spi[name].wire_us, 0.8 * floor[name]]
            for name, run in ours.spi.items()))
    print(f"luma.oled takes {luma_spi_us('ssd1306'):.0f} µs\n")


def column_scroll_costs(guest: Guest) -> dict[str, tuple[float, float]]:
    """Clocks and ms a step."""
    panel = plug(guest, True, parameters=",refresh_ms=0,column_scroll")
    return {name: (measure.run_scene(panel, name).clocks, measure.mean_latency_ms(panel, name))
            for name in scenes.COLUMN_SCROLL_SCENES}


def refresh_clocks(guest: Guest) -> float:
    panel = plug(guest, True, parameters="")
    panel.record()
    guest.sleep(900)
    return panel.state()["clocks"] / 900


def vsync_loop(guest: Guest) -> tuple[float, float]:
    """Frames a second and per cent of a CPU, for a sprite that waits after each frame."""
    panel = plug(guest, True)
    panel.play([scenes.sprite(step, 0) for step in range(FRAMES)], 0, "vsync")
    elapsed, busy = measure.busy(panel, f"guest play vsync {panel.fb} /tmp/frames 1000 0")
    return 1000 / (elapsed / 1e9), 100 * busy / elapsed


def memory(guest: Guest) -> int:
    panel = plug(guest, True)
    guest.write(f"{panel.driver}/unbind", panel.name)
    trace = measure.Allocations(panel)
    guest.write(f"{panel.driver}/bind", panel.name)
    return measure.drivers_share(trace.stop()[1])


def chart(ours: Results, theirs: Results) -> None:
    font = ImageFont.truetype("DejaVuSans.ttf", 14)
    picture = Image.new("RGB", (800, 44 + 38 * len(ours.i2c)), "white")
    draw = ImageDraw.Draw(picture)
    draw.text((8, 8), "I2C clocks a step (shorter is better)", "black", font)
    for side, (label, colour, results) in enumerate([("ssd130x", "#909090", theirs),
                                                     ("tinyoled", "#0a66c2", ours)]):
        draw.text((560 + 100 * side, 8), f"■ {label}", colour, font)
        for row, (name, run) in enumerate(results.i2c.items()):
            top, end = 38 + 38 * row + 15 * side, 210 + run.clocks * 0.055
            if not side:
                draw.text((8, top + 6), name, "black", font)
            draw.rectangle((210, top, end, top + 13), colour)
            draw.text((end + 6, top - 1), f"{run.clocks:,.0f}", colour, font)
    picture.save(BUILD / "bench.png")


def main() -> None:
    with Guest(kernels.by_name("6.12")) as guest:
        ours = examine(guest, True)
        worst, pure = cpu.worst_instructions(guest), cpu.pure_instructions(guest)
        chained, scrolled = adapters.chain_savings(guest), column_scroll_costs(guest)
        refresh, held, paced = refresh_clocks(guest), memory(guest), vsync_loop(guest)
        guest.run("rmmod tinyoled")
        other_drivers.load_ssd130x(guest)
        theirs = examine(guest, False)
        print(f"\nLinux {guest.kernel.release}, 128x64, {measure.STEPS} steps a scene\n")

    frame_rates.report(ours.rates, theirs.rates)
    report_bus_time(ours, theirs)
    adapters.report(ours.times, theirs.times)
    table(*chained)
    table(["With column_scroll, 100 kHz", "clocks a step", "budget", "ms to the last byte"],
          *([name, clocks, scenes.COLUMN_SCROLL_SCENES[name][1], ms]
            for name, (clocks, ms) in scrolled.items()))
    print(f"Background refresh and status polls: {refresh:.0f} clocks a second, "
          f"{refresh / 1000:.2f}% of 100 kHz\n")

    table(["Sprite through mmap, 60 Hz, 100 kHz", "tinyoled", "ssd130x", "goal"],
          *([label, f"{a:.1f}", f"{b:.1f}", goal] for (label, goal), a, b in zip(
              [("delay from drawing to the display, median ms", 20), ("whole frames a second", 55),
               ("longest hold of the bus, ms", 12)], ours.latency, theirs.latency)))
    print(f"Sprite with FBIO_WAITFORVSYNC: {paced[0]:.0f} frames a second, {paced[1]:.1f}% of a "
          "CPU that runs 1,000 million instructions a second\n")
    cpu.report(ours.instructions, theirs.instructions, pure, worst)
    print(f"Memory that the driver holds for a panel: {held / 1024:.1f} KiB")
    existing.report()
    commands.report()
    week.report()
    tuning.report()
    chart(ours, theirs)
    print("The chart is build/bench.png")


if __name__ == "__main__":
    main()
