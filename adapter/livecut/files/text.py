"""From bytes in any encoding to UTF-8 with plain line ends, a piece at a time."""

import codecs
import io
import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from livecut.files import limits
from livecut.files.opening import open_bytes
from livecut.files.options import Report
from livecut.files.table import LineError
from livecut_core.errors import InputError

CHUNK_BYTES = 2**20
LINE_REST_BYTES = 2**12
HEAD_BYTES = 2**17
UNREADABLE = "\ufdd0"
"""Stands for bytes of an unknown code page. It does no harm in a column that is not used."""

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.-]+)""")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")


class Block(NamedTuple):
    """Whole lines, each with its line feed."""

    line: int
    data: bytes


class Text:
    """A text file that is read once, by `chunks` or by `blocks`."""

    def __init__(
        self, stream: io.BufferedReader, head: bytes, encoding: str | None, report: Report
    ) -> None:
        self._report = report
        self._guessed = False
        self._line = 1
        chunks = self._unix_lines(self._decoded(stream, _encoding(head, encoding)))
        seen: list[bytes] = []
        size = 0
        while size <= HEAD_BYTES and (chunk := next(chunks, None)) is not None:
            seen.append(chunk)
            size += len(chunk)
        self._chunks = itertools.chain(seen, chunks)
        self.is_short = size <= HEAD_BYTES
        """Whether `head` is the whole file."""
        start = b"".join(seen)
        end = size if self.is_short else start.find(b"\n", HEAD_BYTES) + 1 or start.rfind(b"\n") + 1
        self.head = start[: end or size].decode()
        """The first lines, to tell the format by."""

    def chunks(self) -> Iterator[bytes]:
        return self._chunks

    def blocks(self, first_line: int = 1) -> Iterator[Block]:
        for line, data in self._whole_lines():
            rest = data.split(b"\n", first_line - line)[-1] if line < first_line else data
            if rest:
                yield Block(max(line, first_line), rest)

    def _whole_lines(self) -> Iterator[Block]:
        line, rest = 1, b""
        for chunk in self._chunks:
            if len(rest) + (chunk.find(b"\n") + 1 or len(chunk)) > limits.MAX_LINE_BYTES:
                raise LineError(line, too_long("line"))
            end = chunk.rfind(b"\n") + 1
            if end:
                yield Block(line, rest + chunk[:end])
                line, rest = line + chunk.count(b"\n"), b""
            rest += chunk[end:]
        if rest:
            yield Block(line, rest + b"\n")

    def _unix_lines(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        held = b""
        for number, chunk in enumerate(chunks):
            data = held + chunk if number else chunk.removeprefix(codecs.BOM_UTF8)
            held = b""
            if b"\r" in data:
                # Its line feed may open the next chunk.
                held = b"\r\r" if data.endswith(b"\r\r") else b"\r" * data.endswith(b"\r")
                data = data[: len(data) - len(held)].replace(b"\r\r\n", b"\n")
                data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            self._line += data.count(b"\n")
            yield data
        yield b"\n" * len(held)

    def _decoded(self, stream: io.BufferedReader, encoding: str | None) -> Iterator[bytes]:
        errors = "strict" if encoding else "surrogateescape"
        decoder = codecs.getincrementaldecoder(encoding or "utf-8")(errors)
        while True:
            # Ending on a line keeps a stray byte together with its neighbours.
            raw = stream.read(CHUNK_BYTES) + stream.readline(LINE_REST_BYTES)
            if encoding is None and raw.isascii() and not decoder.getstate()[0]:
                yield raw
            elif encoding is None:
                yield self._mended(decoder.decode(raw, not raw))
            else:
                try:
                    yield decoder.decode(raw, not raw).encode()
                except ValueError as error:
                    line = self._line + raw[: getattr(error, "start", 0)].count(b"\n")
                    cause = f"this is not {encoding} text; name the encoding with --encoding."
                    raise LineError(line, cause) from None
            if not raw:
                return

    def _mended(self, text: str) -> bytes:
        try:
            return text.encode()
        except UnicodeEncodeError:
            return _STRAY_BYTES.sub(self._stray, text).encode()

    def _stray(self, match: re.Match[str]) -> str:
        """Accented letters among ASCII ones are Windows-1252. Any other script must be named."""
        text, start, end = match.string, match.start(), match.end()
        around = text[max(start - 1, 0) : start] + text[end : end + 1]
        in_word = len(match[0]) <= 3 and any(map(str.isalpha, around))
        if not (around.isascii() and (in_word or len(match[0]) == 1)):
            return UNREADABLE
        letters = match[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")
        if not self._guessed:
            self._guessed = True
            line = self._line + text.count("\n", 0, start)
            self._report(
                f"line {line} is not UTF-8, so it was read as Windows-1252 ({letters!r}); "
                "--encoding names another code page."
            )
        return letters.replace("\ufffd", UNREADABLE)


def read_lines(path: str, encoding: str | None, report: Report) -> list[str]:
    """The lines of a small file that are not blank."""
    try:
        with open_bytes(path) as opened:
            text = b"".join(Text(opened.stream, opened.head, encoding, report).chunks()).decode()
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return [line for line in text.split("\n") if line.strip()]


def too_long(what: str) -> str:
    return f"this {what} is longer than the limit of {limits.MAX_LINE_BYTES // 2**20} MiB."


def _encoding(head: bytes, wanted: str | None) -> str | None:
    """What the file marks or the user says. None is UTF-8, with stray bytes mended."""
    if head.startswith(codecs.BOM_UTF8):
        return None
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if wanted:
        return _known(wanted)
    for name, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) // 4 > 8 * head[low::2].count(0):
            return name
    declared = _DECLARED.match(head)
    # Editors leave a declaration of UTF-16 in place when they save as UTF-8.
    if declared and not declared[1].lower().startswith(b"utf"):
        return _known(declared[1].decode())
    return None


def _known(encoding: str) -> str:
    try:
        "a".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f"{encoding!r} is not a known encoding; give --encoding one such as utf-8, cp1252, "
            "cp1251, gbk or cp932."
        ) from None
    return encoding
