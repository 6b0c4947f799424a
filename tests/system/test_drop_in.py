# SPDX-License-Identifier: GPL-2.0-only
"""The in-tree ssd130x: it proves the model, and its nodes must give the same picture with ours."""

import random

import pytest

from checks import works
from rig import peers, pictures

ZERO = "solomon,page-offset = <0>; "
STOCK = "solomon,width = <128>; solomon,height = <64>; " + ZERO
FBTFT = "buswidth = <8>; fps = <25>; rotate = <0>; bpp = <1>; bgr = <0>; debug = <0>; "

NODES = [
    ("solomon,ssd1306fb-i2c", "ssd1306 128x64", STOCK),
    ("solomon,ssd1306fb-i2c", "ssd1306 128x64", STOCK + "solomon,com-invdir;"),
    ("solomon,ssd1306", "ssd1306 128x64", STOCK + FBTFT),
    ("solomon,ssd1306", "ssd1306 128x64", ""),
    ("solomon,ssd1306", "ssd1306 128x64", "solomon,page-offset = <3>; solomon,com-invdir;"),
    ("solomon,ssd1306", "ssd1306 128x64", ZERO + "solomon,segment-no-remap;"),
    ("solomon,ssd1306", "ssd1306 128x64", ZERO + "solomon,com-seq;"),
    ("solomon,ssd1306", "ssd1306 128x64", ZERO + "solomon,com-lrremap; solomon,com-offset = <9>;"),
    ("solomon,ssd1306", "ssd1306 128x32", ZERO + "solomon,height = <32>; solomon,com-seq;"),
    ("solomon,ssd1306", "ssd1306 64x48", ZERO + "solomon,width = <64>; solomon,height = <48>; "
     "solomon,col-offset = <32>; solomon,com-invdir;"),
    ("solomon,ssd1306", "ssd1306 128x64", ZERO + "solomon,prechargep1 = <1>; "
     "solomon,prechargep2 = <15>; solomon,dclk-div = <2>; solomon,dclk-frq = <12>;"),
    ("solomon,ssd1309", "ssd1309 128x64", ZERO),
    ("solomon,ssd1309fb-i2c", "ssd1309 128x64", ZERO + "solomon,com-invdir;"),
    ("solomon,ssd1305", "ssd1305 128x64", ZERO + "solomon,low-power; "
     "solomon,lookup-table = [3f 30 28 20];"),
    ("solomon,ssd1305fb-i2c", "ssd1305 128x32", ZERO + "solomon,height = <32>;"),
    ("sinowealth,sh1106", "sh1106 128x64", ZERO + "solomon,com-invdir;"),
    ("sinowealth,sh1106", "sh1106 128x64", STOCK + "solomon,col-offset = <2>;"),
]
REGISTERS = ["contrast", "clock", "precharge", "vcomh", "multiplex", "offset", "colour_mode"]


@pytest.mark.parametrize("spi", [False, True])
def test_in_tree_driver_gives_the_right_picture(board, use, spi):
    use("ssd130x")
    panel = board.plug(peers.node(spi=spi))
    assert panel.bound_to().startswith("ssd130x")
    board.guest.run("guest fb /dev/fb1 put")
    works(panel)


def outcomes(board):
    found = {}
    for compatible, module, properties in NODES:
        for spi in [False] if "i2c" in compatible else [False, True]:
            source = peers.node(properties, compatible, spi)
            # The in-tree driver resets the chip after choosing a window, and then trusts that.
            reset = 25 if spi and STOCK in properties and "ssd1306" in module else -1
            if reset < 0:
                source = source.replace("reset-gpios = <&gpio 25 1>;", "")
            panel = board.plug(source.replace("10000000", "4000000"), module=module,
                               reset_line=reset)
            board.guest.run("guest fb /dev/fb1 put")
            size = len(board.guest.read(panel.fb))
            board.guest.write(panel.fb, random.Random(0).randbytes(size))
            state = panel.settle()
            assert panel.glass() != pictures.dark(panel.size), source
            found[source] = (panel.glass().tobytes(), size,
                             {name: state[name] for name in REGISTERS})
            if panel.bound_to() != "tinyoled":
                board.guest.write(f"{panel.device}/driver/unbind", panel.name)
                panel.take_reports()  # it sends some chips commands that they lack
    return found


def test_mainline_nodes_give_the_same_picture(board, use):
    ours = outcomes(board)
    use("ssd130x")
    theirs = outcomes(board)
    assert [source for source in ours if ours[source] != theirs[source]] == []
