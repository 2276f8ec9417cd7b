"""What can go wrong between livecut and Neo4j."""

from livecut_core.errors import LivecutError


class DatabaseError(LivecutError):
    """Neo4j refused or failed a request."""

    def __init__(self, message: str, code: str = "") -> None:
        super().__init__(message)
        self.code = code
        """Neo4j's status code, where it gave one."""


class TransientError(DatabaseError):
    """Trying again later may work."""


class UnreachableError(TransientError):
    """The server is down, starting or out of reach."""


class CommitUnknownError(UnreachableError):
    """The connection broke during a commit, which may or may not have happened."""


class LockHeldError(TransientError):
    """Another transaction holds a lock that this one would not wait for. It was rolled back."""


class ReadOnlyError(TransientError):
    """The database answers, but takes no writes."""


class LoginError(DatabaseError):
    """The user name or the password is wrong."""


class MissingDatabaseError(DatabaseError):
    """The server has no database of that name."""


class MissingPluginError(DatabaseError):
    """A procedure is not installed."""


class ForbiddenError(DatabaseError):
    """The user lacks a privilege."""
