# SPDX-License-Identifier: GPL-2.0-only
"""The tinyoled command, the udev rules and the softdep, against the running driver."""

import json
import random
import re

import pytest

from harness.checks import assert_shows, assert_works, start_client, start_kms_client, take_messages
from harness.command import booted_with, tinyoled
from tinyoled import Problem
from tinyoled.parameters import parameters, tables
from harness import build, other_drivers, panel_types, pictures, symptoms
from harness.panel import load_tree
from harness.staging import in_debian

FIRMWARE = "/debian/sys/firmware/devicetree/base"


def test_status_and_pattern(debian_board):
    guest = debian_board.guest
    panels = debian_board.wire(), debian_board.wire("ssd1306b 72x40", slot=1, spi=True)
    load_tree(guest, "tinyoled,depth=16", "tinyoled-spi,width=72,height=40,depth=1,brightness=9")
    tinyoled(guest, "test")
    for panel in panels:
        assert_shows(panel, symptoms.right(panel.size))

    first, second = re.sub(" +", " ", tinyoled(guest, "status")).split("\nspi0.0\n")
    for fact in ["1-003c\n", "chip: ssd1306", "size: 128x64", "I2C bus 1, address 0x3c",
                 f"{panels[0].fb}, 16 bits", panels[0].card(), "health: lit", "frames 1,"]:
        assert fact in first
    assert "size: 72x40" in second and "brightness: 9 of 255" in second
    assert "try 1-003c or spi0.0" in tinyoled(guest, "status 1-003d", status=1)

    facts, = json.loads(tinyoled(guest, "status --json --panel spi0.0"))
    assert facts.pop("counters")["frames"] == 1 and facts == dict(
        name="spi0.0", chip="ssd1306", width=72, height=40, bus="spi", bus_busy_percent=0,
        framebuffer=panels[1].fb, depth=1, drm_node=panels[1].card(), brightness=9,
        switched_off=False, dark_because=[], programs=[], state="lit", label=None, multiplexer=None)


@pytest.mark.stock
@pytest.mark.parametrize("line, period_us, percent, advised", [
    ("tinyoled", 10000, range(95, 101), True), ("tinyoled", 250000, range(25, 50), False),
    ("tinyoled,speed=400000", 10000, range(90, 101), False)])
def test_status_tells_how_busy_the_bus_is(boot, line, period_us, percent, advised):
    panel = booted_with(boot, line)
    panel.guest.run("insmod /modules/tinyoled.ko")
    panel.play([pictures.noise(seed=seed) for seed in range(7)], 0)
    start_client(panel.guest, f"play write {panel.fb} /tmp/frames 9999 {period_us}")
    said = tinyoled(panel.guest, "status")
    assert int(re.findall(r"bus busy: +(\d+)%", said)[0]) in percent
    assert ("set speed=400000" in said) == advised


@pytest.mark.stock
@pytest.mark.parametrize("line, panel_type, verdict, scrolls", [
    ("tinyoled", "ssd1315 128x64", "If they moved smoothly", True),
    ("tinyoled,rotate=90,depth=1", "ssd1306b 128x64", "If they moved smoothly", True),
    ("tinyoled", "ssd1306 128x64", "If they moved smoothly", False),
    ("tinyoled-spi", "ssd1315 128x64", "so fast", False)])
def test_the_test_of_column_scroll(debian_board, line, panel_type, verdict, scrolls):
    panel = debian_board.plug(line, panel_type=panel_type)
    tinyoled(panel.guest, "test")
    panel.settle()
    pattern = panel.screenshot()
    assert verdict in tinyoled(panel.guest, "test --column-scroll")
    assert_shows(panel, pattern)
    assert (panel.state()["column_scrolls"] > 40) == scrolls
    assert panel.setting("column_scroll") == "0"
    assert bool(panel.take_reports()) == panel_type.startswith("ssd1306 ")


@pytest.mark.stock
@pytest.mark.parametrize("line, bus", [("rd_pin=22", "8080, with a read line"),
                                       ("enable_pin=22", "6800, without a read line")])
def test_on_a_parallel_bus(boot, line, bus):
    line = f"tinyoled-parallel,{line}"
    panel = booted_with(boot, line, **panel_types.parallel_wires(line))
    guest = panel.guest
    assert "not built for this kernel" in diagnosis(guest)
    guest.run("insmod /modules/tinyoled.ko")
    tinyoled(guest, "test parallel")
    assert_shows(panel, symptoms.right(panel.size))
    assert f"parallel, {bus}" in tinyoled(guest, "status")
    assert "BS jumpers" in tinyoled(guest, "doctor")
    assert "on a parallel bus" in tinyoled(guest, "run true")
    assert not panel.take_reports()


