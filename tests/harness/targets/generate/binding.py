# SPDX-License-Identifier: GPL-2.0-only
"""Writes the compatibles and the parameters' properties in the device tree binding."""

import re
import textwrap
from typing import Iterator

from tinyoled.parameters.parameters import limits

from . import chips, parameters
from .output import Output
from .parameters import Parameter

BINDING = "dts/bindings/display/tinyoled.yaml"

# The schemas that come with dt-schema give the type of a property with such a name.
TYPE_IS_KNOWN = r"label|.*-(mm|ms|sec|microamp)"


def widest(parameter: Parameter) -> range | list[int]:
    """Return the numbers that any chip allows, at any size."""
    found = [limits(parameter.buses[0], {"chip": chip["name"], "width": size, "height": size,
                                         "spi1": "on"})[parameter.name]
             for chip in chips.read() for size in ("1", "64")]
    ranges = [each for each in found if isinstance(each, range) and each]
    if ranges:
        return range(min(each.start for each in ranges), max(each.stop for each in ranges))
    return sorted({int(number) for each in found if isinstance(each, tuple) for number in each})


def description(parameter: Parameter) -> str:
    """Return the first sentence of its meaning, without the Markdown."""
    text = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", parameter.meaning).replace("`", "")
    text = re.split(r"(?<=\.) ", text)[0]
    if parameter.setting:
        text += f" This is the first value of the sysfs file {parameter.name}."
    return text


def schema(parameter: Parameter) -> Iterator[str]:
    if parameter.is_flag():
        yield "type: boolean"
        return
    if not re.fullmatch(TYPE_IS_KNOWN, parameter.property):
        kind = "string" if parameter.words() else "uint32"
        yield f"$ref: /schemas/types.yaml#/definitions/{kind}"
    if parameter.pattern:
        return
    values = parameter.words() or widest(parameter)
    if isinstance(values, range):
        if values.start:
            yield f"minimum: {values.start}"
        yield f"maximum: {values[-1]}"
    else:
        yield f"enum: [{', '.join(map(str, values))}]"
    if parameter.default is not None and not parameter.has_derived_default():
        yield f"default: {parameter.default}"


def entry(parameter: Parameter) -> str:
    lines = [*schema(parameter), "description:",
             *(f"  {line}" for line in textwrap.wrap(description(parameter), 74))]
    return f"  {parameter.property}:\n" + "".join(f"    {line}\n" for line in lines) + "\n"


def outputs() -> Iterator[Output]:
    compatibles = sorted(map(chips.compatible, chips.read()))
    yield Output(BINDING, "".join(f"      - {text}\n" for text in compatibles), "compatibles")
    described = [each for each in parameters.read() if not (each.by_hand or each.compatibles)]
    yield Output(BINDING, "".join(map(entry, described)), "parameters")
