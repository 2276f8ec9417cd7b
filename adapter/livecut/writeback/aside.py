"""Word for a user whose own node property an output overwrites."""

from livecut.db.database import Database
from livecut.sources.contract import Selection
from livecut.writeback.layouts import Output, aside_name, layout_of
from livecut.writeback.summary import read_summary


def overwrites(database: Database, graph: str, output: Output, selection: Selection) -> str | None:
    """A warning, if values of the user's have been set aside for `output`, or will be."""
    if (aside := layout_of(output, selection).aside) is None:
        return None
    # Values are set aside, then the output is recorded, and only then is it written.
    in_the_way = database.run(f"{aside.in_the_way} LIMIT 1")
    if output in read_summary(database.run, graph).outputs():
        in_the_way = database.run(f"{aside.held} LIMIT 1")
    if not in_the_way:
        return None
    return (
        f"{output} overwrites values that were there before. They are kept in the property "
        f"{aside_name(output)!r}, and come back when the output or the graph is dropped."
    )
