# SPDX-License-Identifier: GPL-2.0-only
"""Builds what a guest runs, under build/."""

import functools
import lzma
import re
import shutil
from pathlib import Path

from . import debian, kernels
from .host import BUILD, JOBS, TOP, Failed, locked, run, say
from .kernels import Kernel

SSD130X = "drivers/gpu/drm/solomon"
SUPPORT = ["virtio_mmio", "virtio_pci", "virtio_console", "9pnet_virtio", "9p", "drm_kms_helper",
           "drm_shmem_helper", "drm_client_lib", "regmap-i2c", "i2c-dev", "i2c-bcm2835",
           "i2c-mux-pca954x"]
RUN_FILES = ["libtinyoled-run.so", "tinyoled-run-helper"]


def mirror(source: Path, target: Path, *patterns: str) -> Path:
    """Link sources into a build directory, so that each kernel has objects of its own."""
    with locked(target):
        for file in (file for pattern in patterns for file in source.glob(pattern)):
            link = target / file.relative_to(source)
            link.parent.mkdir(parents=True, exist_ok=True)
            if not file.name.endswith(".mod.c") and link.resolve() != file:
                link.unlink(missing_ok=True)
                link.symlink_to(file)
    return target


def strictly(kernel: Kernel, folder: Path, *options: str) -> str:
    """Build a module with extra warnings on, and fail on any warning."""
    with locked(folder):
        output = kernel.make(f"M={folder}", "W=1", *options)
    # Debian's kernels may come from another build of the compiler, which kbuild remarks on.
    if re.search(r"warning: (?!the compiler differs)|error:", output, re.I):
        raise Failed(output)
    return output


def driver_tree(folder: Path, top: Path = TOP) -> Path:
    return mirror(top, folder, "Kbuild", "drivers/tinyoled/Makefile", "drivers/tinyoled/**/*.[ch]")


def emulator_tree(folder: Path) -> Path:
    return mirror(TOP / "tests/harness/emulator", folder, "Kbuild", "*.[ch]")


@functools.cache
def driver(kernel: Kernel) -> Path:
    say(f"Building the driver for {kernel.name}")
    folder = driver_tree(BUILD / kernel.name / "driver")
    strictly(kernel, folder)
    return folder / "tinyoled.ko"


@functools.cache
def emulator(kernel: Kernel) -> Path:
    folder = emulator_tree(BUILD / kernel.name / "emulator")
    strictly(kernel, folder)
    return folder / "oledemu.ko"


def excerpts(series: str) -> Path:
    """The parts of Debian's kernel source that the tests and linters use."""
    return kernels.source(series, SSD130X, "scripts/checkpatch.pl", "scripts/spelling.txt",
                          "scripts/const_structs.checkpatch")


@functools.cache
def ssd130x_modules(kernel: Kernel) -> list[Path]:
    """The in-tree ssd130x, which Debian's binary kernels leave out."""
    names = ["ssd130x", "ssd130x-i2c", "ssd130x-spi"]
    folder = kernel.kdir / SSD130X
    if not (folder / "ssd130x.ko").exists():
        folder = mirror(excerpts(kernel.name) / SSD130X, BUILD / kernel.name / "ssd130x", "*.[ch]")
        with locked(folder):
            # In Linux 6.1, the SPI driver has the aliases that load it only with this option.
            (folder / "Kbuild").write_text("ccflags-y += -DCONFIG_DRM_SSD130X_SPI_MODULE=1\n"
                                           + "".join(f"obj-m += {name}.o\n" for name in names))
            kernel.make(f"M={folder}", "modules")
    return [folder / f"{name}.ko" for name in names]


@functools.cache
def legacy_modules(kernel: Kernel) -> list[Path]:
    """ssd1307fb and fbtft, which Debian's binary kernels leave out too."""
    fbtft = [f"fbtft-{part}" for part in ("core", "sysfs", "bus", "io")]
    names = ["ssd1307fb", "fbtft", "fb_ssd1306", "fb_sh1106"]
    tree = kernels.source(kernel.name, "drivers/staging/fbtft", "drivers/video/fbdev/ssd1307fb.c")
    folder = BUILD / kernel.name / "legacy-drivers"
    with locked(folder):
        folder.mkdir(exist_ok=True)
        for path in tree.glob("drivers/**/*.[ch]"):
            # Those kernels' struct fb_info has no place for a backlight.
            text, count = re.subn(r"[\w>-]+->bl_dev\b", "the_backlight", path.read_text())
            if count:
                text = f"static struct backlight_device *the_backlight;\n{text}"
            (folder / path.name).write_text(text)
        (folder / "Kbuild").write_text(f"obj-m := {'.o '.join(names)}.o\n"
                                       f"fbtft-y := {'.o '.join(fbtft)}.o\n")
        kernel.make(f"M={folder}", "modules")
    return [folder / f"{name}.ko" for name in names]


