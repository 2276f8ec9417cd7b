"""A Cypher prompt for the sandbox, which has no Browser and whose user may have no shell."""

from contextlib import suppress
from itertools import islice

from livecut.cli.rows import as_text, print_fields, print_table
from livecut.db.database import Database
from livecut_core.errors import LivecutError

SHOWN_ROWS = 30
_WIDEST_ROW = 8
"""A lone row with more columns is printed one column a line."""


def print_query(database: Database, query: str) -> None:
    records = database.stream(query)
    rows = [record.data() for record in islice(records, SHOWN_ROWS)]
    more = sum(1 for _ in records)
    if len(rows) == 1 and len(rows[0]) > _WIDEST_ROW:
        print_fields(rows[0])
    elif rows:
        print_table(rows, list(rows[0]))
    if more or not rows:
        print(f"... and {more:,} more rows" if rows else "Done, no rows.")


def prompt(database: Database, suggestion: str) -> None:
    """Run a query a line until the input ends. An empty line runs `suggestion`."""
    with suppress(ImportError):
        import readline  # noqa: F401  (it gives `input` editing and a history)
    while True:
        try:
            query = input("\ncypher> ").strip().rstrip(";")
        except EOFError:
            print()
            return
        if query.lstrip(":").lower() in ("exit", "quit", "q"):
            return
        try:
            print_query(database, query or suggestion)
        except LivecutError as error:
            print("\n".join(map(as_text, str(error).splitlines())))
