# SPDX-License-Identifier: GPL-2.0-only
"""`tinyoled doctor`: finds out why a panel is dark. Each finding is a cause and its fix."""

from __future__ import annotations

import os
import re
from pathlib import Path
from typing import Iterator

from ..boot import kernel, validate
from ..boot.pi import PiBootConfig
from ..live import running
from ..problem import Finding, Problem
from ..system import activity, devices, headers, processes, screens, units
from ..system.devices import Device, all_panels, answering_addresses, device_answers
from ..system.files import command_output
from .arguments import Subparsers, add_command
from .missing import diagnose_missing_device, diagnose_missing_panel, missing_panels

# A multiplexer may also have 0x76 or 0x77, but there a BME280 sensor is far more likely.
LIKELY_MULTIPLEXERS = range(0x70, 0x76)


def set_command(panel: Device) -> str:
    if len(all_panels()) > 1:
        return f"sudo tinyoled set --panel {panel.label or panel.name}"
    return "sudo tinyoled set"


def diagnose_refusal(panel: Device) -> Finding:
    """Quote the driver's message about a setting that it refused."""
    return (f"The driver refused its settings: {panel.last_complaint()}",
            f"Correct that with '{set_command(panel)}'.")


def diagnose_unbound(panel: Device) -> Finding:
    """Explain why no driver is bound to a panel that the kernel knows of."""
    if Path("/sys/bus", panel.bus, "drivers/tinyoled").exists():
        return diagnose_refusal(panel)
    if command_output("modinfo", "-n", "tinyoled"):
        return "The module is not loaded.", "sudo modprobe tinyoled"
    release = os.uname().release
    fix = "sudo dkms autoinstall && sudo modprobe tinyoled"
    try:
        kernel.check_can_build_for(release, PiBootConfig.find())
        if not headers.are_installed(release):
            fix = f"sudo apt install {headers.package_for(release)} && {fix}"
    except Problem as problem:
        fix = str(problem)
    return f"The module is not built for this kernel, {release}.", fix


def diagnose_other_driver(panel: Device) -> Finding:
    cause, other_way = f"Another driver, {panel.driver}, has it", "in place of the stock one."
    if not command_output("modinfo", "-n", "tinyoled"):
        return f"{cause}.", f"Install tinyoled and reboot, or use dtoverlay=tinyoled {other_way}"
    return (f"{cause}, although tinyoled is installed. It was loaded first, perhaps from an "
            "initramfs that is older than the install.",
            f"sudo update-initramfs -u -k all, and reboot. Or use dtoverlay=tinyoled {other_way}")


def channel_parameters(multiplexer: int, channel: int) -> str:
    """Return the parameters for a panel behind a multiplexer. Its address is 0x70 by default."""
    address = "" if multiplexer == 0x70 else f"mux={multiplexer:#x} "
    return f"{address}channel={channel}"


def diagnose_channel(panel: Device) -> Finding | None:
    """Look for a silent panel on a multiplexer's free channels, or for such a multiplexer."""
    (bus, address), behind = panel.i2c_address(), panel.multiplexer()
    cause = f"No answer at address {address:#x}"
    if behind:
        mux = Device.on_i2c(behind.bus, behind.address)
        for channel, number in mux.channels().items():
            if answering_addresses(number, [address]):
                return (f"{cause} on channel {behind.channel}, but something answers on channel "
                        f"{channel}.", f"{set_command(panel)} channel={channel}, and reboot.")
    elif found := answering_addresses(bus, LIKELY_MULTIPLEXERS):
        words = channel_parameters(found[0], 0)
        return (f"{cause}, but something answers at {found[0]:#x}, as a multiplexer does.",
                f"If the panel is behind one, give its channel, as in: {set_command(panel)} "
                f"{words}, and reboot. Otherwise check VCC, GND, SDA and SCL.")
    return None


