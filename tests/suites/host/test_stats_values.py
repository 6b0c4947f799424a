# SPDX-License-Identifier: GPL-2.0-only
"""Where the values of `tinyoled stats` come from, and what time does to the screen."""

import gc
import os
import shutil
import signal
import sys
import time
import uuid
from types import SimpleNamespace

import pytest

from harness.sandbox import write
from harness.simulated_screen import DAY_S, simulated_screen
from tinyoled import Problem
from tinyoled.hardware import buttons
from tinyoled.stats import config, jobs, loop, sources
from tinyoled.stats.screen import Screen
from tinyoled.system import processes, readings
from tinyoled.system.files import read_value


@pytest.fixture
def system(tmp_path, monkeypatch):
    """Stands in for /proc and /sys."""
    for module, name in (readings, "PROC"), (readings, "SYS"), (buttons, "SYS"):
        monkeypatch.setattr(module, name, tmp_path)
    return tmp_path


def values_of(screen):
    return [source.value() for source in screen.sources]


def texts_of(screen):
    screen.update()
    return [value.text for value in values_of(screen)]


def test_built_in_values(system):
    with simulated_screen(("show", "cpu,temp,ram,uptime,traffic,time,time12,date,disk"),
                          ("interface", "eth9"), start="13:05:00") as simulated:
        assert texts_of(simulated.screen)[:6] == ["--"] * 6

        counters = "class/net/eth9/statistics"
        write(system, {"stat": "cpu  100 0 100 700 100 0 0 0 0 0\n",
                       f"{counters}/rx_bytes": "500\n", f"{counters}/tx_bytes": "0\n"})
        simulated.screen.update()
        simulated.seconds += 2
        write(system, {
            "stat": "cpu  120 0 105 765 110 0 0 0 20 0\n", "uptime": "273900.5 1.0\n",
            "meminfo": "MemTotal:  1000 kB\nMemFree:  100 kB\nMemAvailable:  600 kB\n",
            f"{counters}/rx_bytes": "2400500\n", f"{counters}/tx_bytes": "68000\n",
            "class/thermal/thermal_zone0/type": "battery\n",
            "class/thermal/thermal_zone0/temp": "9\n",
            "class/thermal/thermal_zone1/type": "cpu-thermal\n",
            "class/thermal/thermal_zone1/temp": "48312\n"})
        *texts, percent = texts_of(simulated.screen)
        assert texts == ["25%", "48°C", "40%", "3d 4h", "1.2MB/s", "34kB/s", "13:05", "1:05",
                         "Sun 21 Jun"]
        disk = shutil.disk_usage("/")
        assert int(percent[:-1]) == pytest.approx(100 * disk.used / (disk.used + disk.free), abs=1)

        simulated.seconds += 2
        write(system, {f"{counters}/rx_bytes": "7\n"})  # The interface has been restarted.
        assert texts_of(simulated.screen)[4:6] == ["--", "0.0kB/s"]

    with simulated_screen(("show", "temperature"), ("fahrenheit", "")) as simulated:
        assert texts_of(simulated.screen) == ["119°F"]


@pytest.mark.parametrize("text, number", [
    ("temp=48.3'C", 48.3), ("-5 °C", -5), ("12,345 ads", 12345), ("21,5", 21.5), ("up", None)])
def test_the_number_in_a_text(text, number):
    assert sources.number_in(text) == number


def read_once(*options):
    screen = Screen(config.settings_from(None, [("show", "time"), *options]), (128, 64))
    try:
        loop.take_first_readings(screen, wait_for_jobs=True)
    finally:
        jobs.stop_all(screen.jobs(), patience_s=60)
    return values_of(screen)[1:]


@pytest.mark.parametrize("command, text, bar", [
    ("printf 'a\\nb\\nc\\n' | wc -l", "3", None), ("echo; echo '  63% '; echo more", "63%", 63),
    (r"printf '\033[31mred\033[0m\t\033]0;title\a\0$(x) %%s {0}\r\n'", "red $(x) %s {0}", None),
    (r"printf 'caf\351'", "caf\N{REPLACEMENT CHARACTER}", None), ("cat; echo done", "done", None),
    ("printf %0999d 0", "0" * 100, None), ("yes | head -n 1", "y", None)])
def test_a_commands_output_is_only_text(command, text, bar, capsys):
    value, = read_once(("value", f"Label={command}"))
    assert (value.label, value.text, value.bar) == ("Label", text, bar)
    assert not capsys.readouterr().err


@pytest.fixture
def sleeper():
    """A command that would run for long, and that no other test has."""
    return f"sleep 600.{uuid.uuid4().int % 10**12}"


