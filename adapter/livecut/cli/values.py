"""Types for options: sizes, durations and counts."""

import argparse
import re
from typing import NamedTuple

_SECONDS = {"ms": 1e-3, "s": 1, "m": 60, "min": 60, "h": 3600, "d": 86400, "w": 604800}
_NUMBER = r"\d{1,18}(?:\.\d+)?"


class Duration(NamedTuple):
    amount: float
    in_seconds: bool
    """False for a bare number, which counts in the unit of the data."""


def size(text: str) -> int:
    match = re.fullmatch(rf"({_NUMBER}) ?(?:([KMGT])I?)?B?", text.upper())
    count = int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " ")) if match else 0
    if count < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 512M or 4G")
    return count


def duration(text: str) -> Duration:
    part = rf"({_NUMBER}) ?(ms|min|[smhdw])"
    if re.fullmatch(_NUMBER, text) and float(text) > 0:
        return Duration(float(text), in_seconds=False)
    if re.fullmatch(f"(?:{part})+", text):
        seconds = sum(float(amount) * _SECONDS[unit] for amount, unit in re.findall(part, text))
        if seconds > 0:
            return Duration(seconds, in_seconds=True)
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a duration such as 20s, 15m, 1h30m, 7d or 2w"
    )


def count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text) or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)
