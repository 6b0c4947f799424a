# SPDX-License-Identifier: GPL-2.0-only
"""Writes the driver's ID tables, and its code that reads and checks the parameters."""

import re
from typing import Iterable, Iterator

from . import chips, parameters
from .chips import Chip
from .expressions import c_name, chip_fields, in_c
from .output import Output, c_file
from .parameters import Parameter

DRIVER = "drivers/tinyoled"
CFG = "const struct tinyoled_config *cfg"


def header(path: str, summary: str, source: str, code: str) -> Output:
    guard = "TINYOLED_" + path.upper().replace("/", "_").replace(".", "_")
    return c_file(f"{DRIVER}/{path}", summary, source,
                  f"#ifndef {guard}\n#define {guard}\n\n{code}\n#endif\n")


def lines(items: Iterable[str]) -> str:
    return "".join(f"{item}\n" for item in items)


def id_table(bus: str, name: str, rows: Iterable[str]) -> str:
    """clang-format would put short rows side by side."""
    body = lines(f"\t{{ {row} }}," for row in rows)
    return (f"const struct {bus}_device_id tinyoled_{name}[] = {{\n\t/* clang-format off */\n"
            f"{body}\t{{}},\n\t/* clang-format on */\n}};\n")


def id_tables() -> str:
    def row(chip: Chip, suffix: str, data: str) -> str:
        return (f'.compatible = "{chip["vendor"]},{chip["name"]}{suffix}", '
                f'.data = {data}(tinyoled_{chip["name"]})')

    in_tree = [chip for chip in chips.read() if chip["mainline_vcomh"]]
    own = [row(chip, "-tinyoled", "OWN") for chip in chips.read()]
    shared = [row(chip, "", "MAINLINE") for chip in in_tree]
    i2c_only = [row(chip, "fb-i2c", "MAINLINE") for chip in in_tree if chip["vendor"] == "solomon"]
    own_names = [f'"{chip["name"]}-tinyoled"' for chip in chips.read()]
    shared_names = [f'"{chip["name"]}"' for chip in in_tree]
    return f"""
#include <linux/module.h>

#include "../config/config.h"
#include "ids.h"

/* A MAINLINE compatible is shared with the in-tree drivers, and gets their defaults. */
#define OWN(chip) (&(const struct tinyoled_variant){{ &(chip), false }})
#define MAINLINE(chip) (&(const struct tinyoled_variant){{ &(chip), true }})

{id_table("of", "of_match", own + shared + i2c_only)}MODULE_DEVICE_TABLE(of, tinyoled_of_match);

{id_table("of", "spi_of_match", own + shared)}
{id_table("of", "parallel_of_match", own)}
{id_table("i2c", "i2c_ids", own_names)}MODULE_DEVICE_TABLE(i2c, tinyoled_i2c_ids);

{id_table("spi", "spi_ids", own_names + shared_names)}MODULE_DEVICE_TABLE(spi, tinyoled_spi_ids);
"""


def setting_id(parameter: Parameter) -> str:
    return f"TINYOLED_{parameter.name.upper()}"


def word_id(parameter: Parameter, word: str) -> str:
    return parameter.prefix + word.upper().replace("-", "_")


def is_listed(parameter: Parameter) -> bool:
    """Return whether its values are numbers that do not follow each other."""
    values = parameter.values
    return (isinstance(values, list) and not parameter.words()
            and values != list(range(values[0], values[-1] + 1)))


def constants(parameter: Parameter) -> str:
    """Return the definition of the list that limits() refers to, if there is one."""
    if parameter.words():
        names = lines(f'[{word_id(parameter, word)}] = "{word}",' for word in parameter.words())
        return f"static const char *const {parameter.name}_words[] = {{\n{names}}};\n\n"
    if is_listed(parameter):
        return (f"static const struct tinyoled_list {parameter.name}_values = "
                f"TINYOLED_LIST({', '.join(map(str, parameter.values))});\n\n")
    return ""


def range_of(parameter: Parameter, ends: list[int | str]) -> str:
    low, high = map(in_c, ends)
    if parameter.wrap:
        return f"TINYOLED_FIELD({low}, {high}, {parameter.wrap})"
    return f"TINYOLED_RANGE({low}, {high})"


