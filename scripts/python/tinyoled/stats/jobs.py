# SPDX-License-Identifier: GPL-2.0-only
"""
Takes readings that can hang, each in a child process: the owner's commands, and their disks.

The child adopts every process that a command leaves behind, and kills them all before it ends. It
does that too when the status screen ends, even by a kill.
"""

from __future__ import annotations

import os
import select
import signal
import time
from contextlib import suppress
from functools import lru_cache
from typing import Any, Callable, NoReturn

from ..problem import Problem
from ..system import processes, readings
from ..system.termination import INTERRUPTIONS

TIMEOUT_S = 10
LONGEST_OUTPUT = 65536  # bytes
LONGEST_RESULT = 2048   # bytes; a pipe passes so many in one piece
POLL_S = 0.1
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER = 1, 36
# The first byte of a result says whether the rest is the reading, or why there is none.
SUCCESS, FAILURE = b"+", b"-"


@lru_cache(maxsize=1)
def libc() -> Any:
    import ctypes  # It is slow to import, and most screens have no job.

    return ctypes.CDLL(None)


def first_line(data: bytes) -> str:
    return data.decode("utf-8-sig", errors="replace").strip().partition("\n")[0]


def start_shell(command: str) -> tuple[int, int, int]:
    """Return its process ID, and pipes from its output and its errors."""
    (output, to_output), (errors, to_errors) = os.pipe(), os.pipe()
    shell = os.posix_spawn(
        "/bin/sh", ["sh", "-c", "--", command], os.environ, setsid=True, setsigmask=[],
        setsigdef=[signal.SIGPIPE, signal.SIGXFSZ], file_actions=[
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
            (os.POSIX_SPAWN_DUP2, to_output, 1), (os.POSIX_SPAWN_DUP2, to_errors, 2)])
    os.close(to_output)
    os.close(to_errors)
    return shell, output, errors


def run_command(command: str) -> str:
    """Return the first line that a shell command prints. Call this only as a Job's work."""
    shell, output, errors = start_shell(command)
    printed, open_pipes, status = {output: b"", errors: b""}, [output, errors], None
    while True:
        # A process in the background can keep the pipes open after the shell has ended.
        if status is None and (ended := os.waitpid(shell, os.WNOHANG if open_pipes else 0))[0]:
            status = os.waitstatus_to_exitcode(ended[1])
        ready = select.select(open_pipes, [], [], POLL_S if status is None else 0)[0]
        if status is not None and not ready:
            break
        for pipe in ready:
            data = os.read(pipe, LONGEST_OUTPUT)
            printed[pipe] += data
            if not data:
                open_pipes.remove(pipe)
            if len(printed[pipe]) > LONGEST_OUTPUT:
                raise Problem(f"it printed more than {LONGEST_OUTPUT // 1024} kB")

    if status:
        raise Problem(f"its exit status is {status}. {first_line(printed[errors])}")
    if not first_line(printed[output]):
        raise Problem("it printed nothing")
    return first_line(printed[output])


def measure_disk(path: str) -> str:
    """An empty folder is taken for a disk that is not mounted, and not for the one below it."""
    try:
        percent = readings.disk_in_use(path)
    except OSError as error:
        raise Problem(f"{path} cannot be read: {error.strerror}") from None
    if percent is None or (os.path.isdir(path) and not os.path.ismount(os.path.realpath(path))
                           and os.access(path, os.R_OK) and not any(os.scandir(path))):
        raise Problem(f"no disk is mounted on {path}")
    return f"{round(percent)}%"


def has_children() -> bool:
    try:
        while os.waitpid(-1, os.WNOHANG)[0]:
            pass
    except ChildProcessError:
        return False
    return True


def kill_descendants() -> None:
    """Each child that dies leaves its own children to this process, until none is left."""
    while has_children():
        for child in processes.children_of(os.getpid()):
            with suppress(OSError):  # It has ended, or sudo has made it root's.
                os.killpg(child, signal.SIGKILL)
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
        with suppress(ChildProcessError):
            os.wait()


