"""The checked values of the options that tune a sketch or a method."""

import argparse

from livecut_core.methods.options import Options


def method_options(args: argparse.Namespace) -> Options:
    """Checks the values, before any file is read."""
    names = Options.__dataclass_fields__
    return Options(**{name: v for name in names if (v := getattr(args, name, None)) is not None})
