"""Edge files made on the spot, read through the library or through the command line."""

import json
import tempfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

from livecut.cli.main import main
from livecut.files import text
from livecut.files.edges import read_edges
from livecut.files.options import ReadOptions


def write(folder, content, name="edges.txt"):
    path = Path(folder) / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read_paths(paths, shard=False, seen=(), **options):
    """`edges` as (source, target, weight), with `signs`, `ids`, `nodes`, `notes` and `file`."""
    notes, edges, signs, ids = [], [], [], []
    options = ReadOptions(**options)
    with read_edges(paths, options, report=notes.append, shard=shard, seen=seen) as file:
        for batch in file:
            weights = [1] * len(batch) if batch.weights is None else batch.weights.tolist()
            ends = file.names.take(batch.sources), file.names.take(batch.targets)
            edges += zip(*ends, weights, strict=True)
            signs += [1] * len(batch) if batch.signs is None else batch.signs.tolist()
            ids += batch.ids.tolist()
    nodes = file.names.array.to_pylist()
    notes = "\n".join(notes)
    return SimpleNamespace(edges=edges, signs=signs, ids=ids, nodes=nodes, notes=notes, file=file)


def read(content, name="edges.txt", **options):
    with tempfile.TemporaryDirectory() as folder:
        return read_paths([write(folder, content, name)], **options)


@contextmanager
def small_chunks(size):
    """Cut the input about every `size` bytes, also inside lines, as happens in a long file."""
    with mock.patch.multiple(text, CHUNK_BYTES=size, LINE_REST_BYTES=size):
        yield


class Cli:
    def __init__(self, capsys):
        self._capsys = capsys
        self.out = self.err = ""

    def status(self, *arguments):
        status = main([str(argument) for argument in arguments])
        self.out, self.err = self._capsys.readouterr()
        return status

    def __call__(self, *arguments):
        assert self.status(*arguments) == 0, self.err
        return self.out

    def json(self, *arguments):
        return json.loads(self(*arguments, "--json"))

    def error(self, *arguments):
        assert self.status(*arguments) == 1
        assert self.out == ""
        return self.err.splitlines()[-1]
