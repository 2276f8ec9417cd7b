"""What a followed graph is doing, as plain immutable values."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from livecut.service.definition import GraphDefinition
from livecut.service.values.standing import Standing


class State(StrEnum):
    """The values of `state`, on a `:LivecutGraph` node and in a `Status`."""

    LOADING = "loading"
    """The first load is running, or the service is catching up after a start."""
    REBUILDING = "rebuilding"
    """The sketch was given up, and the graph is being read again."""
    WRITING = "writing"
    """Stored only: part of a new result is in the database."""
    READY = "ready"
    STALE = "stale"
    """The database is out of reach, or the result is too far behind it."""
    FAILED = "failed"
    """The graph cannot be followed until someone acts on `error`."""
    DROPPING = "dropping"
    """Stored only: what livecut wrote is being removed."""
    STOPPED = "stopped"
    """The service was shut down."""


class RebuildReason(StrEnum):
    GAP = "gap"
    """The source no longer has all the changes since the cursor."""
    DRIFT = "drift"
    """The sketch differed from the database."""
    CHECKPOINT = "checkpoint"
    """The checkpoint could not be used."""
    DECODE = "decode"
    """The seed's hashes collided, so another seed was taken."""
    REQUEST = "request"


@dataclass(frozen=True)
class AuditReport:
    matches: bool
    """Whether the sketch equalled one built afresh. If not, a rebuild has begun."""
    node_count: int
    relationship_count: int
    """The database's figures."""
    drifted_nodes: int
    """Nodes whose presence, relationships, status, root label or impact differed."""
    seconds: float
    finished_at: float
    mended: int = 0
    """Stored relationships and properties that someone else had changed, copied or removed."""


@dataclass(frozen=True)
class Status:
    """Times are Unix seconds. Counters run from when this process began to follow the graph."""

    name: str
    definition: GraphDefinition | None
    """None if what is stored is no valid definition."""
    state: State = State.LOADING
    error: str | None = None
    """Why the state is `failed`, `stale` or `rebuilding`."""
    source: str | None = None
    connected: bool = False
    lag_seconds: float = 0.0
    """The time since the latest answer was last known to hold every commit."""
    last_event_at: float | None = None
    transactions: int = 0
    merged_commits: int = 0
    """Of `transactions`, those that were judged together with others, as the service was behind."""
    decodes: int = 0
    """How often what is kept did not suffice, and a copy of the sketch was decoded."""
    inserts: int = 0
    deletes: int = 0
    """A change of weight counts as a delete and an insert."""
    scanned: int = 0
    """Relationships read by loads, also by one that is running."""
    loads: int = 0
    load_seconds: float = 0.0
    """How long the last finished load took."""
    rebuilds: Mapping[RebuildReason, int] = field(default_factory=dict)
    node_count: int = 0
    relationship_count: int = 0
    skipped_relationships: int = 0
    component_count: int = 0
    standing: Standing | None = None
    """Like the counts, this is the newest and waits for no decode."""
    sketch_bytes: int = 0
    writes: int = 0
    """Relationships and properties that write-back has created, changed or removed."""
    mended: int = 0
    """Of those, the ones that someone else had changed, copied or removed."""
    write_error: str | None = None
    """Why the last write-back failed. It is being tried again."""
    checkpoint_at: float | None = None
    checkpoint_error: str | None = None
    last_audit: AuditReport | None = None
