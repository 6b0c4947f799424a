# SPDX-License-Identifier: GPL-2.0-only
"""
What releases 1.0.0 (commit c06dfee), 1.1.0 (commit 6bcbf78) and 1.2.0 (commit 846fb22) promised.
Nothing may leave these lists.

tests/released holds their overlays. In a test, a line such as 'released/1.0.0/tinyoled' takes one.
"""

from .host import TOP
from .panel_types import SPI

# Each overlay parameter is in one of these lines. With each line go a panel, its wiring, and what
# must then be true of the model's registers, the framebuffer's geometry or the sysfs files.
Facts = dict[str, object]
Line = tuple[str, str, dict[str, int], Facts]
LINES: list[Line] = [
    ("tinyoled", "ssd1306 128x64", {}, dict(contrast=0xcf, depth=32, width_mm=22, height_mm=11)),
    ("tinyoled,address=0x3d,speed=400000,reset_pin=4,max_transfer=16,refresh_ms=0,no_hw_scroll",
     "ssd1306 128x64", dict(address=0x3d, reset_line=4),
     dict(longest_len=16, start_line=0, reads=0, ns_a_clock=2500)),
    ("tinyoled,ignore_nak", "ssd1306 128x64", dict(never_acks=1), {}),
    ("tinyoled,no_detect", "ssd1306 128x64", {}, dict(reads_at_probe=2)),
    ("tinyoled-spi,cs=1,speed=2000000,dc_pin=5,reset_pin=6", "ssd1306 128x64",
     dict(address=1, dc_line=5, reset_line=6), dict(spi_hz=2000000)),
    ("tinyoled-spi,no_reset,three_wire", "ssd1306 128x64", dict(reset_line=-1, three_wire=1), {}),
    ("tinyoled,width=96,height=16,width_mm=40,height_mm=7,depth=16,no_remap,mirror_x",
     "ssd1306 96x16", {}, dict(width=96, height=16, width_mm=40, height_mm=7, depth=16, remap=0)),
    ("tinyoled,rotate=180,mirror_y,no_remap,depth=1", "ssd1306 128x64", {}, dict(depth=1)),
    ("tinyoled,chip=sh1106,height=32,col_offset=0,com_offset=16,com_alt", "sh1106 128x32",
     dict(first_com=16, wired_alternate=1), dict(offset=16)),
    ("tinyoled,height=32,page_offset=1", "ssd1306 128x32", {}, {}),
    ("tinyoled,com_seq,com_lrremap", "ssd1306 128x64", dict(wired_alternate=0, wired_swapped=1),
     {}),
    ("tinyoled,chip=ssd1315,clock_div=2,clock_freq=15,precharge1=3,precharge2=4,vcomh=0x30,"
     "iref=240,pump=9000,brightness=9", "ssd1315 128x64", {},
     dict(clock=0xf1, precharge=0x43, vcomh=0x30, iref=0x30, pump_level=0x95, contrast=9)),
    ("tinyoled,external_vcc", "ssd1306 128x64", dict(external_vcc=1), dict(pump=0)),
]
for bus in "i2c0 i2c1 i2c2 i2c3 i2c4 i2c5 i2c6 i2c_gpio".split():
    LINES.append((f"tinyoled,{bus}", "ssd1306 128x64", dict(bus={"i2c0": 0, "i2c1": 1}.get(bus, 3)),
                  {}))
for chip in "ssd1305", "ssd1306", "ssd1309", "ssd1315", "sh1106":
    LINES.append((f"tinyoled,chip={chip}", f"{chip} 128x64", {}, dict(chip=chip)))

