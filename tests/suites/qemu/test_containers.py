# SPDX-License-Identifier: GPL-2.0-only
"""
The manual's recipes for Docker and Home Assistant. There is no Docker here, so a shell function
stands in for `docker run`. It makes the namespaces, /dev, /sys and privileges that Docker would.
"""

import re

import pytest
from PIL import Image

from harness import manual, pictures, staging
from harness.checks import assert_off, assert_shows, circle_picture
from harness.staging import in_debian

pytestmark = pytest.mark.stock

PAGE = "how-to/containers.md"
DRAWING, DRIVING, SETTINGS = manual.blocks(PAGE, "sh")

# The guest's root is read-only, so /boot stands for /opt. Its /dev/shm is left out on purpose.
DOCKER = r"""
    shift
    caps=-all,+chown,+dac_override,+fowner,+fsetid,+kill,+setgid,+setuid,+setpcap,+net_raw
    caps=$caps,+net_bind_service,+sys_chroot,+mknod,+audit_write,+setfcap
    mount() { busybox mount "$@"; }
    mount --make-rprivate /
    mount -t tmpfs none /run; mkdir /run/dev /run/sys; cp -a /dev/null /dev/zero /run/dev
    mount -o bind /sys /run/sys; mount -o remount,bind,ro /sys
    variables=
    while [ "$1" != IMAGE ]; do
        case $1 in
        --device) mkdir -p "/run${2%/*}"; cp -a "$2" "/run$2" ;;
        --cap-add) caps=$caps,+$(echo "$2" | tr A-Z a-z) ;;
        --env) variables="$variables $2" ;;
        --volume)
            from=$(echo "$2" | cut -d: -f1) to=$(echo "$2" | cut -d: -f2)
            case $from in /sys/*) from=/run$from ;; esac
            [ -d "$to" ] || mkdir -p "$to"
            mount -o bind "$from" "$to" ;;
        *) exit 125 ;;
        esac
        shift 2
    done
    shift
    mount -o bind /run/dev /dev; mount -t tmpfs none /tmp/local
    exec unshare --pid --fork --mount-proc setpriv --bounding-set "$caps" \
        env -i PATH=/usr/bin:/bin PYTHONPYCACHEPREFIX=/tmp/python $variables "$@"
"""
WITH_TINYOLED = """
import tinyoled, tinyoled.luma
from luma.core.render import canvas
device = tinyoled.luma.oled()
"""
WITH_THE_BUS = """
from luma.core.render import canvas
from luma.oled.device import ssd1306
device = ssd1306()
"""
CIRCLE = """
device.persist = True
device.contrast(9)
with canvas(device) as draw:
    draw.ellipse((32, 0, 95, 63), outline="white")
"""
RECIPES = [pytest.param(DRAWING, WITH_TINYOLED, id="framebuffer"),
           pytest.param(DRIVING, WITH_THE_BUS, id="bus")]


def docker(guest, command, script="", check=True):
    guest.write("/tmp/docker", DOCKER)
    for name in "clock.py", "stats.py":
        guest.write(f"/tmp/{name}", script)
    command = command.replace("/usr/local", staging.PREFIX).replace("/opt/", "/boot/")
    return in_debian(guest, 'docker() { unshare --mount dash -e /tmp/docker "$@"; }\n' + command,
                     check)


@pytest.mark.parametrize("recipe, script", [*RECIPES, pytest.param(
    DRIVING.replace("--cap-add SYS_PTRACE", "").replace("--seccomp", ""), WITH_THE_BUS,
    id="bus, with the same Debian")])
def test_a_recipe_draws_and_switches_off_and_on(bus_board, recipe, script):
    panel = bus_board.plug()
    panel.record(pixels=True)
    said = docker(bus_board.guest, recipe, script + CIRCLE + """
import time
for switch in device.hide, device.show:
    time.sleep(0.5)
    switch()""")
    assert_shows(panel, circle_picture())
    assert bus_board.guest.read(panel.fb)[::4] == pictures.encode(circle_picture())[::4]

    hashes = [event.pixels_hash for event in panel.events()]
    assert 0 in hashes[hashes.index(pictures.pixels_hash(circle_picture())):]
    assert panel.state()["contrast"] == 207
    assert ("contrast is ignored, because /sys is read-only" in said) == (recipe == DRAWING)


@pytest.mark.parametrize("recipe, script", RECIPES)
def test_the_option_for_settings(bus_board, recipe, script):
    panel = bus_board.plug()
    assert not docker(bus_board.guest, recipe.replace("IMAGE", f"{SETTINGS.strip()} IMAGE"),
                      script + CIRCLE + "device.hide()")
    assert_off(panel)
    assert bus_board.guest.read(f"{panel.backlight}/brightness") == b"9\n"


def test_a_message_and_power(bus_board):
    panel = bus_board.plug("tinyoled-spi", instant=1)
    script = """
import tinyoled
from PIL import Image
with tinyoled.Panel() as panel:
    panel.power = False
    panel.power = True
    panel.show(Image.new("1", panel.size, 255), seconds=1)"""
    assert "docker run --device /dev/dri/card" in docker(panel.guest, DRAWING, script, check=False)
    panel.record(pixels=True)
    recipe = DRAWING.replace("IMAGE", f"--device {panel.card()} IMAGE")
    assert not docker(panel.guest, recipe, script)
    assert pictures.pixels_hash(Image.new("1", panel.size, 255)) in [
        event.pixels_hash for event in panel.events()]
    assert_shows(panel, pictures.dark())


def test_home_assistant(bus_board):
    compose, configuration = manual.blocks(PAGE, "yaml")
    options = [f"--{kind} {item}"
               for kind, items in re.findall(r"(\w+)s:\n((?:  - .*\n)+)", compose)
               for item in re.findall("- (.*)", items)]
    command = configuration.partition("oled_say: ")[2].replace("{{ text }}", "-5°C outside")
    panel = bus_board.plug()
    in_debian(bus_board.guest, "tinyoled say -- '-5°C outside'")
    expected = panel.settle() and panel.screenshot()
    panel.draw(pictures.noise())

    assert not docker(bus_board.guest, f"docker run {' '.join(options)} IMAGE {command}")
    assert_shows(panel, expected)


def test_errors_say_what_the_container_lacks(bus_board):
    bus_board.plug()
    said = docker(bus_board.guest, """
        docker run --volume /usr/local:/opt/tinyoled IMAGE dash -c '
            for words in "run true" clear test "brightness 9" off; do
                python3 /opt/tinyoled/bin/tinyoled $words
            done; ls /dev'""").splitlines()
    assert said[:3] == [f"tinyoled: {kind}/dev/fb1 does not exist; a container must be given it, "
                        "as in: docker run --device /dev/fb1" for kind in ("warning: ", "", "")]
    assert all(re.fullmatch(r"tinyoled: /sys is read-only .* --volume (/sys/devices/\S+):\1", line)
               for line in said[3:5]), said
    assert said[5:] == ["null", "zero"]
