# SPDX-License-Identifier: GPL-2.0-only
from ...host import TOP
from . import outputs

for output in outputs():
    if output.is_stale():
        print("Writing", output.path, output.block)
        (TOP / output.path).write_text(output.whole_file())