def running(sleeper):
    return [process for process in processes.all_processes()
            if read_value(process / "cmdline") == sleeper.replace(" ", "\0")]


@pytest.mark.parametrize("command, text, cause", [
    ("echo 5; exit 3", "--", "exit status is 3"), ("no-such-program", "--", "not found"),
    ("true", "--", "printed nothing"), ("{0} & yes", "--", "more than 64 kB"),
    ("{0} & yes >&2", "--", "more than 64 kB"), ("echo 5; {0}", "--", "took more than"),
    ("trap '' TERM; timeout 999 {0}", "--", "took more than"),
    ("while echo 1; do sleep 0.1; done", "--", "took more than"),
    ("echo 5; {0} &", "5", ""),
    ("(setsid sh -c 'setsid {0} & {0}' &); sleep 0.1; echo 5", "5", "")])
def test_a_bad_command_leaves_nothing_behind(command, text, cause, sleeper, monkeypatch, capsys):
    if "took" in cause:
        monkeypatch.setattr(jobs, "TIMEOUT_S", 0.5)
    value, = read_once(("value", "X=" + command.format(sleeper)))
    said = capsys.readouterr().err
    assert value.text == text and cause in said and bool(said) == bool(cause)
    assert not running(sleeper)


def wait_for(is_done):
    deadline = time.monotonic() + 60
    while not is_done():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_hanging_command_stalls_nothing_and_ends_with_the_screen(preview, sleeper, number):
    runs = preview.folder / "runs"
    runs.touch()
    with preview.running("stats", "--show", "cpu", "--value", f"Slow=setsid {sleeper} & {sleeper}",
                         "--value", f"Quick=echo >> {runs}; wc -l < {runs}",
                         "--value-interval", 0.1) as stats:
        wait_for(lambda: len(running(sleeper)) == 2)
        hanging = running(sleeper)
        first = preview.wait_for(lambda picture: True)
        preview.wait_for(lambda picture: picture != first and runs.stat().st_size > 3)
        assert running(sleeper) == hanging
        stats.send_signal(number)
        stats.wait(60)
    wait_for(lambda: not running(sleeper))


def test_disks(tmp_path, monkeypatch, capsys):
    write(tmp_path, {"data/file": ""})
    (tmp_path / "unmounted").mkdir()
    values = read_once(("directory", str(tmp_path)), ("disk", "data"), ("disk", "NAS=unmounted"),
                       ("disk", f"{tmp_path}/a=b"))
    assert [value.label for value in values] == ["data", "NAS", "a=b"]
    assert values[0].bar == pytest.approx(readings.disk_in_use(str(tmp_path)), abs=1)
    assert [value.text for value in values[1:]] == ["--", "--"]
    assert "no disk is mounted on unmounted" in capsys.readouterr().err

    # This is how a network disk behaves when its server has gone.
    monkeypatch.setattr(os, "statvfs", lambda path: time.sleep(600))
    monkeypatch.setattr(jobs, "TIMEOUT_S", 0.5)
    assert read_once(("disk", "/"))[0].text == "--"


def test_a_graph_has_one_reading_for_each_run(tmp_path):
    with simulated_screen(("show", "time"), ("directory", str(tmp_path)), ("graph", "count"),
                          ("value", "Count=echo >> runs; wc -l < runs")) as simulated:
        simulated.run_for(35)
        assert list(values_of(simulated.screen)[1].graph) == [1, 2, 3, 4]


THREE_PAGES = [("show", "name"), *[("title", f"Line {number}") for number in range(20)]]


def pages_seen(simulated, times):
    return [simulated.run_for(seconds) and simulated.screen.page for seconds in times]


@pytest.mark.parametrize("options, pages", [
    ([], [0, 1, 2, 0]), ([("interval", "3600")], [0, 1, 2, 0]),
    ([("page-time", "8")], [0, 0, 1, 1]), ([("page-time", "0")], [0, 0, 0, 0])])
def test_pages_turn_by_themselves(options, pages):
    with simulated_screen(*THREE_PAGES, *options) as simulated:
        assert pages_seen(simulated, [2, 4, 4, 4]) == pages


def test_the_layout_moves_every_minute():
    with simulated_screen(("show", "name")) as simulated:
        first, same, moved = (simulated.run_for(seconds) for seconds in (1, 55, 10))
        assert first == same != moved


def test_the_clock_changes_on_the_minute_whatever_the_interval():
    with simulated_screen(("show", "time"), ("interval", "3600"), start="12:00:30") as simulated:
        first, same, later = (simulated.run_for(seconds) for seconds in (1, 28.9, 0.2))
        assert first == same != later


