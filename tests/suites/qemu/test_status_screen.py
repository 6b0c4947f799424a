# SPDX-License-Identifier: GPL-2.0-only
"""
`tinyoled stats` on a panel: its network, its sleep and its buttons.

The times are long, because a guest's clock runs on while Python is read from the host.
"""

import pytest

from harness import pictures, power_button, prepare, staging
from harness.background import Background
from harness.checks import Board, assert_off, assert_shows
from harness.command import AS_VIDEO_USER, let_video_group_in, tinyoled
from harness.pictures import ink
from harness.staging import ADDRESS, add_network
from harness.systemd_guest import wait_until
from tinyoled.render.stats import draw_page, heading, pages_for

pytestmark = pytest.mark.stock

PAGES = "[1]\ntitle = One\n[2]\ntitle = Two\n[3]\ntitle = Three\n"


def wait_for_text(panel, text):
    page, = pages_for([heading(text)], panel.size)
    wait_until(panel.guest, lambda: ink(panel.screenshot()) == ink(draw_page(page, panel.size)))


def three_pages(panel, options):
    let_video_group_in(panel)
    panel.guest.write("/tmp/pages.ini", PAGES)
    return Background(panel.guest, f"{AS_VIDEO_USER} tinyoled stats --config /tmp/pages.ini "
                                   f"--page-time 0 --interval 3600 {options}")


def test_with_and_without_a_network(bus_board):
    panel, guest = bus_board.plug(), bus_board.guest

    def add(name, address):
        guest.run(f"ip link add {name} type dummy; ip address add {address}/24 dev {name}; "
                  f"ip link set {name} up")

    try:
        with Background(guest, "tinyoled stats --show address") as stats:
            wait_for_text(panel, "no network")
            add_network(guest)
            wait_for_text(panel, ADDRESS)
            add("dummy1", "198.51.100.7")
            guest.run("ip route add default dev dummy1")
            wait_for_text(panel, "198.51.100.7")
            guest.run("ip link set dummy1 down; ip address flush dummy0; "
                      "ip address add 2001:db8::7/64 dev dummy0")
            wait_for_text(panel, "2001:db8::7")

            # Docker's bridges are of no use from outside, but the owner's own is.
            add("docker0", "172.17.0.1")
            add("br-0123456789ab", "172.18.0.1")
            guest.run("ip address flush dummy0")
            wait_for_text(panel, "no network")
            add("br-lan", "192.168.8.1")
            wait_for_text(panel, "192.168.8.1")
            assert stats.stop() == 0
        assert_shows(panel, pictures.dark())
        tinyoled(guest, "stats --once --show address --interface docker0")
        wait_for_text(panel, "172.17.0.1")
    finally:
        guest.run("rmmod dummy")


def test_it_sleeps_and_the_other_commands_know_that(bus_board):
    panel, guest = bus_board.plug("tinyoled-spi,refresh_ms=0"), bus_board.guest
    assert "no status screen is running" in tinyoled(guest, "stats --next", 1)

    def run(words):
        return tinyoled(guest, words, prefix=AS_VIDEO_USER)

    with three_pages(panel, "--sleep 1000") as stats:
        wait_for_text(panel, "One")
        run("stats --next")
        wait_for_text(panel, "Two")
        guest.sleep(1002)
        assert_off(panel)
        assert "has put it to sleep" in run("status")

        run("say --for 1 Doorbell")
        assert_off(panel)
        with Background(guest, "tinyoled on --for 200") as on:
            wait_for_text(panel, "One")
            assert on.status() == 0
        guest.sleep(1)
        assert_off(panel)

        for words in "on", "stats --next":
            run(words)
            wait_for_text(panel, "One")
            guest.sleep(1002)
            assert_off(panel)

        run("off")
        run("stats --next")
        assert_off(panel)
        assert (stats.stop(), stats.said()) == (0, "")


def test_a_button_on_a_real_line(boot, tmp_path):
    button = power_button.PowerButton(tmp_path)
    guest = boot(shares=staging.debian_shares(prepare.BUS_PROGRAMS), options=button.qemu_options)
    staging.stage(staging.with_debian(guest))
    panel = Board(guest).plug("tinyoled-spi,refresh_ms=0")
    assert "adduser $USER gpio" in tinyoled(
        guest, f"stats --preview out.png --button {power_button.LINE}", 1, AS_VIDEO_USER)
    assert "has no such line" in tinyoled(guest, "stats --button 17", 1)
    assert "is using it" in tinyoled(guest, "stats --button gpiochip1:24", 1)  # the panel's DC
    guest.run("chmod 666 /dev/gpiochip0")

    # The NanoHat's K3 is on the same line, and is high while it is pressed.
    for name in power_button.LINE, "nanohat-oled:k3":
        with three_pages(panel, f"--sleep 1000 --button {name}") as stats:
            wait_for_text(panel, "One")
            for text in "Two", "Three":
                button.press(guest)
                wait_for_text(panel, text)
            guest.sleep(1002)
            assert_off(panel)
            button.press(guest)
            wait_for_text(panel, "One")
            assert (stats.stop(), stats.said()) == (0, "")
