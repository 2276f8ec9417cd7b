"""The client: the procedures of Cypher, as rows of plain Python values."""

import os
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from neo4j.graph import Entity
from neo4j.time import DateTime

from livecut.client.transports import by_plugin, by_request_node
from livecut.db.database import Database
from livecut.db.heartbeat import heartbeat_obstacle
from livecut.db.settings import Settings, load_settings
from livecut.questions.registry import find_procedure
from livecut.writeback.fence import SERVICE_LABEL
from livecut.writeback.summary import read_summaries
from livecut_core.errors import InputError

_STORED = (
    *("state", "minCut", "exact", "lowerBound", "upperBound", "nodeCount", "relationshipCount"),
    *("componentCount", "sparsifierSize", "skippedRelationships", "epsilon", "updatedAt"),
    *("error", "warnings"),
)


class Client:
    """A connection to the Neo4j database that a livecut service follows. It is thread-safe.

    Parameters
    ----------
    settings
        An env file, or `livecut.db.settings.Settings`. By default the NEO4J_* variables.
    transport
        "plugin" for `CALL livecut.*`, "nodes" to leave requests as nodes in the database, or
        "auto" for the plugin where it is installed.

    Raises
    ------
    InputError
        For an unknown transport, a bad URI, or an env file that cannot be read.

    Notes
    -----
    Guarantee: both transports give the same rows.

    Cost: a call takes as long as the service needs for it. Request nodes add a few small writes,
    and are polled for the answer.

    Examples
    --------
    Here a service follows the graph "net": two triangles, tied by edges of weight 1 and 2.

    >>> from livecut.client import Client
    >>> with Client() as client:
    ...     [cut] = client.call("minCut.stats", "net")
    >>> cut["minCut"], cut["exact"]
    (3.0, True)
    """

    def __init__(
        self,
        settings: Settings | str | os.PathLike[str] | None = None,
        transport: Literal["auto", "plugin", "nodes"] = "auto",
    ) -> None:
        if transport not in ("auto", "plugin", "nodes"):
            raise InputError(f"transport must be 'auto', 'plugin' or 'nodes', not {transport!r}.")
        self._wanted = transport
        self.database = Database(
            settings if isinstance(settings, Settings) else load_settings(settings)
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection, as the end of a `with` block does.

        Examples
        --------
        >>> from livecut.client import Client
        >>> Client().close()
        """
        self.database.close()

    @cached_property
    def transport(self) -> str:
        """The one in use: "plugin" or "nodes"."""
        if self._wanted != "auto":
            return self._wanted
        return "plugin" if self.database.procedures("livecut.minCut.") else "nodes"

    def call(
        self, procedure: str, graph: str | None = None, /, **configuration: Any
    ) -> list[dict[str, Any]]:
        """Call one of livecut's procedures, and wait for its rows.

        Parameters
        ----------
        procedure
            Its name, such as "minCut.stats". docs/reference.md lists them.
        graph
            The name of the graph, for a procedure that takes one.
        **configuration
            The keys of its configuration, and its other arguments, such as `failIfMissing`. Nodes
            and relationships are given as driver objects or ids.

        Returns
        -------
        list of dict
            The rows, in plain Python values. Nodes and relationships come back as element ids.

        Raises
        ------
        InputError
            If there is no such procedure.
        RequestError
            If the call is refused, fails or passes its time limit, or no service runs.
        DatabaseError
            If Neo4j cannot be reached, or refuses the login.

        Examples
        --------
        >>> from livecut.client import Client
        >>> with Client() as client:
        ...     [row["value"] for row in client.call("weakCuts", "net", minSideSize=3, count=1)]
        [3.0]
        """
        send = by_plugin if self.transport == "plugin" else by_request_node
        rows = send(self.database, find_procedure(procedure), graph, _plain(configuration))
        return [_plain(row) for row in rows]

    def status(self) -> dict[str, Any]:
        """Read what the service has stored about itself and its graphs. It need not be running.

        Returns
        -------
        dict
            What `livecut status --json` prints. "service" says whether it is `running`. "graphs"
            has each graph's `name`, its last result, and whether that is `current`.

        Raises
        ------
        DatabaseError
            If Neo4j cannot be reached, or refuses the login.

        Examples
        --------
        >>> from livecut.client import Client
        >>> with Client() as client:
        ...     [graph["name"] for graph in client.status()["graphs"]]
        ['net']
        """
        query = f"""MATCH (s:{SERVICE_LABEL})
            RETURN s {{running: coalesce(s.aliveUntil > datetime.realtime(), false),
                       .host, .pid, .version}}"""
        rows = self.database.run(query)
        service = rows[0][0] if rows else dict.fromkeys(("running", "host", "pid", "version"))
        service["running"] = bool(service["running"])
        service["obstacle"] = None if service["running"] else heartbeat_obstacle(self.database)
        graphs = [
            {
                "name": name,
                "current": service["running"] and summary.properties.get("state") == "ready",
                **{key: summary.properties.get(key) for key in _STORED},
            }
            for name, summary in read_summaries(self.database).items()
        ]
        return {"service": service, "graphs": _plain(graphs)}


def _plain(value: Any) -> Any:
    match value:
        case Entity():
            return value.element_id
        case DateTime():
            return value.to_native()
        case np.ndarray() | np.generic():
            return value.tolist()
        case dict():
            return {key: _plain(member) for key, member in value.items()}
        case list() | tuple() | set() | frozenset() | range():
            return [_plain(member) for member in value]
    return value