def diagnosis(guest):
    return tinyoled(guest, "doctor", status=1)


@pytest.mark.stock
@pytest.mark.parametrize("harm, cause", [
    (lambda panel: panel.configure(brightness=0), "brightness is 0"),
    (lambda panel: panel.configure(bl_power=4), "switched off until"),
    (lambda panel: panel.configure(idle_off=1), "idle"),
    (lambda panel: panel.blank(4), "blanked")])
def test_doctor_prints_a_fix_that_works(debian_board, harm, cause):
    panel = debian_board.plug()
    picture = assert_works(panel)
    harm(panel)
    panel.guest.sleep(2)
    output = diagnosis(panel.guest)
    assert cause in output
    fix = output.split("Fix: ")[1].splitlines()[0]
    in_debian(panel.guest, fix.replace("sudo tinyoled", "host/scripts/tinyoled")
              .replace("sudo ", ""))
    assert_shows(panel, picture)


@pytest.mark.stock
def test_doctor_on_the_bus(debian_board):
    guest = debian_board.guest
    debian_board.plug()
    assert "No fault" in tinyoled(guest, "doctor")
    debian_board.plug(address=0x3d)
    assert re.search(r"No answer at address 0x3c, but something answers at 0x3d.\n.*"
                     "tinyoled set address=0x3d", diagnosis(guest))
    debian_board.plug(unplugged=1)
    assert "No answer at address 0x3c, nor at 0x3d" in diagnosis(guest)
    debian_board.plug("tinyoled,height=99")
    assert "solomon,height is 99; allowed: 1 to 64" in diagnosis(guest)
    debian_board.plug("tinyoled,col_offset=2", unplugged=1).set(unplugged=0)
    guest.sleep(1)
    assert "solomon,col-offset is 2; allowed: 0 to 0" in diagnosis(guest)
    debian_board.plug(panel_type="sh1107 128x64")
    assert "set chip=sh1107" in diagnosis(guest)
    debian_board.unplug(check_reports=False)
    take_messages(guest, "no answer|allowed|probe|SH110")


@pytest.mark.stock
def test_doctor_names_the_programs_that_hold_the_bus_and_the_card(bus_board):
    panel = bus_board.plug()
    guest = bus_board.guest
    start_kms_client(panel, "buffer XR24 128 64 set")
    try:
        said = in_debian(guest, """
            sleep 1001 3< /dev/i2c-1 & direct=$!
            sleep 1002 3< /dev/null &
            LD_PRELOAD=/tmp/local/lib/tinyoled/libtinyoled-run.so sleep 1003 3< /dev/i2c-1 &
            rm -f fifo; mkfifo fifo
            tinyoled run --seccomp dash -c 'echo > fifo; exec sleep 1004' 3< /dev/i2c-1 &
            read ready < fifo; tinyoled doctor; echo "direct is $direct" """)
    finally:
        guest.run("killall sleep")
    direct = re.findall(r"direct is (\d+)", said)[0]
    assert re.search(rf"/dev/i2c-1, open.* tinyoled run .*\n +sleep 1001 \(process {direct}\)\n"
                     "direct", said), said
    assert re.search(f"through {panel.card()}.*\n +guest-client steps ", said), said


@pytest.fixture
def installed(debian_board):
    """Both drivers under /lib/modules, and neither loaded."""
    guest = debian_board.guest
    folder = f"/debian/lib/modules/{guest.kernel.release}"
    guest.run(f"rmmod tinyoled; mkdir -p {folder}/kernel {folder}/updates; "
              f"cp /modules/tinyoled.ko {folder}/updates")
    for path in build.ssd130x_modules(guest.kernel):
        guest.write(f"{folder}/kernel/{path.name}", path.read_bytes())
    guest.write(f"{folder}/modules.order", "kernel/ssd130x-i2c.ko\nkernel/ssd130x-spi.ko")
    in_debian(guest, "depmod")
    yield folder
    debian_board.unplug(check_reports=False)
    guest.run("killall -q systemd-udevd || true; rm -rf /debian/run/* /debian/lib/modules/*")
    guest.run("for m in ssd130x_i2c ssd130x_spi ssd130x tinyoled; do rmmod $m || true; done; "
              "insmod /modules/tinyoled.ko")
    take_messages(guest, "dummy regulator|udevd|ssd130x.*has no spi_device_id")


