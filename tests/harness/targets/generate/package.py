# SPDX-License-Identifier: GPL-2.0-only
"""Writes the Python package's tables of chips and parameters."""

from __future__ import annotations

import re
from typing import Iterator, NamedTuple, Sequence

from . import chips, parameters
from .expressions import chip_fields, in_python
from .output import Output, python_file
from .parameters import OVERLAYS, Parameter

PACKAGE = "scripts/python/tinyoled"
FUNCTION = "lambda chip, value: "
TYPES = {bool: "bool", int: "int", list: "tuple[int, ...]"}


class Brackets(NamedTuple):
    """Code in brackets, which takes several lines if it does not fit in one."""

    start: str
    items: Sequence[Code]
    end: str

    def __str__(self) -> str:
        items = ", ".join(map(str, self.items))
        is_tuple = re.search(r"(^|\W)\($", self.start)
        if is_tuple and len(self.items) == 1:
            items += ","
        return f"{self.start}{items}{self.end}"


Code = str | Brackets


def lay_out(code: Code, indent: str = "", comma: str = "") -> str:
    if len(f"{indent}{code}{comma}") <= 100:
        return f"{indent}{code}{comma}\n"
    if isinstance(code, str):
        return indent + re.sub(" (?=(if|else) )", f"\n{indent}", code) + f"{comma}\n"
    items = "".join(lay_out(item, indent + "    ", ",") for item in code.items)
    return f"{indent}{code.start}\n{items}{indent}{code.end}{comma}\n"


def prefixed(prefix: str, code: Code) -> Code:
    return prefix + code if isinstance(code, str) else code._replace(start=prefix + code.start)


def literal(value: object) -> Code:
    if isinstance(value, list):
        return Brackets("(", [literal(item) for item in value], ")")
    if isinstance(value, dict):
        return Brackets("{", [prefixed(f'"{key}": ', literal(value[key])) for key in value], "}")
    return f'"{value}"' if isinstance(value, str) else str(value)


def assignment(name: str, code: Code) -> str:
    return lay_out(prefixed(f"{name} = ", code))


def allowed(parameter: Parameter) -> Code:
    if parameter.pattern:
        expression, meaning = parameter.pattern
        return Brackets("Pattern(", [f'r"{expression}"', literal(meaning)], ")")
    if parameter.is_flag():
        return "FLAG"
    if parameter.refuses:
        refused = [f'"{word}": {in_python(condition)}'
                   for word, condition in parameter.refuses.items()]
        return Brackets("without(", [literal(parameter.values), Brackets("{", refused, "}")], ")")
    if parameter.range:
        between = Brackets("between(", [in_python(end) for end in parameter.range], ")")
        return prefixed(f"{parameter.values} or ", between) if parameter.values else between
    if isinstance(parameter.values, str):
        return in_python(parameter.values)
    return literal(list(parameter.values))


def row(parameter: Parameter, name: str) -> Code:
    buses = "ANY_BUS" if parameter.buses == list(OVERLAYS) else literal(parameter.buses)
    arguments = [literal(name), buses, prefixed(FUNCTION, allowed(parameter))]
    if parameter.needs:
        arguments.append(f"exists={FUNCTION}{in_python(parameter.needs)}")
    if parameter.setting:
        arguments.append("is_setting=True")
    return Brackets("Parameter(", arguments, ")")


def chip_tables() -> str:
    """The package needs the fields that an expression uses, and one that parameters.py does."""
    used = chip_fields([(each.range, each.values, each.default, each.needs, each.refuses)
                        for each in parameters.read()]) + ["may_be_sh1106"]
    fields = {field: field.replace(".", "_") for field in chips.read()[0] if field in used}
    code = "class Chip(NamedTuple):\n"
    for field, name in fields.items():
        code += f"    {name}: {TYPES[type(chips.read()[0][field])]}\n"
    rows = []
    for chip in chips.read():
        values = {name: sorted(chip[field]) if isinstance(chip[field], list) else chip[field]
                  for field, name in fields.items()}
        rows.append(Brackets(f'"{chip["name"]}": Chip(',
                             [f"{name}={literal(value)}" for name, value in values.items()], ")"))
    return f"{code}\n\n{assignment('CHIPS', Brackets('{', rows, '}'))}"


def tables() -> str:
    described = [parameter for parameter in parameters.read() if parameter.buses]
    rows = [row(each, name) for each in described for name in each.names]
    defaults = {bus: parameters.defaults(bus) for bus in OVERLAYS}
    derived = Brackets("{", [f'"{each.name}": {FUNCTION}{in_python(str(each.default))}'
                             for each in described if each.has_derived_default()], "}")
    numbered = {each.name: each.values for each in described if isinstance(each.values, dict)}
    in_hex = [each.name for each in described if each.hex and isinstance(each.values, list)]
    exclusive = [[each.name, other] for each in described for other in each.excludes]
    properties = {each.name: each.property for each in described
                  if each.property and not each.by_hand and each.node == "panel"}
    return f'''from typing import Callable, NamedTuple

from .allowed import FLAG, Allowed, Pattern, between, without

# The overlay for each kind of bus.
{assignment("OVERLAYS", literal(OVERLAYS))}ANY_BUS = tuple(OVERLAYS)

# Gives the number that another parameter has, by its name.
Value = Callable[[str], int]


{chip_tables()}

class Parameter(NamedTuple):
    name: str
    buses: tuple[str, ...]
    allowed: Callable[[Chip, Value], Allowed]
    exists: Callable[[Chip, Value], object] = {FUNCTION}True
    is_setting: bool = False


{assignment("PARAMETERS", Brackets("[", rows, "]"))}
# For each kind of bus, the defaults that are always the same.
{assignment("DEFAULTS", literal(defaults))}\
{assignment("DERIVED_DEFAULTS: dict[str, Callable[[Chip, Value], int]]", derived)}
# The parameters that only give the panel a property, which the driver can be told at run time.
{assignment("PROPERTIES", literal(properties))}\
{assignment("COMPATIBLES", literal(parameters.by_name("chip").compatibles))}
# The parameters whose words stand for numbers.
{assignment("NUMBERED", literal(numbered))}
# The parameters whose values people write in hexadecimal.
{assignment("IN_HEXADECIMAL", literal(in_hex))}
# At most one flag of each pair may be set.
{assignment("EXCLUSIVE", literal(exclusive))}'''


def chip_names() -> str:
    groups = {"NAMES": chips.read(),
              "EMULATED_BY_RUN": [chip for chip in chips.read() if chips.can_be_emulated(chip)],
              "WITH_COLUMN_SCROLL": [chip for chip in chips.read() if chip["column_scroll"]]}
    return "".join(assignment(name, literal([chip["name"] for chip in group]))
                   for name, group in groups.items())


def outputs() -> Iterator[Output]:
    yield python_file(f"{PACKAGE}/system/chips.py",
                      "The names of the chips. It imports nothing, because `tinyoled run` must "
                      "start quickly.", chips.SOURCE, chip_names())
    yield python_file(f"{PACKAGE}/parameters/tables.py",
                      "What each chip and each parameter allows.",
                      f"{parameters.SOURCE} and the driver's chips.c", tables())
