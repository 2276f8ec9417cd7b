"""The settings of one service. Importing this loads nothing heavy."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class ServiceOptions:
    state_dir: Path | None = None
    """For checkpoints and the spool of a load. Without it, every start scans."""
    source: str = "auto"
    poll_seconds: float | None = None
    """The time between the scans of the source `poll`. None lets it pace itself."""
    memory_limit: int | None = None
    """Bytes for the whole process at its peak. None for most of the machine or container."""
    checkpoint_seconds: float = 30.0
    audit_seconds: float = 3600.0
    """0 for no scheduled audits."""
    lease_seconds: float = 10.0
    """How long after the service's death a standby takes over and readers stop trusting it."""
    stale_seconds: float = 30.0
    """How far a result may be behind the database and still be `ready`."""
    discovery_seconds: float = 1.0
    """How often to look for graphs that were defined, changed or deleted in plain Cypher."""
    progress: bool = False
    """Whether a long load shows a progress bar, if standard error is a terminal."""