def limits(parameter: Parameter) -> str:
    """Return statements that return its struct tinyoled_limits."""
    code, words = "", f"{parameter.name}_words, ARRAY_SIZE({parameter.name}_words)"
    if parameter.refuses:
        code = "u32 refused = 0;\n\n" + lines(
            f"if ({in_c(condition)}) refused |= BIT({word_id(parameter, word)});"
            for word, condition in parameter.refuses.items())
        return f"{code}return tinyoled_words({words}, refused);"
    if parameter.words():
        return f"return tinyoled_words({words}, 0);"
    if is_listed(parameter):
        return f"return TINYOLED_ONE_OF(&{parameter.name}_values);"
    if isinstance(parameter.values, str):
        field, = chip_fields(parameter.values)
        code = f"return TINYOLED_ONE_OF(&cfg->type->{field});"
        if not parameter.range:
            return code
        code = f"if ({in_c(parameter.values)}) {code}\n\n"
    if parameter.mainline_range:
        code = f"if (cfg->mainline) return {range_of(parameter, parameter.mainline_range)};\n\n"
    ends = parameter.range or parameter.values or [0, 1]
    low, high = ends[0], ends[-1]
    if choice := re.fullmatch("(.*) if (.*) else (.*)", str(high)):
        code += f"if ({in_c(choice[2])}) return {range_of(parameter, [low, choice[1]])};\n\n"
        high = choice[3]
    return f"{code}return {range_of(parameter, [low, high])};"


def limits_function(parameter: Parameter) -> str:
    arguments = f"{CFG}, const u32 *value" if parameter.setting else CFG
    return f"struct tinyoled_limits tinyoled_{parameter.name}_limits({arguments})"


def has_limits_function(parameter: Parameter) -> bool:
    """Limits that are a single expression are written where they are used."""
    return limits(parameter).count(";") > 1 or (parameter.early and not parameter.is_flag())


def limits_expression(parameter: Parameter) -> str:
    if has_limits_function(parameter):
        return f"tinyoled_{parameter.name}_limits({'cfg, value' if parameter.setting else 'cfg'})"
    return limits(parameter).removeprefix("return ").removesuffix(";")


def reading(parameter: Parameter) -> Iterator[str]:
    name, field = f'"{parameter.property}"', f"cfg->{parameter.field}"
    if not parameter.is_flag():
        yield f"tinyoled_read_property(reader, {name}, {limits_expression(parameter)}, &{field});"
        return
    if parameter.needs:
        yield (f"if ({in_c(f'not ({parameter.needs})').removeprefix('!!')}) "
               f"tinyoled_refuse_flag(reader, {name}, cfg->type);")
    for other in parameter.excludes:
        yield f'tinyoled_refuse_both(reader, {name}, "{parameters.by_name(other).property}");'
    yield f"{field} |= tinyoled_has_property(reader->dev, {name});"


def defaults(group: list[Parameter]) -> Iterator[str]:
    for parameter in group:
        if parameter.default and parameter.words():
            yield f"{c_name(parameter.name)} = {word_id(parameter, str(parameter.default))};"
        elif parameter.default:
            yield f"{c_name(parameter.name)} = {in_c(parameter.default)};"


def existence(settings: list[Parameter]) -> str:
    cases: dict[str, list[str]] = {}
    for setting in settings:
        conditions = [f"!{c_name(other)}" for other in setting.excludes]
        if setting.needs:
            conditions.insert(0, in_c(setting.needs))
        cases.setdefault(" && ".join(conditions), []).append(f"case {setting_id(setting)}:")
    return lines(f"{lines(labels)}return {condition};"
                 for condition, labels in cases.items() if condition)