def interrupt(*unused: object) -> NoReturn:
    signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTIONS)
    raise SystemExit


def do_as_child(work: Callable[[], str], directory: str, pipe: int, parent: int) -> NoReturn:
    """Do the work, write its result to the pipe, and clean up. Call it with signals blocked."""
    try:
        try:
            # The parent's sockets and GPIO lines must be free as soon as the parent has ended.
            os.closerange(0, pipe)
            os.closerange(pipe + 1, 1024)
            for _ in range(min(pipe, 3)):
                os.open(os.devnull, os.O_RDWR)
            # A signal for the terminal's programs, or for their group, must not skip the clean-up.
            os.setsid()
            libc().prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
            libc().prctl(PR_SET_PDEATHSIG, signal.SIGTERM, 0, 0, 0)
            for number in INTERRUPTIONS:
                signal.signal(number, interrupt)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, INTERRUPTIONS)
            with suppress(OSError):  # Most commands do not depend on their folder.
                os.chdir(directory)
            if os.getppid() == parent:
                os.write(pipe, result_of(work)[:LONGEST_RESULT])
        finally:
            signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTIONS)
    finally:
        try:
            kill_descendants()
        finally:
            os._exit(0)


def result_of(work: Callable[[], str]) -> bytes:
    try:
        return SUCCESS + work().encode(errors="replace")
    except (Problem, OSError) as error:
        return FAILURE + str(getattr(error, "strerror", error)).encode(errors="replace")


class Job:
    """
    Does some work again and again, with a pause in between, and passes each result to `deliver`.

    That gets the reading and '', or else None and the cause. A child that cannot be ended is waited
    for, so there is never more than one.
    """

    def __init__(self, work: Callable[[], str], directory: str, pause_s: float,
                 deliver: Callable[[str | None, str], None]) -> None:
        self.work, self.directory, self.pause_s, self.deliver = work, directory, pause_s, deliver
        self.due = 0.0  # the next start or, while a result is awaited, the timeout
        self.child = 0
        self.pipe = -1
        self.awaits_result = False
        self.has_delivered = False

    def start(self) -> None:
        libc()
        parent, (pipe, to_pipe) = os.getpid(), os.pipe()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTIONS)
        try:
            self.child = os.fork()
            if not self.child:
                do_as_child(self.work, self.directory, to_pipe, parent)
            self.pipe, self.awaits_result = pipe, True
            self.due = time.monotonic() + TIMEOUT_S
        except OSError as error:
            os.close(pipe)
            self.finish(None, f"it cannot be started: {error.strerror}")
        finally:
            os.close(to_pipe)
            signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def finish(self, reading: str | None, cause: str = "") -> None:
        self.awaits_result = False
        self.has_delivered = True
        self.due = time.monotonic() + self.pause_s
        self.deliver(reading, cause)

    def read(self) -> None:
        """Call this when `pipe` can be read. It ends when the child has."""
        data = os.read(self.pipe, LONGEST_RESULT)
        text = data[1:].decode(errors="replace")
        if self.awaits_result and data.startswith(SUCCESS):
            self.finish(text)
        elif self.awaits_result:
            self.finish(None, text or "it was killed")
        if not data:
            os.close(self.pipe)
            os.waitpid(self.child, 0)
            self.child, self.pipe = 0, -1

    def on_time(self) -> None:
        """Call this when `due` has come."""
        if self.awaits_result:
            self.stop()
            self.finish(None, f"it took more than {TIMEOUT_S} seconds")
        elif self.child:
            self.due = time.monotonic() + self.pause_s
        else:
            self.start()

    def stop(self) -> None:
        if self.child:
            os.kill(self.child, signal.SIGTERM)


def stop_all(jobs: list[Job], patience_s: float = 1) -> None:
    """Wait a moment, so that no command outlasts the status screen."""
    deadline = time.monotonic() + patience_s
    for job in jobs:
        job.awaits_result = False
        job.stop()
    for job in jobs:
        while job.child and select.select([job.pipe], [], [],
                                          max(0, deadline - time.monotonic()))[0]:
            job.read()