def diagnose_no_answer(panel: Device) -> Finding:
    """Explain why an I2C panel does not answer. It may be at the other of the two addresses."""
    bus, address = panel.i2c_address()
    cause, other = f"No answer at address {address:#x}", f"{address ^ 1:#x}"
    wires = ("Check VCC, GND, SDA and SCL. If the panel has a reset pin, wire it and give "
             f"'{set_command(panel)}' its reset_pin.")
    try:
        if device_answers(bus, address ^ 1):
            return (f"{cause}, but something answers at {other}.",
                    f"{set_command(panel)} address={other}")
        cause += f", nor at {other}."
    except OSError as error:
        why = "that needs sudo" if os.geteuid() else error.strerror
        cause += f". {other} was not tried: {why}."
    return diagnose_channel(panel) or (cause, wires)


def diagnose_off(panel: Device, ways: list[str]) -> Finding:
    cause = f"It is dark: {activity.describe_causes(ways)}."
    if ways == [devices.IDLE]:
        return cause, f"echo 0 | sudo tee {panel.path}/idle_off"
    return cause, f"sudo tinyoled on --panel {panel.name}"


def diagnose_panel(panel: Device) -> Finding | None:
    """Return the most likely reason why a panel is dark, or None if it looks fine."""
    if not panel.driver:
        return diagnose_unbound(panel)
    if panel.driver != "tinyoled":
        return diagnose_other_driver(panel)

    state = panel.value("state")
    if state == "refused":
        return diagnose_refusal(panel)
    if state == "unreachable" and panel.bus == "i2c":
        return diagnose_no_answer(panel)
    if state == "unreachable":
        return "Transfers to it fail.", "See sudo dmesg for the controller's error."
    if ways := panel.ways_off():
        return diagnose_off(panel, ways)
    sh1107_hint = f"{panel.name}: .*status.* SH1107"
    if panel.value("chip") == "sh1106" and re.search(sh1107_hint, command_output("dmesg")):
        return ("It is driven as an SH1106, but answers as an SH1107 does.",
                f"If the picture is wrong: {set_command(panel)} chip=sh1107, or let 'sudo tinyoled "
                "tune' find its size too.")
    return None


def no_fault_message(panel: Device) -> str:
    caveats = {"spi": " SPI gives no sign of wrong wiring, so check that too.",
               "platform": " A parallel bus gives no sign of wrong wiring, so check that too, and "
               "that the panel's BS jumpers choose this bus."}
    state = ("It is black until something draws: try 'tinyoled test'." if activity.is_black(panel)
             else "The driver has switched it on.")
    return f"No fault found. {state}{caveats.get(panel.bus, '')}"


def notes_on_the_first_card(panel: Device) -> Iterator[str]:
    """Yield the cure if a program that is meant for another screen can get the panel, or has."""
    ours, others = panel.drm_minor(), screens.other_cards()
    if not ours or not others:
        return
    cure = indented([f"KMSXX_DEVICE=/dev/dri/card{others[0]} "
                     f"SDL_KMSDRM_DEVICE_INDEX={others[0]} PROGRAM ..."])
    # The numbers are compared as text, as kms++ does.
    if ours < min(others) or "desktop" in running.params_of(panel):
        yield ("Programs that take the first card, such as picamera2's preview and games, may get "
               f"the panel instead of your other screen. Start them as:{cure}")
    elif panel.value("client") == "kms":
        yield f"If that program was meant for your other screen, start it as:{cure}"


def notes_on_a_multiplexer(panel: Device) -> Iterator[str]:
    """Behind a multiplexer that is not set up, a panel works while its channel stays selected."""
    if found := answering_addresses(panel.i2c_address()[0], LIKELY_MULTIPLEXERS):
        address = found[0]
        yield (f"Something answers at {address:#x}, as a multiplexer does. If displays are behind "
               "it, only one of them can work. Give each its channel, and reboot:" + indented(
                   [f"{set_command(panel)} {channel_parameters(address, 0)}",
                    f"sudo tinyoled setup --add {channel_parameters(address, 1)}"]))


