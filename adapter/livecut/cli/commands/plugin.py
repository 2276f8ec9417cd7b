"""`livecut plugin build` and `livecut plugin install`: the jar for an existing Neo4j."""

import argparse
import sys
from pathlib import Path

from livecut.cli.commands import Commands, add_command

BUILD = "livecut plugin build --out livecut-plugin.jar"
INSTALL = "livecut plugin install /var/lib/neo4j"


def register(commands: Commands) -> None:
    parser = add_command(commands, "plugin", "build or install the Neo4j plugin", BUILD, INSTALL)
    actions = parser.add_subparsers(title="actions", metavar="ACTION", required=True)
    build = add_command(
        actions, "build", "write out the plugin's jar, building it if need be", BUILD
    )
    build.add_argument(
        "--out", type=Path, default=Path(), help="a file or a folder; default: the current folder"
    )
    build.set_defaults(run=run_build)
    install = add_command(
        actions,
        "install",
        "put the plugin into a Neo4j on this machine",
        INSTALL,
        "livecut plugin install ./plugins --jar livecut-plugin.jar",
    )
    install.add_argument(
        "home", type=Path, metavar="NEO4J_HOME", help="Neo4j's home, or its plugins folder"
    )
    install.add_argument(
        "--jar",
        type=Path,
        help="a jar built elsewhere; default: livecut's own, built if need be",
    )
    install.set_defaults(run=run_install)


def run_build(args: argparse.Namespace) -> None:
    from livecut.sandbox.build import plugin_jar
    from livecut.sandbox.install import copy_jar

    print(copy_jar(plugin_jar(_report), args.out))


def run_install(args: argparse.Namespace) -> None:
    from livecut.sandbox.build import plugin_jar
    from livecut.sandbox.install import check_jar, copy_jar, obstacles, plugins_folder

    folder = plugins_folder(args.home)
    print(copy_jar(check_jar(args.jar) if args.jar else plugin_jar(_report), folder))
    for step in [*obstacles(args.home), "Restart Neo4j, then check with `livecut doctor`."]:
        _report(step)


def _report(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
