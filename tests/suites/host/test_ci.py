# SPDX-License-Identifier: GPL-2.0-only
"""What .ci/run runs and what it says last, with a stand-in for make."""

import os
import subprocess

import pytest

from harness.host import TOP

NAMED = "FAILED qemu/test_a.py::test_one - assert 0\nERROR host/test_b.py::test_two\n"
UNNAMED = "No test is named, so the step was stopped or failed before its tests.\n"


def ci(folder, script):
    (folder / "make").write_text(f'#!/bin/sh\necho "making $1"\n{script}')
    (folder / "make").chmod(0o755)
    return subprocess.run([TOP / ".ci/run"], env={"PATH": f"{folder}:{os.environ['PATH']}"},
                          text=True, capture_output=True)


@pytest.mark.parametrize("step, failure, last", [
    ("test", f"printf '{NAMED}'; seq 500; exit 2", NAMED), ("lint", "exit 2", UNNAMED),
    ("test-debug-short", "kill $PPID; exec sleep 600", UNNAMED)],
    ids=["tests", "before any test", "stopped"])
def test_the_last_lines_name_the_step_and_the_tests(tmp_path, step, failure, last):
    done = ci(tmp_path, f'if [ "$1" = {step} ]; then {failure}; fi')
    heading, _, rest = done.stdout.rpartition("\n\n")[2].partition("\n")
    assert done.returncode and heading.startswith(f"CI failed in 'make {step}'") and rest == last


def test_success_runs_every_step_and_reports_nothing(tmp_path):
    done = ci(tmp_path, "")
    assert done.returncode == 0
    assert done.stdout.replace("making ", "").split() == [
        "ci-packages", "lint", "test-quick", "test", "test-debug-short"]


def test_the_debug_kernel_is_built_during_the_other_steps_and_ends_with_them(tmp_path):
    done = ci(tmp_path, f"""cd {tmp_path}
        case $1 in
        debug-kernel) flock compiler sh -c 'touch started; sleep 600' & wait ;;
        lint) timeout 60 sh -c 'until [ -e started ]; do sleep 0.1; done'; exit 2 ;;
        esac""")
    assert done.returncode and (tmp_path / "started").exists()
    subprocess.run(["flock", "--wait", "60", tmp_path / "compiler", "true"], check=True)
