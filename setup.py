# SPDX-License-Identifier: GPL-2.0-only
"""What pyproject.toml cannot say: the library for `tinyoled run`."""

from glob import glob

from setuptools import Extension, setup

setup(ext_modules=[
    # It is no Python module. Without a compiler, the command takes the system's copy.
    Extension("tinyoled.libtinyoled-run", sorted(glob("scripts/run/*/*.c")),
              depends=glob("scripts/run/*/*.h"), libraries=["dl", "pthread"], optional=True,
              extra_compile_args=["-fvisibility=hidden", "-D_GNU_SOURCE"])])
