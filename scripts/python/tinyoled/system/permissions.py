# SPDX-License-Identifier: GPL-2.0-only
"""Who can read and who can change the files that a service or a hook will run."""

from __future__ import annotations

import grp
import os
import pwd
import stat
from contextlib import suppress
from pathlib import Path


def is_public(path: Path) -> bool:
    """Return whether a service that runs as a user of its own can read a path."""
    return (not path.is_relative_to("/tmp") and not path.is_relative_to("/var/tmp")
            and all(part.stat().st_mode & stat.S_IXOTH for part in path.parents))


def has_members(group: int) -> bool:
    """Older Debian systems let the group staff write to /usr/local, but put nobody in it."""
    listed = [name for entry in grp.getgrall() if entry.gr_gid == group for name in entry.gr_mem]
    return any(user.pw_uid and (user.pw_gid == group or user.pw_name in listed)
               for user in pwd.getpwall())


def has_access_list(path: Path) -> bool:
    with suppress(OSError):  # It has none, or its file system does not support them.
        return bool(os.getxattr(path, "system.posix_acl_access"))
    return False


def others_can_write(path: Path, is_parent: bool = False) -> bool:
    """In a sticky folder such as /tmp, users can add files, but cannot replace those of root."""
    status = path.stat()
    if status.st_uid:
        return True
    if is_parent and status.st_mode & stat.S_ISVTX:
        return False
    # With an access list, the group's bits are the most that any listed user may do.
    return bool(status.st_mode & stat.S_IWOTH or status.st_mode & stat.S_IWGRP
                and (has_members(status.st_gid) or has_access_list(path)))


def changeable_by_others(path: Path) -> Path | None:
    """
    Return a file or folder through which a user other than root can change what is at a path.

    If nothing is there yet, the nearest folder that exists counts.
    """
    existing = [part for part in (path, *path.parents) if part.exists()]
    for part in existing:
        real = part.resolve()
        for step in real, *real.parents:
            if others_can_write(step, is_parent=step != existing[0].resolve()):
                return step
    return None
