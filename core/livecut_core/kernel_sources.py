"""Which source files a kernel's machine code can depend on.

numba looks at a kernel's own file only, but the kernels that it calls and the constants that it
reads are compiled in too. So a module depends on every file of the core that it imports.
"""

import hashlib
import re
import sys
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parent
# Parsing would add a tenth of a second to every start. The linter forbids relative imports.
_IMPORT = re.compile(
    rf"^[ \t]*(?:from|import) {_ROOT.name}([\w.]*)(?: import (\([^)]*\)|.*))?", re.MULTILINE
)

_stamps: dict[str, tuple[object, str]] = {}


def source_stamp(module: str) -> str:
    """A digest of the file of `module`, and of all in the core that it imports, however deep."""
    loaded = sys.modules[module]
    spec = loaded.__spec__  # a reload replaces it
    if spec is None or module not in _stamps or _stamps[module][0] is not spec:
        digests = sorted(_read(file)[0] for file in source_files(Path(str(loaded.__file__))))
        _stamps[module] = spec, hashlib.sha256(b"".join(digests)).hexdigest()
    return _stamps[module][1]


def source_files(start: Path) -> set[Path]:
    found, pending = set(), [start]
    while pending:
        if (file := pending.pop()) not in found:
            found.add(file)
            pending += _read(file)[1]
    return found


def _read(file: Path) -> tuple[bytes, list[Path]]:
    """A file's digest, and the files of the core that it imports."""
    return _read_version(file, file.stat().st_mtime_ns)


@cache
def _read_version(file: Path, modified: int) -> tuple[bytes, list[Path]]:
    content = file.read_bytes()
    imported = []
    for dotted, names in _IMPORT.findall(content.decode(errors="replace")):
        home = _ROOT.joinpath(*dotted.split("."))
        if home.is_dir():
            # What is taken from a package may be one of its modules.
            imported += [home / f"{name}.py" for name in ("__init__", *re.findall(r"\w+", names))]
            imported += [home / name / "__init__.py" for name in re.findall(r"\w+", names)]
        else:
            imported.append(home.with_suffix(".py"))
    return hashlib.sha256(content).digest(), [path for path in imported if path.is_file()]
