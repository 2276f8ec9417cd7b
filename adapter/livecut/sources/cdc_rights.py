"""Whether native CDC is on, and whether this user may do all that following it takes."""

from livecut.db.database import Database
from livecut.db.errors import DatabaseError, ForbiddenError
from livecut.sources import cdc

TURN_ON = (
    "On Enterprise Edition, turn it on with ALTER DATABASE ... SET OPTION txLogEnrichment 'FULL'. "
    "On Aura's Business Critical and Virtual Dedicated Cloud tiers, use Edit CDC Mode in the "
    "console, and again after each pause, clone or restore."
)

_ENTERPRISE = "CALL dbms.components() YIELD edition WHERE edition = 'enterprise' RETURN edition"
_OPTIONS = "SHOW DATABASES YIELD name, options WHERE name = $name RETURN options"
_PRIVILEGES = "SHOW USER PRIVILEGES YIELD access, action, graph, segment"
_SHOWS_TRANSACTIONS = ("show_transaction", "transaction_management")


def is_listed_as_off(database: Database) -> bool:
    """Whether the database's options say so. Neo4j logs an error if `is_on` has to find that out.

    An edition without CDC logs nothing, and has no options to tell by.
    """
    if not database.run(_ENTERPRISE):
        return False
    listed = [row[0] for row in database.run(_OPTIONS, name=database.name()) if row[0] is not None]
    modes = {str(options.get("txLogEnrichment", "OFF")).upper() for options in listed}
    return modes == {"OFF"}


def is_on(database: Database) -> bool:
    """Raises `ForbiddenError`, naming the privilege, if it is on and one is missing."""
    try:
        database.run(cdc.CURRENT)
    except DatabaseError as error:
        if error.code.endswith((".ProcedureNotFound", ".ChangeDataCapture.Disabled")):
            return False
        raise
    user = database.settings.username
    try:
        # Anyone may call `current`, so that says nothing. An empty cursor means now.
        database.run(cdc.NEXT_TRANSACTION, after="", selectors=[])
    except ForbiddenError as error:
        raise ForbiddenError(
            f"the Neo4j user {user!r} may not read CDC's changes. Give one of its roles "
            "EXECUTE PROCEDURE db.cdc.query ON DBMS and EXECUTE BOOSTED PROCEDURE db.cdc.query "
            "ON DBMS.",
            error.code,
        ) from error
    except DatabaseError as error:
        # The call was allowed. What is wrong with the log is for a read to find and report.
        if ".ChangeDataCapture." not in error.code:
            raise
    if not _sees_all_transactions(database):
        raise ForbiddenError(
            f"the Neo4j user {user!r} sees only its own transactions, so a load through CDC could "
            "miss a commit that is under way. Give one of its roles SHOW TRANSACTION (*) ON "
            f"DATABASE {database.name()}."
        )
    return True


def _sees_all_transactions(database: Database) -> bool:
    """Without the privilege, SHOW TRANSACTIONS gives no error, only fewer rows."""
    try:
        privileges = database.run(_PRIVILEGES)
    except DatabaseError as error:
        if error.code.endswith((".UnsupportedAdministrationCommand", ".NotSystemDatabaseError")):
            return True  # An edition without privileges.
        raise
    graphs = ("*", "HOME", "DEFAULT", database.name())
    rules = [
        (access, segment)
        for access, action, graph, segment in privileges
        if action in _SHOWS_TRANSACTIONS and graph in graphs
    ]
    denied = any(access == "DENIED" for access, _ in rules)
    return not denied and any(segment in ("USER(*)", "database") for _, segment in rules)
