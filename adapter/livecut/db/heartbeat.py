"""Why a service that runs may be unable to say so."""

from livecut.db.database import OWN_METADATA, Database
from livecut.db.errors import DatabaseError

_READ_ONLY = """SHOW DATABASES YIELD name, access WHERE name = $name AND access = 'read-only'
    RETURN name"""
_BLOCKED = """SHOW TRANSACTIONS YIELD status, metaData, currentQuery
    WHERE metaData.app = $app AND status STARTS WITH 'Blocked'
      AND currentQuery CONTAINS 'LivecutService'
    RETURN status"""


def heartbeat_obstacle(database: Database) -> str | None:
    """A sentence on what keeps a service from renewing its `:LivecutService` node, if anything."""
    try:
        if database.run(_READ_ONLY, name=database.name()):
            return "the database is read-only, so the service can store no heartbeat and no result."
        if blocked := database.run(_BLOCKED, app=OWN_METADATA["app"]):
            return (
                "an open transaction holds the lock of the :LivecutService node, so the service "
                f"cannot store its heartbeat ({blocked[0][0]}). SHOW TRANSACTIONS tells whose."
            )
    except DatabaseError:
        pass  # Not every user may ask these.
    return None
