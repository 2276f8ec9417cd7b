import errno
import os
import stat
from pathlib import Path

import numpy as np
import pytest

from livecut.service.ingest.nodes import NodeDescriptions
from livecut.service.ingest.pairs import PairCounts
from livecut.service.ingest.replica import Replica
from livecut.service.recovery.checkpoint import MAGIC, Origin, read_checkpoint, write_checkpoint
from livecut.service.runtime.folder import StateFolder
from livecut.service.values.numbering import Numbering
from livecut_core.errors import FormatError
from livecut_core.implied.adjacency import Spokes
from livecut_core.implied.graph import ImpliedGraph, Roles
from livecut_core.sketch import GraphSketch

FROZEN = Path(__file__).parent / "frozen" / "version-1.checkpoint"
FROZEN_2 = FROZEN.with_name("version-2.checkpoint")
ORIGIN = Origin("né", "A1", {"epsilon": 0.25, "types": ["R"]}, ('["writeProperty", "side"]',))


def triangle():
    sketch = GraphSketch(0.25, seed=7)
    sketch.insert([0, 1, 0], [1, 2, 2], [10, 11, 12], [0.5, 2, 3])
    sketch.add_nodes([3])
    numbering = Numbering(np.array([40, 2**35, 7, 9, 8]))
    return Replica(sketch, numbering, np.array([3, 3, 3, 1, 0]), "a cursor", 3, 2)


def check_is_triangle(path):
    origin, replica = read_checkpoint(path)
    assert origin == ORIGIN and replica.sketch == triangle().sketch
    assert replica.sketch.nodes.tolist() == [0, 1, 2, 3]
    assert replica.sketch.min_cut(largest_component=True).value == 2.5
    assert (replica.cursor, replica.relationship_count, replica.skipped) == ("a cursor", 3, 2)
    assert replica.numbering.numbers(np.array([7, 2**35])).tolist() == [2, 1]
    assert replica.members(np.array([9, 8, 1])).tolist() == [True, False, False]


def test_a_checkpoint_comes_back_whole_and_is_private(tmp_path):
    write_checkpoint(tmp_path / "c", ORIGIN, triangle())
    check_is_triangle(tmp_path / "c")
    assert stat.S_IMODE((tmp_path / "c").stat().st_mode) == 0o600


def test_version_1_stays_readable():
    check_is_triangle(FROZEN)


def described_triangle():
    replica, flags = triangle(), np.eye(3, 5, dtype=bool)
    replica.descriptions = NodeDescriptions(*flags, np.array([2.5, 1, 0, 40, 0]))
    replica.pairs = PairCounts(np.array([1, 2, 2**32 + 2]), np.array([2, 0, 1]))
    replica.implied = ImpliedGraph(2)
    stored = Spokes(*np.array([[0, 1, 2], [4, 4, 4], [7, 8, 2**62]]), np.array([0.5, 2, 3]))
    roles = Roles(np.arange(5), np.arange(5) < 4, np.arange(5) == 4)
    replica.implied.apply(inserted=stored, roles=roles)
    return replica


def test_version_2_adds_node_descriptions_pair_counts_and_stored_relationships(tmp_path):
    write_checkpoint(tmp_path / "c", ORIGIN, described_triangle())
    for path in (tmp_path / "c", FROZEN_2):
        check_is_triangle(path)
        replica = read_checkpoint(path)[1]
        *flags, impact = replica.descriptions.columns(5)
        assert np.array_equal(flags, np.eye(3, 5)) and impact.tolist() == [2.5, 1, 0, 40, 0]
        assert np.array_equal(replica.pairs.columns(), [[1, 2**32 + 2], [2, 1]])
        assert replica.implied.left_out == {4: 3}
        assert not len(replica.implied.differences(described_triangle().implied))


@pytest.mark.parametrize("frozen", [FROZEN, FROZEN_2], ids=["1", "2"])
def test_every_truncation_and_every_damaged_byte_is_noticed(tmp_path, frozen):
    whole, path = frozen.read_bytes(), tmp_path / "c"
    for place in range(len(whole)):
        flipped = whole[:place] + bytes([whole[place] ^ 0x40]) + whole[place + 1 :]
        for content in (whole[:place], flipped):
            path.write_bytes(content)
            with pytest.raises(FormatError):
                read_checkpoint(path)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda whole: b"source,target\n" * 9, "not a livecut checkpoint"),
        (lambda whole: MAGIC + b"\3" + whole[9:], "version 3 .* newer"),
        (lambda whole: whole[:60], "cut short"),
        (lambda whole: whole + b"x", "past its end"),
    ],
)
def test_the_kind_of_damage_is_named(tmp_path, change, message):
    (tmp_path / "c").write_bytes(change(FROZEN.read_bytes()))
    with pytest.raises(FormatError, match=message):
        read_checkpoint(tmp_path / "c")


def test_a_full_disk_leaves_the_last_checkpoint(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    write_checkpoint(tmp_path / "c", ORIGIN, triangle())
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_checkpoint(tmp_path / "c", Origin("other", "", {}), triangle())
    check_is_triangle(tmp_path / "c")
    assert [path.name for path in tmp_path.iterdir()] == ["c"]


def test_any_graph_name_gives_a_file_of_its_own_in_the_folder(tmp_path):
    names = ["net", "NET", "../net", "a/b", "a_b", "..", "网" * 200]
    paths = [StateFolder(tmp_path).checkpoint(name) for name in names]
    assert {path.parent for path in paths} == {tmp_path}
    assert len({path.name.lower() for path in paths}) == len(names)


def test_a_folder_admits_one_service_which_clears_up_drafts(tmp_path):
    first, second = StateFolder(tmp_path), StateFolder(tmp_path)
    assert first.try_lock()
    draft = tmp_path / f".{first.checkpoint('net').name}.0a1b.tmp"
    draft.touch()
    assert not second.try_lock() and draft.exists()
    first.unlock()
    assert second.try_lock() and not draft.exists()
