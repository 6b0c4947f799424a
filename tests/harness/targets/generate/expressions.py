# SPDX-License-Identifier: GPL-2.0-only
"""Translates the expressions of dts/parameters.toml for the driver and for the Python package."""

import ast
import re

from . import chips, parameters

# Each operator's spelling in C, and how tightly it binds.
OPERATORS = {ast.Or: ("||", 1), ast.And: ("&&", 2), ast.Eq: ("==", 3), ast.Add: ("+", 4),
             ast.Sub: ("-", 4), ast.Mult: ("*", 5), ast.FloorDiv: ("/", 5), ast.Mod: ("%", 5)}
TIGHTEST = 6


def c_name(parameter: str) -> str:
    """The driver has the configuration in `cfg`, and the settings in the array `value`."""
    found = parameters.by_name(parameter)
    return f"value[TINYOLED_{parameter.upper()}]" if found.setting else f"cfg->{found.field}"


def c_of(node: ast.expr, outer: int = 0) -> str:
    """Return C code, in parentheses unless it binds at least as tightly as `outer`."""
    match node:
        case ast.Constant(value):
            return str(value)
        case ast.Name(name):
            return c_name(name)
        case ast.Attribute():
            field = ast.unparse(node).removeprefix("chip.")
            is_list = isinstance(chips.read()[0][field], list)
            return f"cfg->type->{field}.count" if is_list else f"cfg->type->{field}"
        case ast.UnaryOp(ast.Not(), operand):
            return f"!{c_of(operand, TIGHTEST)}"
        case ast.Call(ast.Name("min" | "max" as function), [first, second]):
            return f"{function}_t(u32, {c_of(first)}, {c_of(second)})"
        case (ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right])
              | ast.BoolOp(operator, [left, right])):
            symbol, level = OPERATORS[type(operator)]
            text = f"{c_of(left, level)} {symbol} {c_of(right, level + 1)}"
            return text if level >= outer else f"({text})"
    raise ValueError(f"the driver cannot have the expression {ast.unparse(node)}")


def in_c(expression: int | str) -> str:
    return c_of(ast.parse(str(expression), mode="eval").body)


def chip_fields(expression: object) -> list[str]:
    return re.findall(r"\bchip\.([\w.]+)", str(expression))


def in_python(expression: int | str) -> str:
    """The package has the chip's fields in `chip`, and asks `value` for a parameter."""
    names = {parameter.name for parameter in parameters.read()}

    def translate(found: re.Match[str]) -> str:
        if found[0].startswith("chip."):
            return "chip." + found[0].removeprefix("chip.").replace(".", "_")
        return f'value("{found[0]}")' if found[0] in names else found[0]

    return re.sub(r"[a-z][\w.]*", translate, str(expression))
