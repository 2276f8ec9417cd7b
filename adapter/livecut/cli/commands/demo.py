"""`livecut demo`: watch livecut follow a real Neo4j, beside the true answer."""

import argparse
import logging
import math
import shlex
import signal
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from livecut.cli.commands import Commands, add_command
from livecut.cli.main import announce_compiling
from livecut.cli.reading import add_read_options, note, read_options
from livecut.monitoring.options import USUAL_PORT, port_number
from livecut_core.errors import InputError, LivecutError

if TYPE_CHECKING:
    from livecut.demo.run import Comparison, Demo
    from livecut.demo.scenario import Scenario

RELATIONSHIPS = 500_000
PACE_SECONDS = 0.7
NETWORK_SLOWER = 5
"""A step of the sparse network has more to look at."""


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "demo",
        "watch livecut follow a throwaway Neo4j, beside the true answer",
        "livecut demo",
        "livecut demo contacts.csv --source id1 --target id2",
    )
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="edges to replay (default: two generated graphs)"
    )
    parser.add_argument(
        "--relationships",
        type=int,
        metavar="N",
        help=f"the size of the generated dense graph (default: {RELATIONSHIPS})",
    )
    parser.add_argument(
        "--pace",
        type=float,
        metavar="SECONDS",
        help=f"the least time for a step (default: {PACE_SECONDS} on a terminal, else 0)",
    )
    parser.add_argument(
        "--http-port",
        type=port_number,
        metavar="PORT",
        help=f"for the page (default: {USUAL_PORT} if free, else any)",
    )
    add_read_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    pace = (PACE_SECONDS if sys.stdout.isatty() else 0.0) if args.pace is None else args.pace
    if not 0 <= pace < math.inf:
        raise InputError("--pace must be a number of seconds from 0.")
    scenario = _scenario(args)
    from livecut.demo.run import Demo
    from livecut.sandbox.server import Sandbox, is_free
    from livecut.service.answer.warm_up import warm_up

    if args.http_port and not is_free(args.http_port):
        raise InputError(f"port {args.http_port} is in use. Choose another --http-port.")
    announce_compiling()
    with _interruptible(), ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="livecut-demo-"))
        sandbox = Sandbox(folder, report=_say)
        # Its data is thrown away, so there is nothing to wait for.
        stack.callback(sandbox.kill)
        warming = warm_up()
        sandbox.start()
        usual = USUAL_PORT if is_free(USUAL_PORT) else 0
        port = usual if args.http_port is None else args.http_port
        demo = stack.enter_context(Demo(sandbox.settings, scenario, port))
        # On the way out, the service need not complain that Neo4j is gone.
        stack.callback(logging.disable, logging.CRITICAL)
        _load(demo)
        if warming.is_alive():
            _say("Waiting for the compiler. Only the first run does this.")
            warming.join()
        _report(demo, _play(demo, pace))
        if args.file is None:
            _play_network(demo, NETWORK_SLOWER * pace)
        _invite(demo, sandbox.env_file)


def _scenario(args: argparse.Namespace) -> "Scenario":
    from livecut.demo import scenario
    from livecut.files.edges import read_edges

    if args.file is None:
        count = RELATIONSHIPS if args.relationships is None else args.relationships
        if not 1000 <= count <= 20_000_000:
            raise InputError("--relationships must be from 1000 to 20000000.")
        return scenario.two_regions(count)
    if args.relationships is not None:
        raise InputError("--relationships is for the generated graph, so give it or FILE.")
    with read_edges([args.file], read_options(args), report=note) as edges:
        return scenario.from_file(edges)


def _load(demo: "Demo") -> None:
    from tqdm import tqdm

    count = len(demo.scenario.opening.inserts)
    _say(f"Writing the first {count:,} relationships.")
    with tqdm(total=count, unit="", unit_scale=True, leave=False, disable=None, ncols=79) as bar:
        demo.load(bar.update)


def _play(demo: "Demo", pace: float) -> "list[Comparison]":
    from livecut.demo import show

    _say(f"\n{demo.scenario.story}\nWatch it at {show.styled(str(demo.monitor.url), show.BOLD)}\n")
    _say(show.header())
    steps = []
    for step in chain([demo.start()], demo.play(pace)):
        _say(show.row(step))
        steps.append(step)
    return steps


def _report(demo: "Demo", steps: "list[Comparison]") -> None:
    if wrong := sum(not step.agrees for step in steps):
        raise LivecutError(f"{wrong} of {len(steps)} answers were wrong. Please report this.")
    checked = sum(step.truth.min_cut is not None or not step.min_cut for step in steps)
    _say(f"\n{checked} of {len(steps)} answers were checked with SciPy on all the edges, and hold.")
    stored, definition = demo.stored(), demo.scenario.definition
    _say(
        f"Neo4j now holds a sparsifier of {stored['sparsifierSize']:,} :{definition.write_type} "
        f"for its {stored['relationshipCount']:,} :{definition.types[0]}."
    )


def _play_network(demo: "Demo", pace: float) -> None:
    from livecut.cli.prompt import print_query
    from livecut.demo import network, show
    from livecut.demo.network_run import play_network

    supply = network.generate()
    customers = sum(station.customers for station in supply.stations)
    _say(
        f"\nNow a sparse network: two plants supply {customers:,} customers at "
        f"{len(supply.stations)} stations,\nthrough a backbone, rings and spurs. Lines and "
        "stations fail by their status.\nA customer is exposed if one more failed line can cut "
        f"them off. The watched cut\nis the capacity from the plants to {network.CITY}.\n"
    )
    _say(show.network_header())
    wrong = 0
    for step in play_network(demo, supply, pace):
        _say(show.network_row(step))
        wrong += not step.agrees
    if wrong:
        raise LivecutError(f"the figures of {wrong} steps were wrong. Please report this.")
    _say(f"\nThe stations whose loss would hurt most:\n\n{show.styled(network.QUERY, show.BOLD)}\n")
    print_query(demo.database, network.QUERY)


def _invite(demo: "Demo", env_file: Path) -> None:
    from livecut.cli.prompt import print_query, prompt
    from livecut.demo.show import BOLD, styled

    name, query = demo.scenario.definition.name, demo.scenario.query
    _say(f"\nA query to try:\n\n{styled(query, BOLD)}\n")
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        print_query(demo.database, query)
        return
    _say(
        f"Enter runs it, or type your own on one line. Ctrl-D ends the demo.\n"
        f"The page stays at {styled(str(demo.monitor.url), BOLD)}\n"
        f"From another shell:\n  livecut ask {name} --env-file {shlex.quote(str(env_file))}"
    )
    prompt(demo.database, query)


@contextmanager
def _interruptible() -> Iterator[None]:
    """Treat a kill or a closed terminal as Ctrl-C. The table shows alerts, so do not log them."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    earlier = {number: signal.signal(number, signal.default_int_handler) for number in numbers}
    alerts = logging.getLogger("livecut.monitoring.alerts")
    alerts.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
        alerts.setLevel(logging.NOTSET)
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _say(text: str) -> None:
    print(text, flush=True)
