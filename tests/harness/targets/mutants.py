# SPDX-License-Identifier: GPL-2.0-only
"""`make mutants`: breaks the driver in a copy of the tree, and expects the tests to notice."""

import re
import shutil
import subprocess
import sys
from typing import NamedTuple

from ..host import BUILD, TOP, run


class Mutant(NamedTuple):
    name: str
    file: str
    pattern: str
    replacement: str
    tests: str  # as for pytest's -k
    kernel: str = "6.12"


MUTANTS = [
    Mutant("bit order", "picture/convert_words.c", r"pixels \+ y \*", "pixels + (7 - y) *",
           "basics"),
    Mutant("threshold off by one", "picture/convert.c", "-threshold &", "(1 - threshold) &",
           "conversion_changes"),
    Mutant("window end", "chip/send.c", "w.x1, w.x2\\);", "w.x1, w.x2 + 1);", "basics"),
    Mutant("no resynchronisation", "chip/registers.c", r"PARAMETERS\s+7", "PARAMETERS 1",
           "longest_commands"),
    Mutant("error forgotten", "panel/worker.c", r"\ttinyoled_hw_invalidate\(&.*\n", "",
           "lost_switch_off or silent_reset"),
    Mutant("lit before RAM is filled", "panel/commit.c",
           r"ret = recover_from\(hw, send_snapshot\(hw\)\)",
           "ret = tinyoled_chip_display_on(chip) ?: send_snapshot(hw)", "basics"),
    Mutant("pump left on", "chip/chip.c", r"queue_sequence\(.*, &chip->cfg->type->pump_off\);",
           "{ }", "basics"),
    Mutant("RAM trusted after a marquee", "chip/chip.c", r"\t\tinvalidate_ram\(chip\);\n(?=\t\t)",
           "", "test_marquee"),
    Mutant("3-wire padded with 0", "bus/spi.c", ": NOP_COMMAND", ": 0", "buses"),
    Mutant("no wait for a whole picture", "fbdev/flush.c", r"COALESCE_MS\s+32", "COALESCE_MS 0",
           "scroll_in_pieces"),
    Mutant("flips not paced", "kms/kms.c", r"\tif \(paced\)\n.*\n", "", "flips_wait"),
    Mutant("worker runs after stop", "panel/worker.c", r"\tif \(worker->running\)\n\t", "",
           "test_shutdown"),
    Mutant("other screens blank it", "compat.h", "return false", "return true", "another_screen"),
    Mutant("snapshot without the lock", "panel/snapshot.c",
           r"(?s)\tmutex_lock\(&requested->lock\);\n(.*)\tmutex_unlock\(&requested->lock\);\n",
           r"\1", "basics", "debug"),
    Mutant("pages stay writable", "fbdev/mmap.c", r"\tunmap_mapping_range.*\n", "", "second_node"),
    Mutant("fbdev draws over KMS", "scanout/scanout.c", r"KMS && scanout->has_master",
           "KMS && false", "hand_over"),
    Mutant("vblank timer never stops", "kms/vblank.c", "enabled, false", "enabled, true",
           "wakes_nobody"),
    Mutant("the console waits to pan", "fbdev/fbdev.c", r"object_is_on_stack\(var\)", "var",
           "holds_up_nobody"),
    Mutant("status line scrolls", "plan/start_line.c", r"COLUMNS\s+16", "COLUMNS 132",
           "status_line"),
    Mutant("cleared frame not held", "fbdev/flush.c", r"HOLD_MS\s+44", "HOLD_MS 0",
           "does_not_blink"),
    Mutant("unsent RAM trusted", "chip/send.c", r"pages \|= GENMASK\(w->", "pages &= GENMASK(w->",
           "behind_a_refused"),
    Mutant("reset missed after an error", "chip/chip.c", r"!ram_is_intact \|\| ", "",
           "from_a_brown_out"),
    Mutant("large windows not addressed", "plan/windows.c", r"WINDOW\s+64", "WINDOW 2000",
           "lost_byte"),
    Mutant("one read decides", "chip/detect.c", r"ATTEMPTS\s+4", "ATTEMPTS 1", "does_not_hide_it"),
    Mutant("cost never learnt", "panel/commit.c", r"\ttinyoled_bus_update_cost\(hw.*\n", "",
           "cost_of_a_transfer"),
    Mutant("column scroll not waited for", "chip/column_scroll.c", r"\(2 \* USEC", "(1 * USEC",
           "column_scroll"),
    Mutant("strobe not waited for", "bus/parallel.c", r"cycle_ns / 2", "cycle_ns / 20",
           "call_takes_no_time"),
    Mutant("lower bank not refreshed", "chip/chip.c", r"chip->cfg->type->banks \* ", "",
           "sh1107"),
    Mutant("D/C not held during a transfer", "bus/spi.c",
           r"(\tret = send_buffer.*\n)(\tmutex_unlock.*\n)", r"\2\1", "share_dc"),
    Mutant("shared reset pulsed", "bus/shared_gpio.h", r"users\) > 1", "users) > 9",
           "shared_reset"),
    Mutant("rows not clipped", "fbdev/draw.c", r"\t\*height = min.*\n", "", "console_fonts"),
    Mutant("a console's blank never ends", "fbdev/blank.c", r"!fbdev->blanked_by_console", "true",
           "has_left"),
    Mutant("unload does not wait", "module.c", r"tinyoled_fbdev_exit\(\);", "", "unload_while"),
    Mutant("pins not polled", "fbdev/mmap.c", r"> 1 \+ compat", "> 9999 + compat", "a_device_puts"),
    Mutant("refresh ignores the pace", "panel/monitor.c", r"-gap_ns > ", "S64_MAX - 1 > ",
           "costs_a_paced_client"),
    Mutant("only quick clients are paced", "panel/monitor.c", r"cfg->refresh_ms / 16", "100",
           "slow_paced_client"),
    Mutant("refresh never late", "panel/monitor.c", r"refresh_ms / 8", "refresh_ms * 8",
           "leaves_no_gap"),
    Mutant("every sample must match", "chip/detect.c", r"NEEDED\s+2", "NEEDED 3", "lost_unseen"),
    Mutant("refresh before any drawing", "panel/commit.c", r"ON \|\| !hw->client_has_drawn", "ON",
           "before_drawing"),
    Mutant("chains on an ideal bus", "chip/chip.c", r" && chip->bus->cost.can_join", "",
           "test_no_chains"),
    Mutant("chains cannot be switched off", "chip/chip.c", r"frames\[0\].chain_writes && ", "",
           "test_no_chains"),
    Mutant("narrow range kept in page mode", "chip/registers.c", r"if \(for_chain\)", "if (false)",
           "after_a_narrow_window"),
    Mutant("held windows trusted", "chip/send.c", r"\|= held_pages", "|= held_pages & 0",
           "a_refused_chain"),
    Mutant("lone nibble trusted", "plan/windows.c", r"\(last.x1 \^ next.x1\) \| ", "",
           "neither_reading"),
    Mutant("display-on hides a reset", "panel/monitor.c",
           r"repeat_pump\(chip, false\)", "repeat_pump(chip, true)", "reset_at_every_transfer"),
    Mutant("progress does not count", "panel/commit.c", r"< invalid_pages", "> 99 + invalid_pages",
           "do_not_add_up"),
    Mutant("each panel finds the bus stuck", "bus/i2c.c", r"STUCK_AFTER\s+3", "STUCK_AFTER 99",
           "stuck_bus"),
    Mutant("cost follows the clock", "bus/bus.c", r"timing\.at_full_clock", "timing.now",
           "moves_with_the_load"),
    Mutant("first card taken", "probe/card.c", r"index >= FIRST_CARD", "index >= 0",
           "low_numbers"),
]


