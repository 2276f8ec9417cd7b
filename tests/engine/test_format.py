"""Saved sketches open whole, or not at all."""

import io
import pickle
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from livecut import GraphSketch
from livecut_core.errors import FormatError, LivecutError

FROZEN = Path(__file__).with_name("frozen")


def small_sketch(weighted):
    """What the frozen files hold: a star whose hub has a table, and a node without edges."""
    spokes = np.arange(1, 401)
    sketch = GraphSketch(1.0, seed=7)
    sketch.insert(
        np.zeros_like(spokes), spokes, spokes * 11, 1 + spokes / 1000 if weighted else None
    )
    sketch.insert([1], [2])
    sketch.add_nodes([405])
    return sketch


def as_bytes(sketch):
    buffer = io.BytesIO()
    sketch.write_to(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize("name", ["narrow", "wide"])
def test_files_of_version_1_still_open_and_take_deletes(name):
    loaded = GraphSketch.load(FROZEN / f"version-1-{name}.sketch")
    assert loaded == small_sketch(name == "wide")
    assert loaded.nodes.tolist() == [*range(401), 405]
    assert (len(loaded.sparsifier()), loaded.edge_count) == (401, 401)
    loaded.delete([0], [400], [4400], [1.4 if name == "wide" else 1.0])
    assert len(loaded.sparsifier()) == 400


def test_a_sketch_of_several_frames_survives_a_file_and_a_pickle(tmp_path):
    rng = np.random.default_rng(0)
    sketch = GraphSketch(0.3, seed=-4)
    sketch.insert(*rng.integers(0, 900, (2, 600_000)), np.arange(600_000), rng.random(600_000))
    sketch.save(tmp_path / "s")
    assert (tmp_path / "s").stat().st_size > 2 * 8 * 2**20
    for twin in (GraphSketch.load(tmp_path / "s"), pickle.loads(pickle.dumps(sketch))):
        assert type(twin) is GraphSketch
        assert (twin == sketch, twin.edge_count) == (True, sketch.edge_count)


def test_reading_stops_where_the_sketch_ends():
    file = io.BytesIO(as_bytes(GraphSketch()) + b"more")
    assert GraphSketch.read_from(file) == GraphSketch()
    assert file.read() == b"more"


@given(st.data())
def test_any_flipped_bit_or_lost_tail_is_refused(data):
    whole = as_bytes(small_sketch(True))
    place = data.draw(st.integers(0, len(whole) - 1))
    flipped = bytearray(whole)
    flipped[place] ^= 1 << data.draw(st.integers(0, 7))
    for broken in (flipped, whole[:place]):
        with pytest.raises(FormatError):
            GraphSketch.read_from(io.BytesIO(broken))


@given(st.data())
def test_nonsense_behind_a_right_checksum_cannot_crash_the_process(data):
    whole = as_bytes(small_sketch(False))
    header, frame, words = whole[:64], whole[68:84], np.frombuffer(whole[88:-24], "<i8").copy()
    words[data.draw(st.integers(0, 400))] ^= 1 << data.draw(st.integers(0, 62))
    forged, check = b"", 0
    for part in (header, frame, words.tobytes(), bytes(16)):
        check = zlib.crc32(part, check)
        forged += part + struct.pack("<I", check)
    try:
        kept = GraphSketch.read_from(io.BytesIO(forged)).sparsifier()
    except LivecutError as error:
        assert "checksum" not in str(error)
    else:
        assert kept.targets.max() <= 405


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"source,target\n", "not a saved livecut sketch"),
        (b"LCSKETCH" + struct.pack("<q", 2), "format version 2.*Upgrade"),
        (b"LCSKETCH" + struct.pack("<q", 1), "truncated"),
    ],
)
def test_errors_name_the_file_and_the_cause(tmp_path, content, message):
    (tmp_path / "odd.bin").write_bytes(content)
    with pytest.raises(FormatError, match=f"odd.bin: .*{message}"):
        GraphSketch.load(tmp_path / "odd.bin")
