"""Where a delimited file's header and rows were found to be."""

from dataclasses import dataclass

from livecut.files.formats.dialect import Record


@dataclass(frozen=True)
class Layout:
    names: list[str]
    first_line: int
    """Where the rows start."""
    rows: list[Record]
    """The first of them."""
    title: list[Record]
    """What stands above the table."""
    ragged: bool = False
    """Whether rows may have more fields than the table."""

    @property
    def has_header(self) -> bool:
        return any(self.names)

    def samples(self) -> list[list[str]]:
        """By column, its cells in `rows`."""
        places = range(len(self.names))
        return [["".join(row.cells[at : at + 1]) for row in self.rows] for at in places]