def notes_on_other_programs(panel: Device) -> Iterator[str]:
    """Yield a note about each kind of program that might be hiding or spoiling the picture."""
    if panel.value("client") == "kms":
        card = f"/dev/dri/card{panel.drm_minor()}"
        names = list(map(processes.describe, processes.processes_with_open(card)))
        yield (f"A program has taken the panel through {card}. What is written to the framebuffer "
               "shows only when that program ends. The card is open in:"
               + indented(names or ["a program of another user; sudo tinyoled doctor names it"]))
    elif panel.driver == "tinyoled" and (names := activity.programs(panel)):
        yield "These draw on it:" + indented(names)
    yield from notes_on_the_first_card(panel)
    if panel.bus != "i2c" or panel.driver != "tinyoled":
        return

    # Behind a multiplexer, programs open the bus before it, and switch it themselves.
    behind = panel.multiplexer()
    bus = f"/dev/i2c-{behind.bus if behind else panel.i2c_address()[0]}"
    if not behind and os.path.exists(bus) and panel.value("state") != "unreachable":
        yield from notes_on_a_multiplexer(panel)
    if (pin := panel.reset_pin()) is not None:
        yield (f"The driver holds GPIO {pin}, as the reset pin. A program that wants that pin too "
               "fails as busy, also under tinyoled run. To leave the pin to such a program, run "
               "this, and reboot:" + indented([f"{set_command(panel)} reset_pin="]))
    yield from units.notes_on_services(bus)
    names = [processes.describe(process) for process in processes.bypassing_driver(bus)
             if not units.service_of(process)]
    if names:
        yield (f"These programs have the panel's bus, {bus}, open. If one of them draws on the "
               "panel, start it as: tinyoled run PROGRAM ..." + indented(names))
    elif os.geteuid() and os.path.exists(bus):
        yield f"Without sudo, this cannot see whether other users' programs have {bus} open."


def indented(lines: list[str]) -> str:
    return "".join(f"\n    {line}" for line in lines)


def diagnose_empty_fb0(boot: PiBootConfig) -> Finding | None:
    """Report a config.txt line that keeps fb0 empty, which leaves no screen with a text console."""
    reserved = screens.reserved_numbers()
    if not reserved or (screens.FRAMEBUFFERS / "fb0").exists():
        return None
    cause = (f"A dtparam=drm_fb{reserved[0]}_... line keeps fb0 free, and no screen has taken it. "
             "The text console shows only on fb0.")
    if boot.reserves_fb_numbers():
        return cause, ("Remove that line from config.txt, or make it name the screen that you "
                       "have, as in dtparam=drm_fb0_rp1_dsi0. Then reboot.")
    return cause, "An earlier tinyoled wrote that line: sudo tinyoled setup --update, and reboot."


def run_checks() -> int:
    """Print the findings, and return the exit status: 1 if there are any, and otherwise 0."""
    boot = PiBootConfig.find()
    panels = all_panels()
    general = list(validate.findings(boot)) if boot else []
    # A wrong line explains a missing panel by itself.
    missing = {} if general else missing_panels(panels)
    if not general and not panels and not missing:
        general = [diagnose_missing_device()]
    if boot:
        for warning in validate.warnings(boot):
            print(f"Warning: {warning}")
    if boot and (empty_fb0 := diagnose_empty_fb0(boot)):
        if screens.other_screens():
            general.append(empty_fb0)
        else:
            print(f"Warning: {empty_fb0[0]} That matters once a screen is connected.\n"
                  f"  Fix: {empty_fb0[1]}")
    for cause, fix in general:
        print(f"{cause}\n  Fix: {fix}")

    for name, overlay in missing.items():
        cause, fix = diagnose_missing_panel(name, overlay)
        print(f"{name}: {cause}\n  Fix: {fix}")

    findings = list(map(diagnose_panel, panels))
    for panel, finding in zip(panels, findings):
        print(f"{panel.title}: "
              + (f"{finding[0]}\n  Fix: {finding[1]}" if finding else no_fault_message(panel)))
        for note in notes_on_other_programs(panel):
            print(f"  Note: {note}")
    return int(any([*general, *missing, *findings]))


def add_parsers(commands: Subparsers) -> None:
    add_command(commands, "doctor", "find out why a panel is dark", lambda args: run_checks())