def pytest_in_copy(kernel: str, arguments: list[str],
                   mutant: Mutant | None = None) -> subprocess.CompletedProcess[str]:
    copy = BUILD / "mutant"
    for name in run("git", "ls-files", cwd=TOP).splitlines():
        text = (TOP / name).read_bytes()
        if mutant and name == f"drivers/tinyoled/{mutant.file}":
            text, count = re.subn(mutant.pattern.encode(), mutant.replacement.encode(), text)
            if count != 1:
                sys.exit(f"{mutant.name}: its pattern matches {count} times")
        if not (copy / name).exists() or (copy / name).read_bytes() != text:
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            (copy / name).write_bytes(text)
            shutil.copymode(TOP / name, copy / name)

    # A mutant that does not compile proves nothing.
    run(sys.executable, "-m", "harness.prepare", kernel, cwd=copy / "tests")
    return subprocess.run([sys.executable, "-m", "pytest", "-qx", "--kernel", kernel, *arguments],
                          cwd=copy, text=True, capture_output=True)


def caught_by(mutant: Mutant) -> str:
    """The first test that fails, or ''."""
    output = pytest_in_copy(mutant.kernel, ["-k", mutant.tests, "tests/suites/qemu"], mutant).stdout
    found = re.search(r"^(?:FAILED|ERROR) (\S+::\w+(?:\[.*?\])?)", output, re.M)
    return found[1] if found else ""


def main() -> int:
    shutil.rmtree(BUILD / "mutant", ignore_errors=True)
    catchers: dict[str, set[str]] = {}
    survivors = 0
    for mutant in MUTANTS:
        if sys.argv[1:] and mutant.name not in sys.argv:
            continue
        test = caught_by(mutant)
        print(f"{mutant.name:32}{test.split('::')[-1] or 'SURVIVED'}", flush=True)
        survivors += not test
        if test:
            catchers.setdefault(mutant.kernel, set()).add(test)

    # A test that fails anyway has caught nothing.
    for kernel, tests in catchers.items():
        control = pytest_in_copy(kernel, sorted(tests))
        if control.returncode:
            sys.exit(f"Without any mutant:\n{control.stdout}{control.stderr}")
    return survivors


if __name__ == "__main__":
    sys.exit(main())