@pytest.mark.stock
def test_doctor_on_modules(installed, debian_board):
    guest = debian_board.guest
    debian_board.plug(other_drivers.node())
    assert "not loaded" in diagnosis(guest)
    guest.run(f"rm {installed}/updates/*")
    in_debian(guest, "depmod")
    assert f"not built for this kernel, {guest.kernel.release}" in diagnosis(guest)
    in_debian(guest, "modprobe ssd130x-i2c")
    assert re.search("Another driver, ssd130x-i2c,.*\n.*Install tinyoled", diagnosis(guest))
    guest.run(f"cp /modules/tinyoled.ko {installed}/updates")
    in_debian(guest, "depmod")
    said = diagnosis(guest)
    assert "update-initramfs -u" in said and "Install tinyoled" not in said


@pytest.mark.stock
@pytest.mark.parametrize("config, files, cause", [
    (None, "", "not a Raspberry Pi"),
    ("dtoverlay=vc4-kms-v3d", "", "has no overlay"),
    ("[pi5]\ndtoverlay=tinyoled", "", "does not apply to this Pi"),
    ("dtoverlay=tinyoled", "", "has no tinyoled.dtbo"),
    ("dtoverlay=tinyoled", "touch /debian/boot/firmware/overlays/tinyoled.dtbo", "Reboot"),
    ("dtoverlay=tinyoled\ndtparam=i2c_arm=off",
     "mkdir -p i2c@7e804000/tinyoled@3c; cd i2c@*; printf 'disabled\\0' > status; "
     "printf 'solomon,ssd1306-tinyoled\\0' > tinyoled@3c/compatible", "bus, i2c@7e804000, is off"),
])
def test_doctor_on_the_boot_files(debian_board, config, files, cause):
    guest = debian_board.guest
    guest.run(f"mount -t tmpfs none {FIRMWARE}; mkdir -p /debian/boot/firmware/overlays")
    try:
        if config:
            guest.write(f"{FIRMWARE}/model", b"Raspberry Pi 4 Model B Rev 1.4\0")
            guest.write("/debian/boot/firmware/config.txt", config)
        guest.run(f"cd {FIRMWARE}; {files}")
        assert cause in diagnosis(guest)
    finally:
        guest.run(f"umount {FIRMWARE}; rm -r /debian/boot/firmware")


def coldplug(guest, softdep):
    in_debian(guest, f"""
        mkdir -p /run/udev/rules.d /run/modprobe.d
        cp host/packaging/60-tinyoled.rules /run/udev/rules.d
        {'cp host/packaging/modprobe.conf /run/modprobe.d/tinyoled.conf' if softdep else ''}
        export SYSTEMD_IGNORE_CHROOT=1
        /lib/systemd/systemd-udevd --daemon
        udevadm trigger --action=add --subsystem-match=i2c --subsystem-match=spi
        udevadm settle --timeout=100000""")


@pytest.mark.stock
@pytest.mark.parametrize("spi", [False, True])
@pytest.mark.parametrize("softdep", [False, True])
def test_softdep_gives_us_the_stock_overlay(installed, debian_board, spi, softdep):
    guest = debian_board.guest
    compatible = "solomon,ssd1306" if spi else "solomon,ssd1306fb-i2c"
    panel = debian_board.plug(other_drivers.node(compatible=compatible, spi=spi))
    coldplug(guest, softdep)
    if not softdep:
        assert panel.bound_to().startswith("ssd130x")
        return
    assert panel.bound_to() == "tinyoled" and "ssd130x" in guest.run("lsmod")
    assert_works(panel)
    for link, target in ("fb", panel.fb), ("card", panel.card()):
        assert guest.run(f"readlink -f /dev/tinyoled/{panel.name}-{link}").strip() == target


def test_installer_and_driver_agree_on_limits(board):
    rng = random.Random(1)
    numeric = [name for name, allowed in parameters.limits("i2c", {}).items()
               if allowed and isinstance(allowed[0], int)
               and name not in ("address", "speed", "reset_pin", "mux", "channel")]
    verdicts = set()
    for name in numeric * 3:
        given = dict(chip=rng.choice(list(tables.CHIPS)), width=rng.choice(["128", "96"]),
                     height=rng.choice(["64", "39"]))
        allowed = parameters.limits("i2c", given)[name] or [1]
        given[name] = str(max(0, rng.choice([allowed[0] - 1, allowed[0], allowed[-1],
                                             allowed[-1] + 1])))
        words = [f"{key}={value}" for key, value in given.items()]
        try:
            accepted = bool(parameters.parse(words))
        except Problem:
            accepted = False
        # The default name may turn out to be an SH1106, which has the wider limits.
        chip = given["chip"].replace("ssd1306", "sh1106")
        panel = board.plug(",".join(["tinyoled", *words]), panel_type=f"{chip} 128x64",
                           instant=1)
        assert bool(panel.bound_to()) == accepted, words
        verdicts.add(accepted)
        board.unplug(check_reports=False)
    assert verdicts == {True, False}
    take_messages(board.guest, "allowed|probe|but the kernel gave it fb1")
