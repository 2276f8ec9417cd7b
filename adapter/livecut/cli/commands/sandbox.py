"""`livecut sandbox`: run a local Neo4j with the plugin until interrupted."""

import argparse
import shlex
import signal
import sys

from livecut.cli.commands import Commands, add_command
from livecut.monitoring.options import port_number

USUAL_PORT = 7687


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "sandbox",
        "run a local Neo4j Community server with the plugin",
        "livecut sandbox --dir sandbox",
        "livecut sandbox --dir newest --port 7688 --neo4j-version 2026.08.1 --cypher 25",
    )
    parser.add_argument("--dir", required=True, help="holds the data and credentials.env")
    parser.add_argument(
        "--port",
        type=port_number,
        help=f"the Bolt port, or 0 for any that is free; default: {USUAL_PORT} if free, else any",
    )
    parser.add_argument("--neo4j-version", metavar="VERSION", help="default: a 5.26 release")
    parser.add_argument("--java-home", metavar="DIR", help="default: the oldest JDK that fits")
    parser.add_argument("--cypher", type=int, choices=(5, 25), help="the default Cypher language")
    parser.add_argument("--heap", default="2g", metavar="SIZE", help="Java's heap; default: 2g")
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a line for neo4j.conf; may be repeated",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from livecut.sandbox.release import DEFAULT_VERSION
    from livecut.sandbox.server import Sandbox, is_free
    from livecut.sandbox.tools import SandboxError

    sandbox = Sandbox(
        args.dir,
        USUAL_PORT if args.port is None and is_free(USUAL_PORT) else args.port,
        version=args.neo4j_version or DEFAULT_VERSION,
        java_home=args.java_home,
        cypher=args.cypher,
        heap=args.heap,
        config=dict(args.set),
        report=lambda message: print(message, file=sys.stderr, flush=True),
    )
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        with sandbox:
            print(
                f"Neo4j is ready at {sandbox.settings.uri}. Ctrl-C stops it. Next:\n"
                f"  livecut run --env-file {shlex.quote(str(sandbox.env_file))}",
                flush=True,
            )
            status = sandbox.wait()
    except KeyboardInterrupt:
        return 0
    raise SandboxError(f"Neo4j ended with status {status}. See {sandbox.log_file}.")


def _setting(text: str) -> tuple[str, str]:
    key, equals, value = text.partition("=")
    if not key or not equals or "\n" in text:
        raise argparse.ArgumentTypeError(f"{text!r} is not one KEY=VALUE")
    return key.strip(), value.strip()
