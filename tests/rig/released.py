# SPDX-License-Identifier: GPL-2.0-only
"""
What release 1.0.0, commit c06dfee, promised. Nothing may leave these lists.

tests/released holds that commit's overlays. In a test, the line 'released/1.0.0/tinyoled' takes one.
"""

# Each overlay parameter is in one of these lines. With it go the module, how that is wired, and
# what must then be true of the model's registers, the framebuffer's geometry or the sysfs files.
Facts = dict[str, object]
LINES: list[tuple[str, str, dict[str, int], Facts]] = [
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

# Parameters whose effect has a test of its own, which takes the released overlay too.
FLAGS = ["desktop", "keep_lit"]

# The sysfs files that can be written: the default, and another value. Each is a parameter too.
SETTINGS = dict(
    invert=(0, 1), all_on=(0, 1), conversion=("brightest", "ordered"), threshold=(128, 9),
    idle_dim=(0, 50), idle_off=(0, 60), shift_interval=(0, 70),
    scroll_direction=("none", "up-left"), scroll_first_page=(0, 2), scroll_last_page=(7, 5),
    scroll_interval=(4, 25), scroll_step=(1, 3), scroll_fixed_rows=(0, 16))
READ_ONLY = dict(chip="ssd1306", state="lit")
BACKLIGHT = dict(brightness="207", max_brightness="255", bl_power="0")
COUNTERS = "frames dropped bytes transfers errors wakeups".split()
MODULE_PARAMETERS = ["width", "height"]

# For each depth: the row's length, the visual, and where red, green and blue are.
FORMATS = {32: (512, 2, "8/16,8/8,8/0,0/0"), 16: (256, 2, "5/11,6/5,5/0,0/0"),
           1: (16, 1, "1/0,1/0,1/0,0/0")}
FB_NAME = "tinyoleddrmfb"

COMPATIBLES = """
    solomon,ssd1305-tinyoled solomon,ssd1306-tinyoled solomon,ssd1309-tinyoled
    solomon,ssd1315-tinyoled sinowealth,sh1106-tinyoled
    solomon,ssd1305 solomon,ssd1306 solomon,ssd1309 sinowealth,sh1106
    solomon,ssd1305fb-i2c solomon,ssd1306fb-i2c solomon,ssd1309fb-i2c""".split()

# Those that no overlay parameter sets.
PROPERTIES = """
    solomon,com-invdir solomon,lookup-table solomon,area-color-enable solomon,low-power
    vcc-supply vbat-supply""".split()

# On a machine that is no Raspberry Pi: the exit status, and part of the output.
COMMANDS = {
    "status": (0, "ssd1306"), "status 1-003c": (0, "ssd1306"), "doctor": (0, "No fault"),
    "test": (0, "border"), "test 1-003c": (0, "border"), "console on 1-003c": (0, "on 1-003c"),
    "console off": (0, "fb0"), "setup height=32": (1, "Raspberry Pi"), "setup --undo": (0, ""),
    "setup --update": (0, "")}

TARGETS = """
    all module overlays clean install uninstall load deb demo shell bench pictures lint fuzz mutants
    test test-debug test-stress test-install test-kernels test-pi3""".split()
