"""The manual's links lead somewhere, its index is whole, and it names every setting."""

import argparse
import re
from pathlib import Path

import pytest

from livecut.cli.graph_flags import FLAGS
from livecut.cli.main import build_parser
from livecut.service.definition_keys import KEYS
from livecut.service.values.status import State

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = sorted([*ROOT.glob("*.md"), *DOCS.glob("*.md")])


def prose(page):
    return re.sub(r"^ *```.*?^ *```", "", page.read_text("utf-8"), flags=re.M | re.DOTALL)


def links(page):
    """Those that stay inside the project."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    return [target for target in re.findall(r"\]\(([^)\s]+)\)", text) if "://" not in target]


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    def leads_somewhere(target):
        path, _, anchor = target.partition("#")
        file = page.parent / path if path else page
        return file.exists() and (not anchor or anchor in anchors(file))

    return [target for target in links(page) if not leads_somewhere(target)]


def flags_of(command):
    [commands] = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    actions = commands.choices[command]._actions
    return {flag for action in actions for flag in action.option_strings} - {"-h", "--help"}


def test_every_link_leads_somewhere():
    broken = {str(page.relative_to(ROOT)): broken_links(page) for page in PAGES}
    assert {page: targets for page, targets in broken.items() if targets} == {}


def test_a_broken_link_is_found(tmp_path):
    (tmp_path / "other.md").write_text("## The plugin's `feed`\n```sh\n# A comment\n```\n")
    page = tmp_path / "page.md"
    page.write_text(
        "# Top\n[a](#top) [b](other.md#the-plugins-feed) [c](https://example.org) `x[0](y)`\n"
        "[d](gone.md) [`e`](#bottom) [f](other.md#a-comment)"
    )
    assert broken_links(page) == ["gone.md", "#bottom", "other.md#a-comment"]


def test_the_index_lists_every_page():
    listed = {target.partition("#")[0] for target in links(DOCS / "README.md")}
    assert {page.name for page in DOCS.glob("*.md")} - listed == {"README.md"}


def test_each_key_of_a_graph_is_listed_once_with_its_flag():
    rows = re.findall(
        r"^\| `([a-z]\w+)` \| `(--[\w-]+)` \|", prose(DOCS / "configuration.md"), re.M
    )
    flags = {key: flag for flag, key, *_ in FLAGS}
    assert sorted(rows) == sorted((key, flags[key]) for key in KEYS)


def test_each_state_is_listed():
    section = prose(DOCS / "configuration.md").split("| `state` |")[1].split("\n\n")[0]
    assert set(re.findall(r"^\| `(\w+)`", section, re.M)) == set(State)


@pytest.mark.parametrize(("command", "page"), [("run", "configuration"), ("sandbox", "sandbox")])
def test_each_flag_is_named(command, page):
    named = set(re.findall(r"--[a-z][\w-]*", prose(DOCS / f"{page}.md")))
    assert flags_of(command) - named == set()
