# SPDX-License-Identifier: GPL-2.0-only
"""Changes the system's files as root. Only regular files are ever replaced or removed."""

from __future__ import annotations

import errno
import fcntl
import itertools
import os
import stat
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from ..problem import Problem, naming

# Only root can open this, so no other user can hold it to block an upgrade.
LOCK = Path("/run/tinyoled.lock")
is_locked = False


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """Wait until no other tinyoled is changing the setup. Read what is to change only inside."""
    global is_locked
    if os.geteuid() or is_locked:
        yield  # The checks that follow say what needs root.
        return
    LOCK.parent.mkdir(exist_ok=True)
    lock = os.open(LOCK, os.O_RDWR | os.O_CREAT, 0o600)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        is_locked = True
        yield
    finally:
        is_locked = False
        os.close(lock)


def require_root() -> None:
    if os.geteuid():
        raise Problem("this needs root; run it with sudo")


def is_regular(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def is_read_only(folder: Path) -> bool:
    return bool(os.statvfs(folder).f_flag & os.ST_RDONLY)


def require_writable(folder: Path) -> None:
    """Raise an error unless files can be made in a folder, which need not exist yet."""
    existing = [path for path in (folder, *folder.parents) if path.is_dir()]
    if read_only := list(itertools.takewhile(is_read_only, existing)):
        raise Problem(f"{read_only[-1]} is read-only, so nothing was changed. First run: "
                      f"sudo mount -o remount,rw {read_only[-1]}")
    if not os.access(existing[0], os.W_OK):
        raise PermissionError(errno.EACCES, "", str(existing[0]))


def require_replaceable(path: Path) -> None:
    require_writable(path.parent)
    if os.path.lexists(path) and not is_regular(path):
        what = f"a link to {os.readlink(path)}" if path.is_symlink() else "not a regular file"
        raise Problem(f"{path} is {what}, and tinyoled replaces only regular files; move it away "
                      "first")


def copy_permissions(old: os.stat_result, file: int) -> None:
    """FAT refuses to change an owner, but there all files have the same one."""
    new = os.fstat(file)
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        os.fchown(file, old.st_uid, old.st_gid)
    os.fchmod(file, stat.S_IMODE(old.st_mode))


def replace_file(path: Path, data: bytes, mode: int | None = None,
                 expected: bytes | None = None) -> None:
    """
    Replace or create a file so that a power cut leaves the old or the new one, as far as FAT can.

    Without `mode`, it keeps its permissions. `expected` is what it held when the caller read it.
    """
    require_replaceable(path)
    with naming(path):
        path.parent.mkdir(0o755, parents=True, exist_ok=True)
        descriptor, new = tempfile.mkstemp(prefix=".tinyoled-", dir=path.parent)
        try:
            with open(descriptor, "wb") as file:
                file.write(data)
                if mode is None and path.exists():
                    copy_permissions(path.stat(), descriptor)
                else:
                    os.fchmod(descriptor, mode or 0o644)
                file.flush()
                os.fsync(descriptor)
            if expected is not None and expected != (path.read_bytes() if path.exists() else b""):
                raise Problem(f"another program has just changed {path}, so it was left as it is; "
                              "run this again")
            os.replace(new, path)
        finally:
            Path(new).unlink(missing_ok=True)
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def remove_file(path: Path) -> None:
    if is_regular(path):
        path.unlink()
