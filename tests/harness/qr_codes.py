# SPDX-License-Identifier: GPL-2.0-only
"""Makes QR codes with qrencode, and reads them from a panel's picture with zbar."""

import io
import subprocess

from PIL import Image, ImageOps

URL = "http://192.168.1.23:8080"


def encode(*options: object, text: str = URL) -> bytes:
    return subprocess.run(["qrencode", "-o", "-", *map(str, options), text], check=True,
                          capture_output=True).stdout


def scan(picture: Image.Image) -> str:
    """Read it as a camera sees it: enlarged, and with the dark glass round it."""
    photo = ImageOps.expand(picture.convert("L"), 8)
    file = io.BytesIO()
    photo.resize((4 * photo.width, 4 * photo.height), 0).save(file, "png")
    return subprocess.run(["zbarimg", "--quiet", "--raw", "--nodbus", "-Sdisable", "-Sqr.enable",
                           "png:-"], input=file.getvalue(),
                          stdout=subprocess.PIPE).stdout.decode().strip()
