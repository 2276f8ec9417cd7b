"""With all files read, settle who the nodes are and what they are called."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from livecut.files import arrow, lookalikes
from livecut.files.intake import Intake
from livecut.files.names import Aliases, NodeNames
from livecut.files.node_table import NodeData, display_names
from livecut.files.options import ReadOptions, Report
from livecut.files.spaces import Spaces
from livecut.files.table import counted, shown
from livecut_core.arrays import Bools, Ints
from livecut_core.errors import InputError


@dataclass(frozen=True)
class Roster:
    ids: NodeNames
    """What the files call the nodes."""
    data: NodeData
    """With the names that the user sees."""
    renumbered: Ints | None
    """By number during the intake, the final one. None if they are the same."""
    written_hashes: Ints
    """By number during the intake, a hash of the id as it was written."""
    spaces: list[str]
    middle: Bools | None


def settle_nodes(intake: Intake, options: ReadOptions, report: Report) -> Roster:
    """Reads the tables of nodes that `options` name, too."""
    linked = len(intake.keys)
    listed = [(path, intake.read_nodes(path)) for path in options.node_tables]
    ids, numbers = intake.keys, np.arange(len(intake.keys))
    spaces = Spaces(ids.array, report)
    if options.through and intake.has_one_space and (id := spaces.shared_id()) is not None:
        raise InputError(
            f"{shown(id)} is the source of one edge and the target of another, so it is not known "
            "on which side of --through it is."
        )
    if spaces.names:
        ids = NodeNames()
        numbers = ids.add(spaces.resolved(options, intake.kept_space, report))
    hashes = ids.hashes[numbers]
    ids, merged = lookalikes.merge_whole_numbers(ids, report)
    numbers = numbers if merged is None else merged[numbers]
    if not spaces.names:
        lookalikes.remark_on_names(ids, report)
    for path, rows in listed if linked else ():
        _compare(path, ids, numbers[:linked], numbers[rows], len(listed) == 1, report)
    with_blanks = np.append(numbers, -1)
    data = NodeData.gathered(ids, [(table, with_blanks[rows]) for table, rows in intake.tables])
    middle = None
    if intake.kept_space is not None:
        middle = np.zeros(len(ids), np.bool_)
        middle[numbers] = spaces.outside(intake.kept_space)
    renumbered = None if len(ids) == len(numbers) else numbers
    return Roster(
        ids, _named(data, intake, options, report), renumbered, hashes, spaces.names, middle
    )


def _compare(
    path: str, ids: NodeNames, linked: Ints, listed: Ints, alone: bool, report: Report
) -> None:
    """A table with the wrong ids would add a crowd of nodes without edges."""
    unlinked, unlisted = np.setdiff1d(listed, linked), np.setdiff1d(linked, listed)
    if len(listed) and len(unlinked) == len(np.unique(listed)) and (alone or len(unlisted) == 0):
        theirs, ours = map(shown, ids.take(np.array([listed[0], linked[0]])))
        raise InputError(
            f"{path}: none of its ids, such as {theirs}, is a node of the edges, such as {ours}; "
            "say with --node-id which column the edges name."
        )
    if arrow.among(arrow.take(ids.array, unlinked), lookalikes.TOTALS).any():
        raise InputError(f"{path}: a row of totals is no node; take it out.")
    if len(unlinked):
        first = shown(ids.take(unlinked[:1])[0])
        report(f"{path}: no edge ends at {counted(len(unlinked), 'node')}, such as {first}.")
    if len(unlisted) and alone:
        first = shown(ids.take(unlisted[:1])[0])
        report(f"{path}: it lacks {counted(len(unlisted), 'node')}, such as {first}.")


def _named(data: NodeData, intake: Intake, options: ReadOptions, report: Report) -> NodeData:
    ids = names = data.names
    aliases = [(t.former_ids, t.ids) for t, _ in intake.tables if t.former_ids is not None]
    wanted = options.node_names
    if wanted and not intake.names_nodes and data.columns and (wanted != "id" or data.find("id")):
        column = data.column(wanted, "--node-names")
        names = NodeNames.of(display_names(ids.array, column, wanted, report))
        aliases = [(ids.array, names.array)]
    if aliases:
        names.aliases = Aliases(*(pa.concat_arrays(part) for part in zip(*aliases, strict=True)))
    return replace(data, names=names)
