"""`livecut run`: the service, in the foreground."""

import argparse
import logging
import os
import re
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from livecut.cli.commands import Commands, add_command
from livecut.cli.graph_flags import add_graph_options, graph_configs
from livecut.cli.main import announce_compiling
from livecut.cli.values import size
from livecut.db.settings import add_connection_options, settings_from_args
from livecut.monitoring.options import WEBHOOK_VARIABLE, add_monitoring_options
from livecut.service.options import ServiceOptions

if TYPE_CHECKING:
    from livecut.cli.config_file import Declared
    from livecut.service.service import Service


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "run",
        "follow the graphs defined in a Neo4j database, and keep their results current",
        "livecut run --env-file credentials.env --state-dir state",
        "livecut run --config livecut.toml --source poll",
        "livecut run --graph net --type LINK --label Router --weight capacity",
        "livecut run --graph net --type LINK --write-type LINK_SPARSE --write-property side",
    )
    add_connection_options(parser)
    add_graph_options(parser)
    _add_service_options(parser)
    add_monitoring_options(parser)
    parser.set_defaults(run=run)


def _add_service_options(parser: argparse.ArgumentParser) -> None:
    group, defaults = parser.add_argument_group("service"), ServiceOptions()
    group.add_argument(
        "--state-dir", type=Path, metavar="DIR", help="keep checkpoints, so a restart needs no scan"
    )
    group.add_argument(
        "--source",
        choices=("auto", "feed", "cdc", "poll"),
        default=defaults.source,
        help="Neo4j's change data capture, the plugin's feed, or repeated scans, which need "
        "neither (default: the first that is there)",
    )
    group.add_argument(
        "--poll-interval",
        type=partial(_seconds, least=0),
        metavar="SECONDS",
        help="between the scans of the source poll, which also rests nine times as long as it "
        "scans (default: 2)",
    )
    group.add_argument(
        "--memory-limit",
        type=size,
        metavar="SIZE",
        help="for the whole process, such as 512M or 4G (default: three quarters of the memory)",
    )
    for option, least, default, text in (
        ("--checkpoint-interval", 0.01, defaults.checkpoint_seconds, "between checkpoints"),
        ("--audit-interval", 0, defaults.audit_seconds, "between audits, or 0 for none"),
        ("--lease", 1, defaults.lease_seconds, "from this service's death to a takeover"),
        ("--stale-after", 2, defaults.stale_seconds, "of lag at which a result is stale"),
    ):
        group.add_argument(
            option,
            type=partial(_seconds, least=least),
            default=default,
            metavar="SECONDS",
            help=f"{text} (default: {default:g})",
        )
    group.add_argument(
        "--no-request-nodes",
        action="store_true",
        help="leave :LivecutRequest nodes unanswered; the plugin's procedures still work",
    )
    group.add_argument("--quiet", action="store_true", help="log only warnings and errors")


def _seconds(text: str, least: float) -> float:
    if not re.fullmatch(r"\d{1,8}(\.\d+)?", text) or float(text) < least:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds from {least:g}")
    return float(text)


def run(args: argparse.Namespace) -> int:
    settings, declared = settings_from_args(args), _declared(args)
    from livecut.service.answer.warm_up import warm_up
    from livecut.service.service import Service
    from livecut.watches.registry import watches_of

    announce_compiling()
    options = ServiceOptions(
        state_dir=args.state_dir,
        source=args.source,
        poll_seconds=args.poll_interval,
        memory_limit=args.memory_limit,
        checkpoint_seconds=args.checkpoint_interval,
        audit_seconds=args.audit_interval,
        lease_seconds=args.lease,
        stale_seconds=args.stale_after,
        progress=not args.quiet,
    )
    with ExitStack() as stack:
        stack.enter_context(_logging(args.quiet))
        stopping = stack.enter_context(_signals())
        service = Service(settings, options, [one.graph for one in declared])
        stack.callback(service.stop)
        for one in declared:
            for watch in one.watches:
                watches_of(service).declare(one.graph.name, watch)
        _extend(service, args, stack)
        service.start()
        warm_up()
        if service.active and not service.statuses():
            logging.getLogger("livecut").info(
                "no graph is defined yet; use --graph, --config, or CALL livecut.graph.create(...)"
            )
        stopping.wait()
    return 0


def _extend(service: "Service", args: argparse.Namespace, stack: ExitStack) -> None:
    """Attach what the service itself does not know of. `stack` unwinds when it ends."""
    from livecut.monitoring.monitor import Monitor
    from livecut.requests.extension import Requests
    from livecut.service.publish.answer_log import AnswerLog

    service.on_answer(AnswerLog())
    service.while_active(Requests(service, request_nodes=not args.no_request_nodes))
    webhook = args.webhook or os.environ.get(WEBHOOK_VARIABLE)
    stack.enter_context(
        Monitor(service, args.http_port, args.http_host, webhook, args.webhook_format)
    )


def _declared(args: argparse.Namespace) -> "list[Declared]":
    from livecut.cli.config_file import declared_graphs

    return declared_graphs(args.config, graph_configs(args))


@contextmanager
def _logging(quiet: bool) -> Iterator[None]:
    from tqdm.contrib.logging import logging_redirect_tqdm

    logger, handler = logging.getLogger("livecut"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.WARNING if quiet else logging.INFO)
    # The driver would report each retry, and livecut says once what went wrong.
    logging.getLogger("neo4j").addHandler(logging.NullHandler())
    try:
        with logging_redirect_tqdm([logger]):
            yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def _signals() -> Iterator[threading.Event]:
    """An event that the first SIGINT or SIGTERM sets. A second one ends the process at once."""
    stopping = threading.Event()

    def handle(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)
        stopping.set()

    earlier = {number: signal.signal(number, handle) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield stopping
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)
