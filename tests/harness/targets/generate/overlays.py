# SPDX-License-Identifier: GPL-2.0-only
"""Writes the lines of the overlays' `__overrides__`, and the udev rule's list of settings."""

from typing import Iterator

from . import parameters
from .output import Output
from .parameters import OVERLAYS, Parameter


def override(parameter: Parameter) -> str:
    if parameter.compatibles:
        kind = "{%s}" % ",".join(f"{word}='{text}'" for word, text in parameter.compatibles.items())
    elif parameter.is_flag():
        kind = "?"
    elif parameter.pattern or parameter.words():
        kind = ""
    else:
        kind = ":0"
    return f'\t\t{parameter.name} = <&{parameter.node}>, "{parameter.property}{kind}";\n'


def outputs() -> Iterator[Output]:
    generated = [parameter for parameter in parameters.read() if not parameter.by_hand]
    common = [parameter for parameter in generated if parameter.buses == list(OVERLAYS)]
    yield Output("dts/tinyoled-common.dtsi", "".join(map(override, common)), "parameters")
    for bus, name in OVERLAYS.items():
        own = [parameter for parameter in generated
               if bus in parameter.buses and parameter not in common]
        yield Output(f"dts/{name}-overlay.dts", "".join(map(override, own)), "parameters")

    settings = " ".join(parameter.name for parameter in parameters.read() if parameter.setting)
    yield Output("packaging/60-tinyoled.rules",
                 f'DRIVER=="tinyoled", ENV{{.TINYOLED_SETTINGS}}="{settings}"\n', "settings")