ADDED_IN_1_1: list[Line] = [
    ("tinyoled,i2c_path=/i2c3,page_mode", "ssd1306 128x64", dict(bus=3), dict(mode=2)),
    ("tinyoled,chip=sh1107,height=128", "sh1107 128x128", {}, dict(chip="sh1107", height=128)),
    ("tinyoled-spi,chip=ssd1315,column_scroll,gather_ms=7", "ssd1315 128x64", {},
     dict(column_scroll="1", gather_ms="7")),
    ("tinyoled-parallel", "ssd1306 128x64", {}, {}),
    ("tinyoled-parallel,d0_pin=7,d1_pin=8,d2_pin=9,d3_pin=10,d4_pin=11,d5_pin=14,d6_pin=15,"
     "d7_pin=17,dc_pin=18,wr_pin=4,rd_pin=22,cs_pin=27,reset_pin=26", "ssd1306 128x64", {}, {}),
    ("tinyoled-parallel,enable_pin=22,rw_pin=4,no_reset", "ssd1306 128x64", {}, {}),
]

ADDED_IN_1_2: list[Line] = [
    ("tinyoled,label=left,fb=1,chain_writes=0", "ssd1306 128x64", {}, dict(chain_writes="0")),
    ("tinyoled,channel=3,mux=0x71,mux_chip=pca9546,speed=400000", "ssd1306 128x64",
     dict(mux=0x71, channel=3), dict(ns_a_clock=2500)),
    ("tinyoled-spi,spi1,cs=2", "ssd1306 128x64", dict(bus=SPI + 1, address=2), {}),
]

# For each release, its overlays and the lines that they took.
OVERLAYS = {"1.0.0": ["tinyoled", "tinyoled-spi"],
            "1.1.0": ["tinyoled", "tinyoled-spi", "tinyoled-parallel"],
            "1.2.0": ["tinyoled", "tinyoled-spi", "tinyoled-parallel"]}
LINES_OF = {"1.0.0": LINES, "1.1.0": LINES + ADDED_IN_1_1,
            "1.2.0": LINES + ADDED_IN_1_1 + ADDED_IN_1_2}

# The short forms that setup takes, and the lines that they give.
SHORT_FORMS = {"i2c sh1106 128x32 0x7a": "tinyoled,chip=sh1106,width=128,height=32,address=0x3d",
               "spi1.2 rotate=-90 speed=400k": "tinyoled-spi,rotate=270,spi1,cs=2,speed=400000"}

# Parameters whose effect has a test of its own, which takes the released overlay too.
FLAGS = ["desktop", "keep_lit"]

# The sysfs files that can be written: the default, and another value. Each is a parameter too.
SETTINGS = dict(
    invert=(0, 1), all_on=(0, 1), conversion=("brightest", "ordered"), threshold=(128, 9),
    idle_dim=(0, 50), idle_off=(0, 60), shift_interval=(0, 70),
    scroll_direction=("none", "up-left"), scroll_first_page=(0, 2), scroll_last_page=(7, 5),
    scroll_interval=(4, 25), scroll_step=(1, 3), scroll_fixed_rows=(0, 16))
# On an SSD1306, chain_writes was 1 by default in 1.2.0. The changelog has the upgrade step.
LATER_SETTINGS = dict(gather_ms=(0, 7), column_scroll=(0, 1), chain_writes=(0, 1))
READ_ONLY = dict(chip="ssd1306", state="lit", client="fbdev")
LAYOUT = dict(width=128, height=64, rows=64, col_offset=0, page_offset=0, com_offset=0,
              segment_remap=1, com_reverse=1, com_seq=0, com_lrremap=0,
              swap_xy=0, flip_x=0, flip_y=0)
BACKLIGHT = dict(brightness="207", max_brightness="255", bl_power="0", scale="non-linear")
DEBUGFS = dict(counters="frames dropped bytes transfers errors wakeups slides chains".split(),
               bus="byte_ns transfer_ns transfer_clocks max_transfer joins".split())
MODULE_PARAMETERS = ["width", "height", "rotate"]

# For each depth: the row's length, the visual, and where red, green and blue are.
FORMATS = {32: (512, 2, "8/16,8/8,8/0,0/0"), 16: (256, 2, "5/11,6/5,5/0,0/0"),
           1: (16, 1, "1/0,1/0,1/0,0/0")}
FB_NAME = "tinyoleddrmfb"

