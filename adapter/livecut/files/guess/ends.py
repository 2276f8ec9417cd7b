"""Which two columns hold an edge's ends: their names propose, and their values decide."""

from collections.abc import Sequence
from itertools import combinations

from livecut.files.columns import label, listing, words_of
from livecut.files.guess import words
from livecut.files.guess.values import Values
from livecut.files.guess.words import Pair, Trust
from livecut_core.errors import InputError

_MOST_COMPARED = 40
_ARROW = r"--?|<?->|=>|→"
_TAG = r"[aeidAID]"
"""What rows start with in DIMACS, and in streams that abbreviate their ops."""
_YEAR = r"(18|19|20)\d\d"


class Ends:
    """`free` are the columns without a role. `id` is one that only its name has given a role."""

    def __init__(
        self, names: Sequence[str], samples: Sequence[Sequence[str]], free: list[int], id: list[int]
    ) -> None:
        self._names = names
        self._values = values = [Values(cells) for cells in samples or [()] * len(names)]
        # Under a header, a column without a name counts rows.
        self._free = [at for at in free if names[at] or not any(names)]
        self._named = [p for p in words.named_pairs(names) if {p.source, p.target} <= {*free}]
        self._possible = {
            at
            for at in self._free
            if not (
                values[at].are_measures or any(map(words.MEASURE.fullmatch, words_of(names[at])))
            )
        }
        self._links = {
            (a, b): (values[a].are_words, link)
            for a, b in combinations(sorted({*self._possible, *id})[:_MOST_COMPARED], 2)
            if (link := values[a].link(values[b]))
        }
        """The pairs that look like ends. Numbers often do by chance, so words count for more."""

    def guess(self) -> tuple[int, int]:
        """Raises InputError, with what the values suggest, unless one pair stands alone."""
        fit = [pair for pair in self._named if self._can_be_ends(pair)] or self._by_place()
        best = [
            p
            for p in fit
            if (p.rank, p.trust == Trust.WEAK) == (fit[0].rank, fit[0].trust == Trust.WEAK)
        ]
        # node1_string_id and node2_string_id only say more about node1 and node2.
        named = {pair: {*words_of(self._names[pair.source])} for pair in best}
        best = [pair for pair in best if not any(named[pair] > it for it in named.values())]
        if len(best) != 1 or self._is_in_doubt(best[0]):
            raise self._question()
        return best[0].source, best[0].target

    def _by_place(self) -> list[Pair]:
        """The first two of unnamed columns, the only two that are left, or those called A and B."""
        if len(self._free) == 2 or (len(self._free) > 2 and not any(self._names)):
            return [Pair(5, Trust.LIKELY, self._free[0], self._free[1])]
        lettered = (ends for ends in self._links if self._called(*ends) == {"a", "b"})
        return [Pair(5, Trust.WEAK, source, target, "a") for source, target in lettered]

    def _can_be_ends(self, pair: Pair) -> bool:
        source, target = self._values[pair.source], self._values[pair.target]
        if pair.trust == Trust.SURE or (pair.trust == Trust.LIKELY and len(self._free) < 4):
            return True
        only_loops = source.cells == target.cells and len(source.filled) > 1
        if only_loops or source.are_measures or target.are_measures:
            return False
        only_choice = len(self._others(pair)) < 2
        if pair.trust == Trust.WEAK:
            flags = source.distinct | target.distinct <= {"0", "1"} and len(source.filled) > 2
            supported = self._meet(pair) or (source.are_words and target.are_words)
            return not flags and (supported or only_choice)
        years = pair.word in words.SPAN_WORDS and source.share(_YEAR) == target.share(_YEAR) == 1
        return only_choice or not years

    def _is_in_doubt(self, pair: Pair) -> bool:
        if not pair.word:
            return self._is_misplaced(pair)
        source, target = self._values[pair.source], self._values[pair.target]
        meet, others = self._meet(pair), self._others(pair)
        vague = pair.word in words.SPAN_WORDS and pair.trust != Trust.SURE
        # Beside `id1,id2`, a bare `from,to` may well be a span of anything.
        if (
            vague
            and pair.rank == 1
            and any(p.rank == 2 and p.word != pair.word for p in self._named)
        ):
            return True
        span = vague and source.precede(target)
        if span and not meet and sum(self._values[at].are_words for at in others) >= 2:
            return True
        if pair.trust == Trust.SURE or (pair.trust == Trust.LIKELY and meet and not span):
            return False
        # Numbered columns do not say which two of them belong together.
        others |= {pair.source, pair.target} if pair.rank > 3 else set()
        rivals = (of_words for ends, (of_words, _) in self._links.items() if {*ends} <= others)
        return any((of_words, True) > (source.are_words, meet) for of_words in rivals)

    def _is_misplaced(self, pair: Pair) -> bool:
        """Of a pair that nothing but its place speaks for."""
        source, target = self._values[pair.source], self._values[pair.target]
        names = self._called(pair.source, pair.target)
        if names & words.NO_ENDS:
            return True
        if self._meet(pair):
            # The numbers of rows meet those of nodes by chance.
            counts = len(source.cells) > 5 and source.count_rows
            beside = self._links.get((pair.target, pair.target + 1), (False, 0))[1]
            return counts and beside > max(source.link(target), 0.75)
        of_nodes = names & words.ATTRIBUTES and "id" in map(str.lower, self._names)
        unlike = source.are_measures != target.are_measures
        return bool(of_nodes or unlike or self._links or self._beside_a_mark())

    def _beside_a_mark(self) -> tuple[int, int] | None:
        """As in `1 -> 2` and `e 1 2`."""
        if any(self._names) or len(self._free) < 3:
            return None
        first, second, third = (self._values[at] for at in self._free[:3])
        if first.share(_TAG) == 1 and not (second.are_words or third.are_words):
            return self._free[1], self._free[2]
        return (self._free[0], self._free[2]) if second.share(_ARROW) == 1 else None

    def _meet(self, pair: Pair) -> bool:
        """Whether a name occurs at both ends. Without rows, nothing says that none does."""
        source, target = self._values[pair.source], self._values[pair.target]
        return not source.filled or bool(source.distinct & target.distinct)

    def _others(self, pair: Pair) -> set[int]:
        """The columns beside a pair, less those about its nodes, as from_zone is beside from."""
        kin = [other for other in self._named if other.word == pair.word and len(pair.word) > 1]
        return self._possible - {at for it in (pair, *kin) for at in (it.source, it.target)}

    def _called(self, *places: int) -> set[str]:
        return {self._names[at].lower() for at in places}

    def _question(self) -> InputError:
        if len(self._names) < 2:
            return InputError("there is only one column, and an edge needs two.")
        hint = "If they hold ids of different kinds of things, add --two-sides."
        best = [ends for ends, link in self._links.items() if link == max(self._links.values())]
        if found := self._beside_a_mark() or (len(best) == 1 and best[0]):
            places = f"columns {found[0] + 1} and {found[1] + 1}"
            if any(self._names):
                places = " and ".join(label(self._names, at) for at in found)
            flags = f"--source {found[0] + 1} --target {found[1] + 1}"
            hint = f"The nodes seem to be in {places}: {flags}."
        return InputError(
            f"say with --source and --target which columns hold an edge's ends. {hint} "
            f"{listing(self._names)}"
        )
