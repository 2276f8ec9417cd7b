"""The write modes: a question's answer, stored once."""

from livecut.questions.declared.subgraphs import LAYOUTS
from livecut.questions.result import Result
from livecut.requests.asking import ask
from livecut.requests.call import Call
from livecut.requests.subjects.followed import Followed
from livecut.requests.table import Table
from livecut.requests.tabling import tabled
from livecut.service.answer.rows import pair_rows, side_rows
from livecut.writeback.difference import Rows
from livecut.writeback.layouts import Kind, Output


def write_sides(call: Call) -> Table:
    result, subject = ask(call)
    rows = side_rows(subject.moment().numbering, result.columns["node"].numbers, result.found.side)
    output = Output(Kind.SIDES, call.options["writeProperty"])
    return _write(result, subject, output, rows, "nodePropertiesWritten")


def write_sparsifier(call: Call) -> Table:
    [kind] = (Kind(key) for key in LAYOUTS if call.options[key] is not None)
    result, subject = ask(call)
    kept, types = result.found, subject.inquiry.graph.definition.types
    rows = pair_rows(subject.moment().numbering, kept.sources, kept.targets, kept.weights)
    name = call.options[kind]
    output = Output(kind, name) if kind is Kind.RELATIONSHIPS else Output(kind, name, types)
    return _write(result, subject, output, rows, "relationshipsWritten")


def _write(result: Result, subject: Followed, output: Output, rows: Rows, counted: str) -> Table:
    call = subject.inquiry.call
    stats = tabled(Result(result.shared), subject, **{counted: 0}, writeMillis=0).shared
    count = call.service.write_once(call.graph_name, output, rows, call.deadline)
    return Table({**stats, counted: count, "writeMillis": call.millis() - stats["computeMillis"]})