def parameters_source() -> str:
    fields = [parameter for parameter in parameters.read() if parameter.field]
    settings = [parameter for parameter in parameters.read() if parameter.setting]
    functions = lines(
        f"{'' if parameter.early else 'static '}{limits_function(parameter)}\n"
        f"{{\n{limits(parameter)}\n}}\n"
        for parameter in fields + settings if has_limits_function(parameter))
    names = lines(f'[{setting_id(setting)}] = {{ "{setting.name}" }},' if setting.is_flag() else
                  f'[{setting_id(setting)}] = {{ "{setting.name}", "{setting.property}" }},'
                  for setting in settings)
    cases = lines(f"case {setting_id(setting)}: return {limits_expression(setting)};"
                  for setting in settings)
    return f"""
#include <linux/bits.h>
#include <linux/kernel.h>

#include "marquee.h"
#include "parameters.h"

{"".join(map(constants, fields + settings))}{functions}
/* Sets the defaults that are the same for every chip and size. */
void tinyoled_set_fixed_defaults(struct tinyoled_config *cfg)
{{
{lines(defaults(fields))}}}

/* Reads the properties on which the other defaults depend. */
void tinyoled_read_early_parameters(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{{
{lines(line for parameter in fields if parameter.early for line in reading(parameter))}}}

void tinyoled_read_parameters(struct tinyoled_config *cfg, struct tinyoled_reader *reader)
{{
{lines(line for parameter in fields if not parameter.early for line in reading(parameter))}}}

const struct tinyoled_setting_name tinyoled_setting_names[TINYOLED_SETTING_COUNT] = {{
{names}}};

void tinyoled_set_default_settings({CFG}, u32 *value)
{{
{lines(defaults(settings))}}}

bool tinyoled_setting_exists({CFG}, enum tinyoled_setting id)
{{
switch (id) {{
{existence(settings)}default: return true;
}}
}}

/* Returns what a setting allows, beside the other settings in @value. */
struct tinyoled_limits tinyoled_setting_limits({CFG}, const u32 *value, enum tinyoled_setting id)
{{
static const struct tinyoled_list nothing;

if (!tinyoled_setting_exists(cfg, id))
return TINYOLED_ONE_OF(&nothing);

switch (id) {{
{cases}default: return TINYOLED_ONE_OF(&nothing);
}}
}}
"""


def parameters_header() -> str:
    read = [parameter for parameter in parameters.read()
            if parameter.property and not (parameter.by_hand or parameter.compatibles)]
    early = [parameter for parameter in read if parameter.early and not parameter.is_flag()]
    return f"""#include "fields.h"
#include "property.h"

{lines(f'#define TINYOLED_PROP_{each.name.upper()} "{each.property}"' for each in read)}
{lines(f"#define TINYOLED_DEFAULT_{each.name.upper()} {each.default}" for each in early)}
/* What can change at run time. Each has a sysfs file, and a property for its initial value. */
enum tinyoled_setting {{
{lines(f"{setting_id(each)}," for each in read if each.setting)}TINYOLED_SETTING_COUNT
}};

/* @property is NULL if it is a flag, which settings.c reads by itself. */
struct tinyoled_setting_name {{
const char *file;
const char *property;
}};

extern const struct tinyoled_setting_name tinyoled_setting_names[TINYOLED_SETTING_COUNT];

{lines(f"{limits_function(each)};" for each in early)}\
void tinyoled_set_fixed_defaults(struct tinyoled_config *cfg);
void tinyoled_read_early_parameters(struct tinyoled_config *cfg, struct tinyoled_reader *reader);
void tinyoled_read_parameters(struct tinyoled_config *cfg, struct tinyoled_reader *reader);

void tinyoled_set_default_settings({CFG}, u32 *value);
bool tinyoled_setting_exists({CFG}, enum tinyoled_setting id);
struct tinyoled_limits tinyoled_setting_limits({CFG}, const u32 *value, enum tinyoled_setting id);
"""


def outputs() -> Iterator[Output]:
    yield header("tables/chip_list.h", "The types of chip.", chips.SOURCE,
                 "struct tinyoled_chip_type;\n\n" + lines(
                     f"extern const struct tinyoled_chip_type tinyoled_{chip['name']};"
                     for chip in chips.read()))
    yield c_file(f"{DRIVER}/probe/ids.c", "The compatibles and names that the driver accepts.",
                 chips.SOURCE, id_tables())
    summary = "The parameters' properties, defaults and limits."
    yield header("config/parameters.h", summary, parameters.SOURCE, parameters_header())
    yield c_file(f"{DRIVER}/config/parameters.c", summary, parameters.SOURCE, parameters_source())
