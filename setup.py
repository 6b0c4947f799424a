# SPDX-License-Identifier: GPL-2.0-only
"""What pyproject.toml cannot say: the library and the helper of `tinyoled run`."""

from glob import glob
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

LIBRARY = glob("scripts/run/preload/*.c")
HELPER = glob("scripts/run/helper/*.c")
COMMON = [path for path in glob("scripts/run/*/*.c") if path not in LIBRARY + HELPER]
FLAGS = ["-fvisibility=hidden", "-D_GNU_SOURCE"]


class BuildWithHelper(build_ext):  # type: ignore[misc]
    """Builds the helper beside the library. setuptools has no way to declare a C program."""

    def build_extension(self, extension: Extension) -> None:
        super().build_extension(extension)
        objects = self.compiler.compile(sorted(HELPER + COMMON), f"{self.build_temp}/helper",
                                        extra_postargs=[*FLAGS, "-D_FILE_OFFSET_BITS=64"])
        folder = Path(self.get_ext_fullpath(extension.name)).parent
        self.compiler.link_executable(objects, "tinyoled-run-helper", str(folder), ["pthread"])


setup(cmdclass={"build_ext": BuildWithHelper}, ext_modules=[
    # It is no Python module. Without a compiler, the command takes the system's copy.
    Extension("tinyoled.libtinyoled-run", sorted(LIBRARY + COMMON),
              depends=glob("scripts/run/*/*.h"), libraries=["dl", "pthread"], optional=True,
              extra_compile_args=FLAGS)])
