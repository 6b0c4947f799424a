# SPDX-License-Identifier: GPL-2.0-only
"""TINYOLED_PREVIEW and --preview, on a machine without the driver."""

import itertools
import os
import pty
import re
import shlex
import signal
import subprocess
import sys
import threading
import time
import unicodedata

import pytest
from PIL import Image, ImageFont, ImageSequence

import tinyoled
from harness import examples, manual, pictures
from harness.host import TOP, run
from harness.preview import COMMAND
from tinyoled.backends import views
from tinyoled.render.text import Style, fit_text

SIZE = 128, 64


@pytest.fixture
def environment(preview, monkeypatch):
    """Sets the variables for this process, and for those that it starts."""
    def set_variables(destination=preview.path, size=""):
        monkeypatch.setenv("TINYOLED_PREVIEW", str(destination))
        monkeypatch.setenv("TINYOLED_SIZE", size)
        monkeypatch.setenv("PYTHONPATH", str(TOP / "scripts/python"))
    set_variables()
    return set_variables


def said(text, **style):
    return fit_text(text, SIZE, Style(**style)).picture().tobytes()


def frames_of(path):
    with Image.open(path) as film:
        return [(frame.convert("1").tobytes(), frame.info["duration"])
                for frame in ImageSequence.Iterator(film)]