COMPATIBLES = """
    solomon,ssd1305-tinyoled solomon,ssd1306-tinyoled solomon,ssd1309-tinyoled
    solomon,ssd1315-tinyoled sinowealth,sh1106-tinyoled sinowealth,sh1107-tinyoled
    solomon,ssd1305 solomon,ssd1306 solomon,ssd1309 sinowealth,sh1106
    solomon,ssd1305fb-i2c solomon,ssd1306fb-i2c solomon,ssd1309fb-i2c""".split()

# The properties that no overlay parameter sets.
PROPERTIES = """
    solomon,com-invdir solomon,lookup-table solomon,area-color-enable solomon,low-power
    vcc-supply vbat-supply""".split()

# Each command's exit status and part of its output, on a machine that is not a Raspberry Pi.
COMMANDS = {
    "status": (0, "ssd1306"), "status 1-003c": (0, "ssd1306"), "doctor": (0, "No fault"),
    "test": (0, "border"), "test 1-003c": (0, "border"), "console on 1-003c": (0, "on 1-003c"),
    "console off": (0, "fb0"), "setup height=32": (1, "Raspberry Pi"), "setup --undo": (0, ""),
    "setup --update": (0, ""), "set rotate=180": (1, "Raspberry Pi"),
    "test --column-scroll 1-003c": (0, "five seconds"), "say Hello": (0, ""),
    "say --panel 1-003c Hello, world": (0, ""), "show picture.png": (0, ""),
    "show --panel 1-003c picture.png": (0, ""), "show --loop missing.gif": (1, "missing.gif"),
    "run missing --option": (1, "no such program"),
    "--version": (0, "tinyoled 1."), "status --json": (0, '"state": "lit"'), "clear": (0, ""),
    "brightness 40": (0, ""), "brightness": (0, "40"), "off": (0, ""), "on --for 0.1": (0, ""),
    "on --panel 1-003c": (0, ""), "stats --once --wait --interval 5": (0, ""),
    "stats --undo": (0, "not set to start"), "show --dither --invert picture.png": (0, ""),
    "show --threshold 60 --preview out.png --size 128x32 picture.png": (0, ""),
    "say --font DejaVuSans-Bold --font-size 16 --align left --scroll Hi": (0, ""),
    "console on --font kernel --tty 1 --wait": (0, "16 columns"), "console off 1-003c": (0, "fb0"),
    "setup --add --dry-run i2c1 0x3d": (0, "0x3d"), "setup --remove left": (1, "called left")}

# Each command's options.
OPTIONS = {
    "say": "--font --font-size --align --scroll --panel --preview --size",
    "show": "--loop --invert --dither --threshold --panel --preview --size",
    "stats": "--interval --once --at-boot --undo --wait --panel --preview --size",
    "clear": "--panel", "brightness": "--panel", "off": "--panel", "on": "--for --panel",
    "console": "--font --at-boot --tty --wait --panel",
    "run": "--seccomp --turn --keep-brightness --pace --service --undo --wait",
    "test": "--column-scroll --panel", "status": "--json --panel", "doctor": "",
    "set": "--panel --dry-run", "setup": "--add --panel --remove --undo --update --now --dry-run"}

# What `status --json` has for each panel.
JSON_KEYS = """
    name label chip width height bus multiplexer bus_busy_percent framebuffer depth drm_node
    brightness switched_off state counters""".split()

# The Python package: for each name, its parameters, or None if it cannot be called.
PYTHON: dict[str, list[str] | None] = {
    "tinyoled:Panel": ["name"], "tinyoled:Panel.show": ["self", "image"],
    "tinyoled:Panel.wait": ["self"], "tinyoled:Panel.brightness": None,
    "tinyoled:Panel.power": None, "tinyoled:Problem.args": None, "tinyoled.cli:main": [],
    "tinyoled:Panel.say": ["self", "text", "font", "font_size", "align"],
    "tinyoled:Panel.clear": ["self"], "tinyoled:Panel.__enter__": ["self"],
    "tinyoled:Panel.__exit__": ["self"], "tinyoled:__version__": None,
    "tinyoled.luma:oled": ["serial_interface", "width", "height", "rotate", "name"],
    "tinyoled.luma:oled.display": ["self", "image"],
    "tinyoled.luma:oled.contrast": ["self", "level"],
    "tinyoled.luma:oled.show": ["self"], "tinyoled.luma:oled.hide": ["self"]}
