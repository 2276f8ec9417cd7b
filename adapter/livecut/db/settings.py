"""Where Neo4j is and how to log in. Importing this loads no driver."""

import argparse
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

from livecut_core.errors import InputError

DEFAULT_URI = "bolt://localhost:7687"
SCHEMES = ("bolt", "bolt+s", "bolt+ssc", "neo4j", "neo4j+s", "neo4j+ssc")


@dataclass(frozen=True)
class Settings:
    """Where Neo4j is, and how to log in.

    Attributes
    ----------
    uri
        A `bolt://` or `neo4j://` address, or one of their encrypted forms.
    username, password
        The password is None for a server that has authentication turned off.
    database
        None for the user's home database.

    Raises
    ------
    InputError
        If `uri` is no such address, or holds a user name or password.

    Examples
    --------
    >>> from livecut.db.settings import Settings
    >>> Settings("bolt://localhost:7688").environment()
    {'NEO4J_URI': 'bolt://localhost:7688', 'NEO4J_USERNAME': 'neo4j'}
    """

    uri: str = DEFAULT_URI
    username: str = "neo4j"
    password: str | None = field(default=None, repr=False)
    database: str | None = None

    def __post_init__(self) -> None:
        # Neither message repeats the URI: it may hold a password.
        if "@" in self.uri:
            raise InputError(
                "NEO4J_URI must not hold a user name or password. "
                "Set NEO4J_USERNAME and NEO4J_PASSWORD instead."
            )
        if not _is_bolt_uri(self.uri):
            raise InputError(
                f"NEO4J_URI must look like {DEFAULT_URI}, "
                f"with one of the schemes {', '.join(SCHEMES)}."
            )

    def environment(self) -> dict[str, str]:
        """Give these settings as NEO4J_* variables, for a child process or an env file.

        Returns
        -------
        dict
            Those that have a value.

        Notes
        -----
        Cost: none; it does not connect.
        """
        values = {
            "NEO4J_URI": self.uri,
            "NEO4J_USERNAME": self.username,
            "NEO4J_PASSWORD": self.password,
            "NEO4J_DATABASE": self.database,
        }
        return {key: value for key, value in values.items() if value is not None}


def load_settings(
    env_file: str | os.PathLike[str] | None = None,
    *,
    uri: str | None = None,
    username: str | None = None,
    database: str | None = None,
) -> Settings:
    """Settings from the arguments, else from `env_file`, else from the environment."""
    values = {**os.environ, **(_read_env_file(Path(env_file)) if env_file else {})}
    return Settings(
        uri=uri or values.get("NEO4J_URI") or DEFAULT_URI,
        username=username or values.get("NEO4J_USERNAME") or values.get("NEO4J_USER") or "neo4j",
        password=values.get("NEO4J_PASSWORD") or None,
        database=database or values.get("NEO4J_DATABASE") or None,
    )


def add_connection_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "connection",
        "The password comes from NEO4J_PASSWORD or from the env file. It has no option,\n"
        "because other users of a machine can read a command line.",
    )
    group.add_argument(
        "--env-file",
        metavar="FILE",
        help="NEO4J_* settings as KEY=value lines, as Aura and `livecut sandbox` write them",
    )
    group.add_argument("--uri", help=f"default: NEO4J_URI, else {DEFAULT_URI}")
    group.add_argument("--username", metavar="NAME", help="default: NEO4J_USERNAME, else neo4j")
    group.add_argument(
        "--database", metavar="NAME", help="default: NEO4J_DATABASE, else the user's home database"
    )


def settings_from_args(args: argparse.Namespace) -> Settings:
    """The settings that the options of `add_connection_options` select."""
    return load_settings(
        args.env_file, uri=args.uri, username=args.username, database=args.database
    )


def _is_bolt_uri(uri: str) -> bool:
    try:
        parts = urlsplit(uri)
        return parts.scheme in SCHEMES and bool(parts.hostname) and parts.port != 0
    except ValueError:
        return False


def _read_env_file(path: Path) -> Mapping[str, str]:
    from dotenv import dotenv_values

    try:
        with path.open(encoding="utf-8-sig") as file:
            # No interpolation: a password may hold a dollar sign.
            values = dotenv_values(stream=file, interpolate=False)
    except OSError as error:
        raise InputError(f"cannot read the env file {path}: {error.strerror}.") from None
    except UnicodeError:
        raise InputError(f"the env file {path} is not UTF-8 text.") from None
    found = {key: value for key, value in values.items() if key.startswith("NEO4J_") and value}
    if not found:
        raise InputError(
            f"the env file {path} sets none of NEO4J_URI, NEO4J_USERNAME, NEO4J_PASSWORD "
            "and NEO4J_DATABASE."
        )
    return found
