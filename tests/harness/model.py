# SPDX-License-Identifier: GPL-2.0-only
"""The panel model on the host, for bytes that come from outside a guest."""

import ctypes

from PIL import Image

from . import build, panel_types, pictures


class Model:
    def __init__(self, panel_type: str = "ssd1306 128x64") -> None:
        self.code = ctypes.CDLL(str(build.unit("model.so")))
        self.code.model_find.restype = ctypes.POINTER(ctypes.c_long)
        self.code.model_reports.restype = ctypes.c_char_p
        self.memory = ctypes.create_string_buffer(1 << 16)
        self.code.model_init(self.memory)
        self.set(**panel_types.fields(panel_type))

    def set(self, **fields: int) -> None:
        for name, value in fields.items():
            if self.code.model_set(self.memory, name.encode(), ctypes.c_long(value)):
                raise KeyError(name)

    def get(self, name: str) -> int:
        fields = ctypes.byref(ctypes.c_char.in_dll(self.code, "model_fields"))
        return int(self.code.model_find(fields, self.memory, name.encode())[0])

    def write(self, is_data: bool, values: bytes) -> None:
        for value in values:
            self.code.model_write(self.memory, is_data, value)

    def reports(self) -> list[str]:
        return bytes(self.code.model_reports(self.memory)).decode().splitlines()

    def screenshot(self) -> Image.Image:
        size = self.get("width"), self.get("height")
        pixels = ctypes.create_string_buffer(size[0] * size[1])
        self.code.model_render(self.memory, pixels)
        return pictures.from_bits(size, pixels.raw)
