# SPDX-License-Identifier: GPL-2.0-only
"""The line that setup writes for a stock overlay shows what the real older driver showed."""

import random

import pytest

from tinyoled.boot import stock_overlays
from tinyoled.config_txt.config_txt import Overlay
from tinyoled.parameters import normalize, parameters
from harness import build, other_drivers, pictures

pytestmark = pytest.mark.heavy

SIZE = "solomon,page-offset = <0>; solomon,width = <{}>; solomon,height = <{}>; "
FLIP, FBTFT = "solomon,com-invdir; ", "buswidth = <8>; "
SH1106 = SIZE.format(128, 64).replace("solomon", "sinowealth") + FBTFT

# The driver, the stock overlay line, the node that this line makes, and the panel.
CASES = [
    ("ssd1307fb", "ssd1306", SIZE.format(128, 64), "ssd1306 128x64"),
    ("ssd1307fb", "ssd1306,inverted", SIZE.format(128, 64) + FLIP, "ssd1306 128x64"),
    ("ssd1307fb", "ssd1306,normal,remapped",
     SIZE.format(128, 64) + "solomon,segment-no-remap; solomon,com-lrremap;", "ssd1306 128x64"),
    ("ssd1307fb", "ssd1306,height=32,sequential", SIZE.format(128, 32) + "solomon,com-seq;",
     "ssd1306 128x32"),
    ("ssd1307fb", "ssd1306,height=32,inverted", SIZE.format(128, 32) + FLIP, "ssd1306 128x32"),
    ("ssd1307fb", "ssd1306,width=96,height=16,sequential,inverted",
     SIZE.format(96, 16) + FLIP + "solomon,com-seq;", "ssd1306 96x16"),
    ("fbtft", "ssd1306-spi", SIZE.format(128, 64) + FBTFT, "ssd1306 128x64"),
    ("fbtft", "ssd1306-spi,height=32", SIZE.format(128, 32) + FBTFT, "ssd1306 128x32"),
    ("fbtft", "ssd1306-spi,inverted", SIZE.format(128, 64) + FBTFT + FLIP, "ssd1306 128x64"),
    ("fbtft", "sh1106-spi", SH1106, "sh1106 128x64"),
    ("ssd130x", "ssd1306-spi", SIZE.format(128, 64) + FBTFT, "ssd1306 128x64"),
    ("ssd130x", "ssd1306-spi,inverted", SIZE.format(128, 64) + FBTFT + FLIP, "ssd1306 128x64"),
    ("fbtft", "fbtft,spi0-0,sh1106,height=32,dc_pin=24,reset_pin=25", FBTFT + "height = <32>;",
     "sh1106 128x32"),
    ("fbtft", "fbtft,spi0-0,ssd1306,width=64,height=48,dc_pin=24,reset_pin=25",
     FBTFT + "width = <64>; height = <48>;", "ssd1306 64x48"),
]


def outcome(panel, depth):
    panel.guest.run(f"guest fb {panel.fb} put")  # ssd130x is dark until its first mode set
    size = len(panel.guest.read(panel.fb))
    rng = random.Random(0)
    # At depth 16, half of the pixels are black, and many of the rest nearly so.
    panel.guest.write(panel.fb, rng.randbytes(size) if depth != 16 else b"".join(
        (rng.randrange(2) << rng.randrange(16)).to_bytes(2, "little") for _ in range(size // 2)))
    panel.guest.sleep(1)
    assert panel.screenshot() != pictures.dark(panel.size)
    return size, panel.state()["contrast"], panel.screenshot()


@pytest.mark.parametrize("driver, line, properties, panel_type", CASES,
                         ids=[row[1] for row in CASES])
def test_same_bytes_give_the_same_picture(board, use, monkeypatch, driver, line, properties,
                                          panel_type):
    monkeypatch.setattr(stock_overlays, "old_driver", lambda overlay: driver)
    params = stock_overlays.translate(Overlay.of(line.split(",")))
    ours = parameters.parse(normalize.to_words(params))
    wiring = dict(panel_type=panel_type, **dict(first_column=2) if "sh1106" in panel_type else {})
    depth = stock_overlays.DEPTHS.get(driver, 32)
    after = outcome(board.plug(",".join(ours), **wiring), depth)

    use()
    build_modules = build.ssd130x_modules if driver == "ssd130x" else build.legacy_modules
    modules = build_modules(board.guest.kernel)
    for path in modules:
        board.guest.write(f"/modules/{path.name}", path.read_bytes())
        board.guest.run(f"insmod /modules/{path.name}")
    try:
        compatible = "sinowealth,sh1106" if "sh1106" in line else "solomon,ssd1306"
        if driver == "ssd1307fb":
            compatible = "solomon,ssd1306fb-i2c"
        panel = board.plug(other_drivers.node(properties, compatible, driver != "ssd1307fb"),
                           **wiring)
        assert panel.bound_to() in ("ssd1307fb", "fb_ssd1306", "fb_sh1106", "ssd130x-spi")
        assert outcome(panel, depth) == after
    finally:
        board.unplug(check_reports=False)
        board.guest.run(f"rmmod {' '.join(path.stem for path in reversed(modules))}")
        board.guest.messages().clear()  # theirs