@functools.cache
def guest_program(arch: str) -> bytes:
    program = BUILD / f"guest-{arch}"
    with locked(program):
        # DRM's headers are the same everywhere, but only the cross package has them.
        run(f"{kernels.TOOLCHAINS[arch][1]}gcc", "-O2", "-Wall", "-Werror", "-static", "-s",
            "-idirafter", "/usr/aarch64-linux-gnu/include", "-o", program,
            *sorted((TOP / "tests/harness/guest_tools").glob("*.c")))
        return program.read_bytes()


@functools.cache
def run_files(arch: str = "arm64") -> dict[str, bytes]:
    """What `tinyoled run` needs, a program that drives the bus in three builds, and their libc."""
    prefix, folder = kernels.TOOLCHAINS[arch][1], BUILD / f"run-{arch}"
    # As Debian 13 builds for 32 bits, which renames some of libc's symbols.
    flags = ["-O2", "-Werror", "-D_FORTIFY_SOURCE=2", "-D_FILE_OFFSET_BITS=64", "-D_TIME_BITS=64"]
    programs = {"oled": "", "oled-static": "-static -DSTATIC", "oled-like-go": "-DLIKE_GO"}
    with locked(folder):
        run("make", "-C", TOP / "scripts/run", f"OUT={folder}/libtinyoled-run.so",
            f"CROSS_COMPILE={prefix}", f"CFLAGS={' '.join(flags)}")
        for name, options in programs.items():
            run(f"{prefix}gcc", *flags, *options.split(), "-Wall", "-s", "-o", folder / name,
                TOP / "tests/harness/i2c_program/oled.c")
        files = {name: folder / name for name in (*RUN_FILES, *programs)}
        libc = Path(run(f"{prefix}gcc", "-print-file-name=libc.so.6").strip())
        files.update({"libc.so.6": libc, "ld.so": next(libc.parent.glob("ld-linux*"))})
        return {name: path.read_bytes() for name, path in files.items()}


def unit(target: str) -> Path:
    """Build one target of native/Makefile, and return its path."""
    with locked(BUILD / "unit"):
        run("make", "-C", TOP / "tests/harness/native", JOBS, f"OUT={BUILD}/unit",
            BUILD / "unit" / target)
    return BUILD / "unit" / target


def unit_for_guest(target: str, arch: str) -> Path:
    """The same, as a static program that uses only the instructions that a kernel would."""
    folder = BUILD / f"unit-{arch}"
    flags = {"arm64": "-mgeneral-regs-only", "armel": "-march=armv6 -marm"}[arch]
    with locked(folder):
        run("make", "-C", TOP / "tests/harness/native", JOBS, f"OUT={folder}", "SANITIZE=-static",
            f"CC={kernels.TOOLCHAINS[arch][1]}gcc", f"CFLAGS={flags}", folder / target)
    return folder / target


@functools.cache
def overlay(name: str) -> Path:
    with locked(BUILD / "overlays"):
        if name.startswith("released/"):
            (BUILD / name).parent.mkdir(parents=True, exist_ok=True)
            run("dtc", "-q", "-@", "-O", "dtb", "-o", BUILD / f"{name}.new",
                TOP / f"tests/{name}-overlay.dts")
            return (BUILD / f"{name}.new").replace(BUILD / f"{name}.dtbo")
        run("make", "-C", TOP, "overlays")
    return TOP / f"dts/{name}.dtbo"


@functools.cache
def support(kernel: Kernel, *names: str) -> dict[str, bytes]:
    """Return the named kernel modules, or else those in SUPPORT, each after its dependencies."""
    files = {path.name.split(".")[0]: path for path in kernel.root.glob("lib/modules/**/*.ko*")}
    found: dict[str, bytes] = {}

    def add(name: str) -> None:
        if name in files and name not in found:
            code = files[name].read_bytes()
            code = lzma.decompress(code) if files[name].suffix == ".xz" else code
            for needed in re.findall(rb"\0depends=([^\0]*)", code)[0].decode().split(","):
                add(needed)
            found[name] = code

    for name in names or SUPPORT:
        add(name)
    return found


def initramfs(kernel: Kernel, folder: Path, load: list[str], files: dict[str, bytes]) -> Path:
    """An archive whose init loads the support modules and then those in `load`."""
    root = folder / "root"
    built = [driver(kernel), emulator(kernel)]
    busybox = debian.programs("busybox-static", arch=kernel.arch)
    contents = {
        "init": (TOP / "tests/harness/guest_tools/init").read_bytes(),
        "bin/guest": guest_program(kernel.arch),
        "bin/busybox": next(busybox.glob("**/bin/busybox")).read_bytes(),
        "modules/load": "".join(f"{name}\n" for name in [*support(kernel), *load]).encode(),
        **{f"modules/{name}.ko": code for name, code in support(kernel).items()},
        **{f"modules/{path.name}": path.read_bytes() for path in built},
        **files,
    }
    for name, data in contents.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
        (root / name).chmod(0o755)
    names = "".join(f"{path.relative_to(root)}\n" for path in sorted(root.rglob("*")))
    run("cpio", "-o", "-H", "newc", "-R", "0:0", "-O", folder / "initramfs", cwd=root, stdin=names)
    shutil.rmtree(root)
    return folder / "initramfs"
