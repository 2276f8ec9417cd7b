"""Damaged input gets a message, never a crash."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.files.fuzz import OPTIONS, SEEDS, check

pieces = st.sampled_from([*(bytes([b]) for b in b'\n\r\0\t ,;"#%[]<>&-.09e\xff'), b"", b"9" * 30])


@pytest.mark.parametrize("seed", SEEDS, ids=range(len(SEEDS)))
@settings(max_examples=20)
@given(st.lists(st.tuples(st.integers(0, 250), pieces), max_size=3), st.sampled_from(OPTIONS[:3]))
def test_damaged_files(seed, edits, options):
    for place, piece in edits:
        place %= len(seed)
        seed = seed[:place] + piece + seed[place + 1 :]
    check(seed, options)