def lit_after(simulated, *times):
    return [bool(simulated.run_for(seconds).getbbox()) for seconds in times]


def test_the_night():
    with simulated_screen(("show", "name"), ("night", "23:00-7"), ("interval", "3600"),
                          start="22:50:10") as simulated:
        assert lit_after(simulated, 589, 2, 3600) == [True, False, False]
        simulated.loop.press(1)
        assert lit_after(simulated, 59, 2) == [True, False]
        assert lit_after(simulated, 7 * 3600 - 63, 2, 3600) == [False, True, True]


def test_sleep_and_the_button(tmp_path):
    with simulated_screen(*THREE_PAGES, ("sleep", "30"), ("page-time", "0"),
                          ("value", f"Runs=echo >> {tmp_path}/runs; echo 1")) as simulated:
        simulated.run_for(20)
        simulated.loop.press(1)
        assert lit_after(simulated, 29) == [True] and simulated.screen.page == 1
        assert lit_after(simulated, 2) == [False]
        runs = (tmp_path / "runs").read_text()
        assert lit_after(simulated, 600) == [False] and (tmp_path / "runs").read_text() == runs

        for pages, page in (1, 0), (1, 1), (-1, 0), (-1, 2):
            simulated.loop.press(pages)
            assert lit_after(simulated, 1) == [True] and simulated.screen.page == page
        assert (tmp_path / "runs").read_text() != runs


def test_memory_and_files_stay_flat_for_a_week():
    """`make bench` does this with the usual intervals."""
    def in_use():
        gc.collect()
        return sys.getallocatedblocks(), len(os.listdir("/proc/self/fd"))

    with simulated_screen(("value", "Changing=date +%N"), ("graph", "changing"), ("graph", "cpu"),
                          ("interval", "300"), ("page-time", "300"),
                          ("value-interval", "1800")) as simulated:
        simulated.run_for(3.5 * DAY_S)
        blocks, files = in_use()
        simulated.run_for(3.5 * DAY_S)
        assert in_use()[0] - blocks < 1000 and in_use()[1] == files


def test_a_bouncing_contact_is_one_press():
    edges = [("falling", 0), ("rising", 1), ("falling", 3), ("rising", 200), ("falling", 201),
             ("rising", 205), ("falling", 300), ("rising", 400)]
    events = iter((edge, (1000 + ms) * 10**6) for edge, ms in edges)
    gpio = SimpleNamespace(read_event=lambda: next(events))
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "periphery", SimpleNamespace(GPIO=lambda *_, **__: gpio))
        patch.setattr(buttons, "node_of", lambda line: "")
        button = buttons.Button(buttons.Line("", 17))
    assert [ms for _, ms in edges if button.was_pressed()] == [0, 300]


def test_the_names_of_buttons():
    assert buttons.lines_of(["17", "GPIO17", "gpiochip2:5", "adafruit-bonnet:A", "nanohat-oled:k2",
                             "waveshare-1.3-hat:left"]) == [
        ("", 17, 0, 1), ("gpiochip2", 5, 0, 1), ("", 5, 0, -1), ("", 2, 1, 1)]
    assert len(buttons.lines_of(["adafruit-bonnet"])) == 7
    with pytest.raises(Problem, match="no button c, only up, down"):
        buttons.lines_of(["adafruit-bonnet:c"])


@pytest.mark.parametrize("compatible, pins", [
    ("brcm,bcm2711-gpio", {"brcm,pins": "\0\0\0\2\0\0\0\3"}),
    ("raspberrypi,rp1-gpio", {"pins": "gpio2\0gpio3\0"}),
    ("raspberrypi,rp1-gpio", {"pin_scl/pins": "gpio3\0"})])
def test_a_pin_of_the_i2c_bus_is_no_button(system, compatible, pins):
    node, bus = "bus/gpio/devices/gpiochip4/of_node", "bus/platform/devices/fe804000.i2c"
    write(system, {"bus/gpio/devices/gpiochip0/of_node/compatible": "brcm,brcmstb-gpio\0",
                   f"{node}/compatible": f"{compatible}\0", f"{node}/i2c1/phandle": "\0\0\0\7",
                   **{f"{node}/i2c1/{name}": value for name, value in pins.items()},
                   f"{bus}/of_node/pinctrl-0": "\0\0\0\7"})
    scl = buttons.Line("", 3)
    assert buttons.chip_of(scl) == "gpiochip4" and not buttons.device_using(scl)
    write(system, {f"{bus}/driver/bind": ""})
    assert buttons.device_using(scl) == "fe804000.i2c"
    assert not buttons.device_using(buttons.Line("", 17))
