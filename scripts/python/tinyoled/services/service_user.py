# SPDX-License-Identifier: GPL-2.0-only
"""Chooses the user of the status screen's service, and writes that into its unit."""

from __future__ import annotations

import os
import pwd
import re
from typing import Iterable

from ..problem import Problem
from .services import OUR_COMMAND
from .unit_file import escape, service_settings

MADE_UP_USER = "DynamicUser=yes\n"
MARK = "# The screen's commands run as this user.\n"
OUR_LINES = re.compile(rf"^(?:{MADE_UP_USER}|{MARK}User=.*\n)(?:SupplementaryGroups=\d+\n)*", re.M)


def user_called(name: str) -> pwd.struct_passwd:
    try:
        return pwd.getpwnam(name)
    except KeyError:
        raise Problem(f"there is no user called {name}") from None


def user_of_sudo() -> pwd.struct_passwd | None:
    """Return who has run this through sudo, unless that was root."""
    name = os.environ.get("SUDO_USER")
    user = user_called(name) if name else None
    return user if user and user.pw_uid else None


def with_user(text: str, user: pwd.struct_passwd | None, groups: Iterable[int]) -> str:
    """Without a user, systemd makes one up. One that the owner has put in its place stays."""
    lines = f"{MARK}User={escape(user.pw_name)}\n" if user else MADE_UP_USER
    if not OUR_LINES.search(text) and service_settings([text])["User"]:
        return text
    lines += "".join(f"SupplementaryGroups={group}\n" for group in sorted(set(groups)))
    text = OUR_LINES.sub("", text)
    command = OUR_COMMAND.search(text)
    assert command
    end = text.index("\n", command.end()) + 1
    return text[:end] + lines + text[end:]


def user_in(text: str) -> str:
    names = service_settings([text])["User"]
    return f"the user {names[-1]}" if names else "a user without rights, which systemd makes up"