PANEL_ATTRIBUTES = dict(name="1-003c", size=(128, 64), width=128, height=64, brightness=207,
                        power=True)
PIP_EXTRAS = ["pictures", "luma"]

# What setup left in config.txt, and what was there before. 1.0.0 wrote the same block.
BLOCK = "# tinyoled: begin\n[all]\n{}dtoverlay=\ndtparam=drm_fb0_vc4\n# tinyoled: end\n"
BLOCKS = {
    "1.1.0": BLOCK.format("dtoverlay=tinyoled,height=32\n"),
    "beside a stock overlay": "dtoverlay=ssd1306,inverted\n" + BLOCK.format(""),
    "in place of a stock overlay": "#tinyoled-replaced# dtoverlay=ssd1306-spi\n" + BLOCK.format(
        "dtoverlay=tinyoled-spi,chip=ssd1315,width=128,height=32,rotate=180,refresh_ms=10000,"
        "idle_dim=600\ndtparam=conversion=diffusion\n")}
BEFORE_THE_BLOCK = {"1.1.0": "", "beside a stock overlay": "dtoverlay=ssd1306,inverted\n",
                    "in place of a stock overlay": "dtoverlay=ssd1306-spi\n"}

# What 1.2.0 wrote for three displays, and what was there before.
SEVERAL = """\
#tinyoled-replaced# dtoverlay=ssd1306
#tinyoled-removed# dtoverlay=sh1106-spi
# tinyoled: begin
[all]
dtoverlay=spi1-2cs
dtoverlay=tinyoled,label=top,chip=ssd1315,height=32,rotate=180,conversion=diffusion,idle_dim=600
dtparam=speed=400000,channel=0
dtoverlay=tinyoled,label=bottom,channel=1
dtoverlay=tinyoled-spi,reset_pin=6,spi1,cs=1,dc_pin=5
dtoverlay=
# tinyoled: end
"""
BEFORE_SEVERAL = "dtoverlay=ssd1306\ndtoverlay=sh1106-spi\n"

# The units and the drop-ins that 1.2.0 wrote, by their paths from the root.
UNITS_FOLDER = TOP / "tests/released/1.2.0/units"
UNITS = {f"etc/systemd/system/{path.relative_to(UNITS_FOLDER)}": path.read_text()
         for path in UNITS_FOLDER.rglob("*") if path.is_file()}

# The same after an upgrade, when no service waits for a panel any more.
UPGRADED_UNITS = {
    name: text.replace("ExecStartPre=-/usr/local/bin/tinyoled run --wait true\n", "").replace(
        "[Unit]\n", "[Unit]\nWants=tinyoled-run.service\nAfter=tinyoled-run.service\n")
    if name.endswith(".conf") else text for name, text in UNITS.items()}

# The unit that 1.1.0 wrote.
UNIT_PATH = "etc/systemd/system/tinyoled-panel.service"
UNIT = """\
# Written by 'tinyoled setup'.
[Unit]
Description=Declare the OLED panel to tinyoled

[Service]
Type=oneshot
RemainAfterExit=yes
ExecStart=/usr/local/bin/tinyoled setup --now i2c3 chip=ssd1315 address=0x3d height=32 rotate=180

[Install]
WantedBy=multi-user.target
"""

TARGETS = """
    all module overlays clean install uninstall load deb demo shell bench pictures lint fuzz mutants
    test test-debug test-stress test-install test-kernels test-pi3
    preload test-heavy test-debian13
    help format ci-packages debug-kernel test-debug-short""".split()
