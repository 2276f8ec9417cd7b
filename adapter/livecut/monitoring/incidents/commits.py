"""Enter the service's judgement of a commit in a ledger."""

from collections.abc import Iterator
from dataclasses import replace

from livecut.monitoring.incidents.blame import LISTED, Blame
from livecut.monitoring.incidents.incident import Damage
from livecut.monitoring.incidents.ledger import Ledger
from livecut.monitoring.rules import Rule
from livecut.service.values.judgement import Judgement, Occasion
from livecut.sources.cause import Cause, Loss

RECOVERED_AT = {Rule.CUT_OFF: 1, Rule.EXPOSED: 2}
"""The redundancy at which a node has recovered."""


def enter_repairs(ledger: Ledger, judgement: Judgement, now: float) -> None:
    changes = judgement.changes
    if judgement.kind is Occasion.COMMIT:
        ledger.forget([*judgement.left.tolist(), *judgement.destroyed.tolist()])
    for rule, level in RECOVERED_AT.items():
        ledger.mend(rule, changes.ids[changes.new >= level].tolist(), now)


def enter_damage(ledger: Ledger, judgement: Judgement, now: float) -> None:
    for damage in _damages(ledger, judgement):
        ledger.strike(damage, now)


def _damages(ledger: Ledger, judgement: Judgement) -> Iterator[Damage]:
    changes, rules = judgement.changes, ledger.policy.limits
    struck = {
        Rule.CUT_OFF: (changes.old > 0) & (changes.new == 0),
        Rule.EXPOSED: (changes.old == 2) & (changes.new == 1),
    }
    for rule, which in struck.items():
        if rule in rules and which.any():
            impacts = zip(changes.ids[which].tolist(), changes.impact[which].tolist(), strict=True)
            yield Damage(rule, dict(impacts), _blame(judgement))
    if Rule.SPLIT in rules and judgement.loose_parts:
        yield from _splits(judgement)


def _splits(judgement: Judgement) -> Iterator[Damage]:
    """Each is blamed on the links that left its own part, and must rejoin across one of them."""
    blame, cause, parts = _blame(judgement), _known_cause(judgement), judgement.loose_parts
    part_of = {node: place for place, part in enumerate(parts) for node in part.nodes.tolist()}
    gone = set(judgement.left.tolist())
    links: dict[int, list[int]] = {}
    rests: dict[int, int] = {}
    if cause is not None:
        lost = cause.relationships
        for row, ends in enumerate(zip(lost.sources.tolist(), lost.targets.tolist(), strict=True)):
            for near, far in (ends, ends[::-1]):
                if near in part_of and part_of[near] != part_of.get(far):
                    links.setdefault(part_of[near], []).append(row)
                    if far not in part_of and far not in gone:
                        rests.setdefault(part_of[near], far)
    for place, part in enumerate(parts):
        rows = links.get(place, [])
        own = replace(blame, links=_links(cause, rows) if cause else (), link_count=len(rows))
        rest = rests.get(place, part.rest)
        # Only the sum is known, and only the sum is reported.
        impacts = dict.fromkeys(part.nodes.tolist(), 0.0) | {int(part.nodes[0]): part.impact}
        yield Damage(Rule.SPLIT, impacts, own, int(rest))


def _known_cause(judgement: Judgement) -> Cause | None:
    return judgement.cause if judgement.kind is Occasion.COMMIT else None


def _blame(judgement: Judgement) -> Blame:
    if (cause := _known_cause(judgement)) is None:
        return Blame(cursor=judgement.cursor)
    losses = [Loss(loss).name.lower() for loss in cause.node_losses[:LISTED]]
    return Blame(
        known=True,
        commits=judgement.commits,
        links=_links(cause, list(range(min(len(cause.relationships), LISTED)))),
        nodes=tuple(zip(cause.nodes[:LISTED].tolist(), losses, strict=True)),
        link_count=len(cause.relationships),
        node_count=len(cause.nodes),
        user=cause.user,
        metadata=dict(cause.metadata),
        cursor=judgement.cursor,
        database=cause.database,
    )


def _links(cause: Cause, rows: list[int]) -> tuple[tuple[int, str, int, int], ...]:
    lost = cause.relationships
    return tuple(
        (
            int(lost.ids[row]),
            Loss(cause.relationship_losses[row]).name.lower(),
            int(lost.sources[row]),
            int(lost.targets[row]),
        )
        for row in rows[:LISTED]
    )
