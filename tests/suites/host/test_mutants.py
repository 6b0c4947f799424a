# SPDX-License-Identifier: GPL-2.0-only
"""`make mutants` is slow, so this notices early when a change of the driver outdates a mutant."""

import re

import pytest

from harness.host import TOP
from harness.targets.mutants import MUTANTS


@pytest.mark.parametrize("mutant", MUTANTS, ids=lambda mutant: mutant.name)
def test_its_pattern_matches_once(mutant):
    source = (TOP / "drivers/tinyoled" / mutant.file).read_text()
    assert len(re.findall(mutant.pattern, source)) == 1
