"""Give each column its role: as the options say, or else by its name and its values."""

import unicodedata
from collections.abc import Sequence
from contextlib import suppress

from livecut.files.columns import Columns, Filter, find_column, label, listing
from livecut.files.guess.ends import Ends
from livecut.files.guess.values import Values
from livecut.files.guess.words import ROLE_NAMES, kinds, named_pairs, spelled
from livecut.files.options import ReadOptions, Report
from livecut_core.errors import InputError

Samples = Sequence[Sequence[str]]
"""By column, its first cells."""


def choose_columns(names: Sequence[str], samples: Samples, options: ReadOptions) -> Columns:
    """A column without a name is "". Raises InputError, listing the columns, where in doubt."""
    chosen: dict[str, int] = {}
    open_roles = []
    for role in ("source", "target", *ROLE_NAMES):
        wanted = getattr(options, role)
        if wanted == ("auto" if role == "time" else None):
            open_roles.append(role)
        elif wanted is not None and not _switched_off(role, wanted, names):
            chosen[role] = find_column(names, wanted, f"--{role}")
    with suppress(InputError):  # It may be the nodes that have a status.
        chosen["status"] = find_column(names, options.status or "", "--status")
    _refuse_double_use(chosen, names)
    for role in open_roles:
        if role in ROLE_NAMES and (found := _by_usual_name(role, names, chosen)) is not None:
            chosen[role] = found
    if "time" in open_roles and "time" not in chosen:
        raise InputError(f"say with --time which column holds the time. {listing(names)}")
    free = [at for at in range(len(names)) if at not in chosen.values()]
    missing = [end for end in ("source", "target") if end not in chosen]
    if len(missing) == 2:
        id = [chosen["id"]] if "id" in chosen and "id" in open_roles else []
        chosen["source"], chosen["target"] = Ends(names, samples, free, id).guess()
    elif missing:
        chosen[missing[0]] = _other_end(missing[0], names, chosen, free)
    filters = tuple(_filter(test, names) for test in options.where)
    return Columns(**chosen, filters=filters, extra=())


def guess_spaces(
    names: Sequence[str], samples: Samples, columns: Columns, report: Report
) -> tuple[str, str] | None:
    """The id spaces of ends such as userId and movieId."""
    source, target = names[columns.source], names[columns.target]
    found = kinds(source, target)
    ids = all(spelled(name).endswith("id") for name in (source, target))
    numbered = (
        samples and not Values([*samples[columns.source], *samples[columns.target]]).are_words
    )
    if ids and numbered and not found and source != target and not named_pairs([source, target]):
        report(
            f"the same id under {source!r} and {target!r} is taken for one node. If they are "
            "different kinds of things, pass --two-sides."
        )
    return found


def _switched_off(role: str, wanted: str, names: Sequence[str]) -> bool:
    return role in ROLE_NAMES and wanted.lower() == "none" and wanted not in names


def _refuse_double_use(chosen: dict[str, int], names: Sequence[str]) -> None:
    for end in ("source", "target"):
        for role, at in chosen.items():
            if role != end and at == chosen.get(end):
                raise InputError(f"--{end} and --{role} both name {label(names, at)}.")


def _by_usual_name(role: str, names: Sequence[str], chosen: dict[str, int]) -> int | None:
    free = {
        at: (name.lower(), spelled(name))
        for at, name in enumerate(names)
        if at not in chosen.values()
    }
    for usual in ROLE_NAMES[role]:
        found = [at for at, spellings in free.items() if usual in spellings]
        if len(found) > 1:
            raise InputError(
                f"several columns could be the {role}; give --{role} a number. {listing(names)}"
            )
        if found and (role != "id" or len(names) > 2):
            return found[0]
    return None


def _other_end(end: str, names: Sequence[str], chosen: dict[str, int], free: list[int]) -> int:
    """The partner of the end that was given, the column of this name, or the only one left."""
    given = "target" if end == "source" else "source"
    partners = [getattr(p, end) for p in named_pairs(names) if getattr(p, given) == chosen[given]]
    called = [at for at in free if spelled(names[at]) == end]
    left = [at for at in free if names[at] or not any(names)]
    for found in ([at for at in partners if at in free], called, left):
        if len(found) == 1:
            return int(found[0])
    raise InputError(f"say with --{end} which column holds an edge's other end. {listing(names)}")


def _filter(test: str, names: Sequence[str]) -> Filter:
    column, sign, value = test.partition("=")
    if not sign:
        raise InputError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, not {test!r}.")
    at = find_column(names, column.removesuffix("!"), "--where")
    return Filter(at, unicodedata.normalize("NFC", value.strip()), not column.endswith("!"))
