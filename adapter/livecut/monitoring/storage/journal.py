"""What has fired and resolved, and the messages that say so."""

import json
from collections import Counter
from collections.abc import Callable
from datetime import datetime

from livecut.monitoring.encoding import Json, timestamp
from livecut.monitoring.messages import write_log
from livecut.monitoring.storage.store import Statement, Store, once

RESOLVED_SECONDS = 30 * 24 * 3600
RESOLVED_COUNT = 10_000
"""A graph's resolved incidents are kept for so long, and at most so many."""
SENT_COUNT = 100


class Journal:
    """Thread-safe. A message is in the webhook's JSON form, whatever form it is sent in."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.fired = Counter[tuple[str, str]]()
        """By graph and rule, since the process began."""
        self.wake_sender: Callable[[], None] | None = None
        """Set by a webhook. Without one, no message counts as unsent."""

    def record(self, messages: list[Json], *state: Statement) -> None:
        """Store `messages` with the `state` that they come from, both or neither, and log them."""
        unsent = self.wake_sender is not None
        rows = [row for message in messages for row in (noted(message), queued(message, unsent))]
        self.store.write(*state, *rows)
        if messages and self.wake_sender:
            self.wake_sender()
        for message in messages:
            self.fired[message["graph"], message["rule"]] += message["status"] == "firing"
            write_log(message)

    def incidents(
        self, graph: str | None = None, status: str | None = None, limit: int = 100
    ) -> list[Json]:
        """Those that fire, and then those that have resolved, each newest first."""
        found: list[Json] = []
        for stage in ("firing", "resolved") if status is None else (status,):
            query = f"""SELECT message, remaining, resolved_at, resolution FROM incidents
                WHERE stage = ? AND {"? IS NULL" if graph is None else "graph = ?"}
                  AND message IS NOT NULL
                ORDER BY since DESC, rowid DESC LIMIT ?"""
            rows = self.store.read(query, stage, graph, min(limit, 2**62) - len(found))
            found += [_listed(stage, *row) for row in rows]
        return found

    def message(self, incident: str) -> Json:
        """The one with which an incident fired."""
        query = "SELECT message FROM incidents WHERE id = ?"
        return dict(json.loads(self.store.read(query, incident)[0][0]))

    def firing(self, graph: str) -> dict[str, tuple[int, Json]]:
        """By rule, how many incidents fire, and the message of the newest."""
        query = """SELECT rule, count(*), message, max(since) FROM incidents
            WHERE stage = 'firing' AND graph = ? GROUP BY rule"""
        return {r: (count, json.loads(text)) for r, count, text, _ in self.store.read(query, graph)}

    def graphs_firing(self, rule: str) -> list[str]:
        query = "SELECT DISTINCT graph FROM incidents WHERE stage = 'firing' AND rule = ?"
        return sorted(graph for (graph,) in self.store.read(query, rule))

    def remaining_nodes(self, incident: str) -> list[int]:
        query = "SELECT node FROM nodes WHERE incident = ? AND mended_at IS NULL"
        return [node for (node,) in self.store.read(query, incident)]

    def messages(self, limit: int = SENT_COUNT) -> list[Json]:
        """Newest first."""
        rows = self.store.read("SELECT body FROM messages ORDER BY number DESC LIMIT ?", limit)
        return [json.loads(body) for (body,) in rows]

    def unsent(self, limit: int) -> list[tuple[int, Json]]:
        """Oldest first, each with its number."""
        query = "SELECT number, body FROM messages WHERE unsent ORDER BY number LIMIT ?"
        return [(number, json.loads(body)) for number, body in self.store.read(query, limit)]

    def unsent_count(self) -> int:
        return int(self.store.read("SELECT count(*) FROM messages WHERE unsent")[0][0])

    def settle(self, number: int) -> None:
        """Note that a message has arrived, or was given up."""
        self.store.write(once("UPDATE messages SET unsent = 0 WHERE number = ?", number))

    def prune(self, now: float) -> None:
        """Delete what has passed its retention."""
        self.store.write(
            once(
                """DELETE FROM incidents WHERE rowid IN (
                    SELECT row FROM (
                        SELECT rowid AS row, resolved_at, row_number()
                            OVER (PARTITION BY graph ORDER BY resolved_at DESC) AS place
                        FROM incidents WHERE stage = 'resolved')
                    WHERE place > ? OR resolved_at < ?)""",
                RESOLVED_COUNT,
                now - RESOLVED_SECONDS,
            ),
            once(
                """DELETE FROM messages
                    WHERE NOT unsent AND number <= (SELECT max(number) FROM messages) - ?""",
                SENT_COUNT,
            ),
        )


def noted(message: Json) -> Statement:
    """Bring the message's incident to the stage that it tells of."""
    if message["status"] == "resolved":
        return once(
            """UPDATE incidents SET stage = 'resolved', progress = NULL, resolved_at = ?,
                resolution = ? WHERE id = ?""",
            seconds(message["time"]),
            message["summary"],
            message["id"],
        )
    return once(
        """INSERT INTO incidents (id, graph, rule, stage, since, message)
            VALUES (?, ?, ?, 'firing', ?, ?)
            ON CONFLICT (id) DO UPDATE SET stage = 'firing', message = excluded.message""",
        message["id"],
        message["graph"],
        message["rule"],
        seconds(message["since"]),
        json.dumps(message),
    )


def queued(message: Json, unsent: bool) -> Statement:
    return once("INSERT INTO messages (body, unsent) VALUES (?, ?)", json.dumps(message), unsent)


def seconds(moment: str) -> float:
    """The Unix time of a message's timestamp."""
    return datetime.fromisoformat(moment).timestamp()


def _listed(
    status: str, message: str, remaining: int | None, end: float | None, resolution: str | None
) -> Json:
    return {
        **json.loads(message),
        "status": status,
        "remaining": remaining,
        "resolvedAt": None if end is None else timestamp(end),
        "resolution": resolution,
    }
