"""The SQLite file: its frozen format, its retention, and what happens when it cannot be used."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from livecut.cli.main import main
from livecut.monitoring import messages
from livecut.monitoring.alarm import Alarm, Key
from livecut.monitoring.incidents.ledger import Ledger
from livecut.monitoring.incidents.policy import Policy
from livecut.monitoring.rules import Rule
from livecut.monitoring.storage import alerts_json, history, journal, ledgers, notes
from livecut.monitoring.storage import store as module
from livecut.monitoring.storage.journal import Journal
from livecut.monitoring.storage.store import FILE_NAME, Store

FROZEN = Path(__file__).with_name("frozen")


def opened(folder):
    store = Store()
    alerts_json.open_store(store, folder)
    return Journal(store)


def fired(id_, graph="g"):
    return messages.firing(id_, graph, Rule.STALE, 1.0, 1_700_000_000, "It is late.")


def ids(kept):
    return "".join(sorted(incident["id"] for incident in kept.incidents()))


def test_the_first_format_opens_whole(tmp_path):
    """A service followed a-b-c, a-d and a-e from the root a, and was stopped."""
    shutil.copy(FROZEN / "monitoring-1.sqlite", tmp_path / FILE_NAME)
    kept = opened(tmp_path)
    listed = [(one["rule"], one["status"], one.get("nodeCount")) for one in kept.incidents("net")]
    assert sorted(listed) == [
        ("below", "firing", None),
        ("cutOff", "firing", 2),
        ("cutOff", "resolved", 1),
        ("split", "firing", 2),
        ("split", "resolved", 1),
    ]
    assert [(one["rule"], one["status"]) for _, one in kept.unsent(9)] == [
        ("cutOff", "firing"),
        ("split", "firing"),
        ("below", "firing"),
    ]
    alarm = Alarm.from_record(json.loads(notes.read(kept.store, "alarm")["net"]))
    assert list(alarm.firing) == [Key(Rule.BELOW)] and notes.read(kept.store, "cursor")["net"]
    values = [point.value for point in history.points(kept.store, "net", "cutOffNodes", 0)]
    assert values == [0, 1, 0, 2, None]

    cut_off, split = open_ = ledgers.load(kept.store, "net")
    (link,) = cut_off.blame.links
    assert (link[1], cut_off.blame.user, split.rests[link[3]]) == ("deleted", "neo4j", link[2])
    ledger = Ledger(Policy({Rule.CUT_OFF: 0, Rule.SPLIT: None}), open_)
    ledger.mend(Rule.CUT_OFF, list(cut_off.hurt), 2e9)
    assert [(one.incident, one.resolved) for one in ledger.advance(2e9)] == [(cut_off, True)]


def test_alerts_json_is_taken_over_once_with_its_peak(tmp_path):
    released = json.loads((FROZEN / "alerts-1.json").read_text())
    for _ in range(2):
        shutil.copy(FROZEN / "alerts-1.json", tmp_path / alerts_json.FILE_NAME)
        kept = opened(tmp_path)
        record = json.loads(notes.read(kept.store, "alarm")["net"])
        assert record["peak"] == released["graphs"]["net"]["peak"]
        assert [message for _, message in kept.unsent(9)] == released["unsent"]
        assert sorted(one["rule"] for one in kept.incidents("net", "firing")) == ["below", "split"]
        kept.store.close()
    assert json.loads((tmp_path / alerts_json.MIGRATED_NAME).read_text()) == released


@pytest.mark.parametrize("text", ["", "[]", '{"version": 1, "gra', '{"version": 2}'])
def test_an_unusable_alerts_json_is_named_and_left(tmp_path, caplog, text):
    (tmp_path / alerts_json.FILE_NAME).write_text(text)
    assert opened(tmp_path).incidents() == []
    assert "cannot use" in caplog.text and (tmp_path / alerts_json.FILE_NAME).read_text() == text


def later_format(path):
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 2")


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (later_format, "its format is 2, and this livecut reads 1"),
        (lambda path: path.write_bytes(b"x" * 5000), "not a database"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "malformed"),
    ],
)
def test_an_unusable_file_is_named_and_set_aside(tmp_path, caplog, capsys, damage, reason):
    damage(path := Path(shutil.copy(FROZEN / "monitoring-1.sqlite", tmp_path / FILE_NAME)))
    content = path.read_bytes()
    assert main(["incidents", "--state-dir", str(tmp_path)]) == 1
    assert reason in capsys.readouterr().err
    kept = opened(tmp_path)
    kept.record([fired("a")])
    assert (ids(opened(tmp_path)), kept.store.error) == ("a", None) and reason in caplog.text
    assert next(tmp_path.glob("*.rejected-*Z")).read_bytes() == content
    assert path.stat().st_mode & 0o077 == 0


def test_alerting_goes_on_while_the_file_cannot_be_written(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(module, "RETRY_SECONDS", 0)
    monkeypatch.setattr(module, "BUSY_SECONDS", 0)
    kept = opened(tmp_path)
    kept.record([fired("a")])
    with closing(sqlite3.connect(tmp_path / FILE_NAME, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        kept.record([fired("b")])
        kept.record([fired("c")])
        assert (ids(kept), kept.store.error) == ("abc", "database is locked")
    assert "a restart may repeat alerts" in caplog.text
    kept.record([fired("d")])
    assert (ids(Journal(Store.to_read(tmp_path))), kept.store.error) == ("abcd", None)


def test_only_what_has_resolved_passes_its_retention(monkeypatch):
    monkeypatch.setattr(journal, "RESOLVED_COUNT", 2)
    monkeypatch.setattr(journal, "SENT_COUNT", 1)
    kept = Journal(Store())
    kept.wake_sender = lambda: None
    news = [*map(fired, "abcd"), fired("e", "other")]
    for day, message in enumerate(news, 1):
        ending = messages.resolved(message, "It is over.") | {"time": f"2030-01-0{day}T00:00:00Z"}
        kept.record([message] if message["id"] == "a" else [message, ending])
    for number, _ in kept.unsent(7):
        kept.settle(number)
    kept.prune(now := journal.seconds("2030-01-04T12:00:00Z"))
    assert (ids(kept), len(kept.messages())) == ("acde", 2)
    kept.prune(now + journal.RESOLVED_SECONDS)
    assert ids(kept) == "ae"
