# SPDX-License-Identifier: GPL-2.0-only
"""What `make generate` derives is up to date, and follows from an edit in one place."""

import shutil
import sys

import pytest

from harness.host import TOP, Failed, run
from harness.targets import generate


def test_nothing_is_stale():
    stale = [output.path for output in generate.outputs() if output.is_stale()]
    assert not stale, "run `make generate`"


class Copy:
    """A copy of the project, in which a test can follow the steps of contributing.md."""

    def __init__(self, path):
        self.path = path
        for name in "drivers", "dts", "docs", "packaging", "scripts", "tests":
            shutil.copytree(TOP / name, path / name, ignore=shutil.ignore_patterns(
                "*.dtbo", "*.o", "*.so", "__pycache__", "images"))
        for name in "Makefile", "README.md", ".clang-format":
            shutil.copy(TOP / name, path)

    def insert(self, name, text, before):
        old = (self.path / name).read_text()
        assert before in old
        (self.path / name).write_text(old.replace(before, text + before, 1))

    def python(self, *words):
        return run("env", "PYTHONPATH=tests:scripts/python", sys.executable, "-B", *words,
                   cwd=self.path)

    def generate(self):
        """Return the names of the files that were written."""
        lines = self.python("-m", "harness.targets.generate").splitlines()
        return {line.split()[1].rpartition("/")[2] for line in lines}

    def parse(self, words):
        return self.python("-c", "from tinyoled.parameters.parameters import parse; "
                                 f"print(*parse({words.split()}))").strip()

    def compile(self, name):
        out = self.path / "build"
        run("make", "-C", self.path / "tests/harness/native", f"OUT={out}", "SANITIZE=",
            out / f"{name}.o")


@pytest.fixture
def copy(tmp_path):
    return Copy(tmp_path)


def test_a_new_chip_takes_one_file(copy):
    copy.insert("drivers/tinyoled/tables/chips.c", """
const struct tinyoled_chip_type tinyoled_xy1234 = {
    .name = "xy1234", .vendor = "acme", .columns = 96, .banks = 1, .pump_mv = TINYOLED_LIST(7000),
};
""", before="/* Return: the position")
    assert copy.generate() == {
        "chip_list.h", "ids.c", "chip_types.c", "chips.py", "tables.py", "tinyoled-common.dtsi",
        "tinyoled.yaml", "parameters.md", "chips.md", "README.md"}
    assert copy.parse("xy1234 pump=7000") == "tinyoled chip=xy1234 pump=7000"
    with pytest.raises(Failed, match="width is 97; allowed: 1 to 96"):
        copy.parse("xy1234 width=97")
    assert '"acme,xy1234-tinyoled"' in (copy.path / "drivers/tinyoled/probe/ids.c").read_text()


def test_a_new_parameter_takes_its_entry_and_a_field(copy):
    copy.insert("dts/parameters.toml", """
[[parameter]]
name = "margin"
property = "tinyoled,margin"
range = [0, "height // 2"]
field = "margin"
section = "picture"
meaning = "The rows that stay dark."
""", before="# These properties of the in-tree driver")
    assert copy.generate() == {"parameters.c", "parameters.h", "tables.py", "tinyoled-common.dtsi",
                               "tinyoled.yaml", "parameters.md"}
    with pytest.raises(Failed, match="margin is 17; allowed: 0 to 16"):
        copy.parse("height=32 margin=17")
    with pytest.raises(Failed, match="no member named .margin"):
        copy.compile("config/parameters")
    copy.insert("drivers/tinyoled/config/fields.h", "\tu32 margin;\n", before="\tu32 fb_depth;")
    copy.compile("config/parameters")


def test_a_new_setting_and_a_new_option_take_one_file_each(copy):
    copy.insert("dts/parameters.toml", """
[[parameter]]
name = "fade_ms"
property = "tinyoled,fade-ms"
range = [0, 500]
default = 20
setting = true
section = "burn-in settings"
meaning = "The time of a fade."
""", before="# These properties of the in-tree driver")
    copy.insert("scripts/python/tinyoled/commands/show.py",
                '    parser.add_argument("--twice", action="store_true", help="show it twice")\n',
                before="    add_output_options(parser)")
    assert copy.generate() == {"parameters.c", "parameters.h", "tables.py", "tinyoled-common.dtsi",
                               "tinyoled.yaml", "sysfs.md", "60-tinyoled.rules", "tinyoled.1",
                               "completion.bash"}
    copy.compile("config/parameters")