@pytest.mark.parametrize("name", [name for name in examples.NAMES if name.endswith(".py")])
def test_each_example_runs_and_leaves_its_picture(preview, environment, name):
    environment(size="128x32")
    with subprocess.Popen(["env", "--default-signal=INT", sys.executable, examples.FOLDER / name],
                          stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as example:
        preview.wait_for(Image.Image.getbbox)
        example.send_signal(signal.SIGINT)
        assert example.wait(60) == 0 and "Warning" not in example.stderr.read()
    assert preview.picture().size == (128, 32) and preview.picture().getbbox()


def test_the_manuals_commands_and_script(preview, environment):
    """The guest's tests run `screenshot` and `watch`, and test_install.py runs pip."""
    (preview.folder / "now_playing.py").write_text(
        manual.code("reference/python.md", "python", "tinyoled.widgets"))
    script = (f'python3() {{ {sys.executable} -W error "$@"; }}\n'
              + manual.code("how-to/previews.md", "sh", "Write a screen on your laptop"))
    output = run("bash", "-ec", script, cwd=preview.folder)
    with Image.open(preview.folder / "screen.png") as picture:
        assert frames_of(preview.folder / "screen.gif") == [(picture.tobytes(), 1000)]
        assert pixels_in([line[1:-1] for line in output.splitlines()[1:17]]).tobytes() == (
            picture.crop((0, 0, 128, 32)).tobytes())

    two_lines, = re.findall(".*One.*", manual.blocks("reference/commands.md", "sh", "say")[0])
    run("bash", "-c", two_lines.replace("tinyoled", shlex.join(COMMAND)))
    assert preview.picture().tobytes() == said("One\nTwo")


def test_keys_stand_in_for_the_menus_buttons(preview, environment):
    with subprocess.Popen([sys.executable, examples.FOLDER / "menu.py"], stdin=subprocess.PIPE,
                          stderr=subprocess.PIPE, bufsize=0) as menu:
        try:
            assert b"1 for up, 2 for down, 3 for select" in menu.stderr.readline()
            for keys, row in (b"", 0), (b"22\n", 2), (b"x3\n111\n", 3):
                menu.stdin.write(keys)
                preview.wait_for(lambda picture: picture.getpixel((0, 16 * row)))
        finally:
            menu.kill()


def test_waiting_for_a_button_ends_in_time(environment):
    script = """if True:
        import tinyoled
        buttons = tinyoled.Buttons(ok=17, back="adafruit-bonnet:b")
        print(buttons.wait(), buttons.wait(0.1))
        tinyoled.Buttons(ok="seventeen")"""
    done = subprocess.run([sys.executable, "-c", script], input="2\n", capture_output=True,
                          text=True, timeout=60)
    assert done.stdout == "back None\n" and "'seventeen' is neither a GPIO's number" in done.stderr


def test_a_script_needs_none_of_linuxs_modules(preview, environment):
    subprocess.run([sys.executable, "-c", """if True:
        import os, signal, sys
        sys.modules["fcntl"] = None
        del os.O_PATH, signal.SIGHUP
        import tinyoled
        with tinyoled.Panel("left") as panel:
            panel.say("Hello")"""], check=True)
    assert preview.picture().tobytes() == said("Hello")


def test_a_luma_script_leaves_its_picture(preview, environment):
    subprocess.run([sys.executable, "-c", """if True:
        from luma.core.render import canvas
        from tinyoled.luma import oled
        device = oled()
        device.contrast(255 * 0.3)
        with canvas(device) as draw:
            draw.rectangle((1, 2, 9, 19), fill=1)"""], check=True)
    assert preview.picture().getbbox() == (1, 2, 10, 20)


def test_the_commands_follow_the_variables(preview, environment):
    def command(*words):
        subprocess.run([*COMMAND, *map(str, words)], check=True, timeout=60)
        return preview.picture()

    environment(size="96x16")
    logo = TOP / "docs/images/logo.png"
    for words in ["say", "Hello"], ["show", logo]:
        assert command(*words, "--panel=left") == preview(*words, "--size=96x16")
    assert command("stats", "--once", "--wait", "--size=64x48").size == (64, 48)
    assert command("test").getbbox() == (0, 0, 96, 16) and not command("clear").getbbox()
    assert command("say", "--for=0.2", "--scroll", "a line that is far too long to fit").getbbox()


@pytest.mark.parametrize("destination, size, cause", [
    ("1", "", "TINYOLED_PREVIEW: '1' is neither a file that ends in .png or .gif, nor"),
    ("a.png", "128", "TINYOLED_SIZE: '128' is not a size such as"),
    ("/none/a.png", "", "cannot write /none/a.png: No such"),
    ("/none/a.gif", "", "cannot write /none/a.gif: No such")])
def test_bad_variables(environment, destination, size, cause):
    environment(destination, size)
    with pytest.raises(tinyoled.Problem, match=cause):
        tinyoled.Panel().clear()


def test_power_and_brightness(preview, environment):
    panel = tinyoled.Panel()
    panel.say("Hello")
    for name, value in ("power", False), ("brightness", 0):
        setattr(panel, name, value)
        assert not panel.power and not preview.picture().getbbox()
        panel.power = True
        assert panel.power and preview.picture().tobytes() == said("Hello")


def test_a_message_is_on_top_until_a_newer_one_is_over(preview, environment):
    panel = tinyoled.Panel()
    older = threading.Thread(target=panel.say, args=["Older"], kwargs={"seconds": 600}, daemon=True)
    older.start()
    preview.wait_for(Image.Image.getbbox)
    panel.say("Below")
    assert preview.picture().tobytes() == said("Older")
    panel.say("Newer", seconds=0)
    older.join(60)
    assert not older.is_alive() and preview.picture().tobytes() == said("Below")


@pytest.mark.parametrize("given, level", [(255 * 0.4, 102), (0.2, 1), (0.0, 0), ("40\n", 40)])
def test_brightness_takes_any_number(environment, given, level):
    panel = tinyoled.Panel()
    panel.brightness = given
    assert repr(panel.brightness) == repr(level)


def test_say_and_show_take_what_people_pass(preview, environment):
    panel = tinyoled.Panel()
    for text in b"48.3\xc2\xb0\n", bytearray("48.3°".encode("utf-8-sig")):
        panel.say(text)
        assert preview.picture().tobytes() == said("48.3°")
    panel.say(48, ImageFont.truetype("DejaVuSans.ttf"), 64 / 3)
    assert preview.picture().tobytes() == said("48", font="DejaVuSans", font_size=21)

    pictures.noise((32, 16)).save(preview.folder / "logo.png")
    for name in preview.folder / "logo.png", str(preview.folder / "logo.png"):
        panel.clear()
        panel.show(name)
        assert preview.picture() == preview("show", name)


def test_what_cannot_be_taken_is_named(environment):
    panel = tinyoled.Panel()
    with pytest.raises(tinyoled.Problem, match="none.png: No such file"):
        panel.show("none.png")
    with pytest.raises(TypeError, match="of the type list; allowed: a Pillow image"):
        panel.show([[0]])
    for level in 255.5, -0.1, float("nan"):
        with pytest.raises(ValueError, match="allowed: 0 to 255"):
            panel.brightness = level
    with pytest.warns(UserWarning, match="does not fit") as warnings:
        panel.say("21.5°C", font_size=48)
    assert warnings[0].filename == __file__


def test_a_gif_has_each_picture_for_its_time(tmp_path, environment, monkeypatch):
    environment(tmp_path / "film.gif")
    for seconds, seed in (10.001, 0), (10.301, 0), (10.501, 1), (10.511, 2), (10.541, 3):
        monkeypatch.setattr(time, "monotonic", lambda: seconds)
        tinyoled.Panel().show(pictures.noise(seed=seed))
        assert frames_of(tmp_path / "film.gif")[-1][0] == pictures.noise(seed=seed).tobytes()
    assert frames_of(tmp_path / "film.gif") == [
        (pictures.noise(seed=seed).tobytes(), duration)
        for seed, duration in [(0, 500), (2, 40), (3, 1000)]]


def test_wait_gives_each_frame_its_place_in_a_gif_of_limited_length(tmp_path, environment,
                                                                    monkeypatch, capsys):
    environment(tmp_path / "film.gif")
    monkeypatch.setattr(views.GifFile, "MOST_FRAMES", 10)
    panel, frames = tinyoled.Panel(), [pictures.dark(), pictures.noise()] * 6
    for frame in frames:
        panel.show(frame)
        panel.wait()
    assert [bits for bits, _ in frames_of(tmp_path / "film.gif")] == [
        frame.tobytes() for frame in frames[:10]]
    assert capsys.readouterr().err.count("the recording ends here") == 1


def pixels_in(lines):
    """Read the pixels back from lines of blocks or of Braille."""
    places = {"▀": [(0, 0)], "▄": [(0, 1)], "█": [(0, 0), (0, 1)], " ": []}
    cell = (1, 2) if lines[0][0] in places else (2, 4)
    picture = pictures.dark((len(lines[0]) * cell[0], len(lines) * cell[1]))
    for (row, line), column in itertools.product(enumerate(lines), range(len(lines[0]))):
        dots = places.get(line[column])
        if dots is None:
            name = unicodedata.name(line[column])  # such as BRAILLE PATTERN DOTS-137
            dots = [(dot in "4568", "14253678".index(dot) // 2) for dot in name if dot.isdigit()]
        for x, y in dots:
            picture.putpixel((column * cell[0] + x, row * cell[1] + y), 255)
    return picture


@pytest.mark.parametrize("columns, rows", [(80, 24), (140, 40)], ids=["Braille", "blocks"])
def test_the_terminal_shows_every_pixel_above_what_is_printed(environment, columns, rows):
    environment("terminal")
    script = """if True:
        import tinyoled
        for text in "One", "Two":
            tinyoled.Panel().say(text)
            print("printed", text)"""
    main, child = pty.openpty()
    output = b""
    with subprocess.Popen([sys.executable, "-c", script], stdout=child, env={
            **os.environ, "COLUMNS": str(columns), "LINES": str(rows), "LC_ALL": "C"}):
        while b"printed Two" not in output:
            output += os.read(main, 4096)
    os.close(main)
    os.close(child)

    before, *frames = output.decode().replace("\033[K", "").split("\0337\033[H")
    for frame, text in zip(frames, ["One", "Two"], strict=True):
        drawn, printed = frame.split("\0338")
        lines = drawn.split("\r\r\n")[:-1]
        assert before.endswith(f"\033[{len(lines) + 1}H") and len(lines) < rows
        assert pixels_in([line[1:-1] for line in lines[1:-2]]).tobytes() == said(text)
        assert printed.strip() == f"printed {text}"
