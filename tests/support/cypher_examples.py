"""The ```cypher blocks of a Markdown page, as statements to run.

- Statements end with a semicolon at the end of a line, or with their block.
- `<!-- setup: CYPHER -->` is run where it stands.
- A block after `<!-- needs Enterprise -->` is left out.
- A table right after a block holds the rows of its last statement.
"""

import re
from dataclasses import dataclass

_EXAMPLE = re.compile(
    r"""<!--\s*setup:(?P<setup>.*?)-->
      | (?P<enterprise><!--\s*needs\ Enterprise\s*-->\s*)?
        ```cypher\n(?P<block>.*?)```
        (?:\s*\n(?P<table>(?:[ ]*\|[^\n]*\n)+))?""",
    re.DOTALL | re.VERBOSE,
)


@dataclass(frozen=True)
class Statement:
    text: str
    table: list[list[str]] | None = None
    """The header, then the rows."""


def statements(page):
    found = []
    for example in _EXAMPLE.finditer(page):
        if not example["enterprise"]:
            parts = re.split(
                r";[ \t]*(?://[^\n]*)?$", example["setup"] or example["block"], flags=re.M
            )
            *earlier, last = (part.strip() for part in parts if _has_code(part))
            found += [*map(Statement, earlier), Statement(last, _table(example["table"]))]
    return found


def _has_code(text):
    return bool(re.sub(r"//[^\n]*", "", text).strip())


def _table(text):
    if text is None:
        return None
    header, _, *rows = (line.strip().strip("|").split("|") for line in text.splitlines())
    return [[cell.strip().strip("`") for cell in row] for row in (header, *rows)]
