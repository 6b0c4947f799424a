# SPDX-License-Identifier: GPL-2.0-only
"""Makes `python3 -m tinyoled` the same as the `tinyoled` command."""

import sys

from .cli import main

sys.exit(main())
