"""Which two columns hold an edge's ends: their names propose, and their values decide."""

from collections.abc import Sequence
from itertools import combinations

from livecut.files.columns import label, listing, words_of
from livecut.files.guess.values import Values
from livecut.files.guess.words import SPAN_WORDS, Pair, Trust, named_pairs, names_a_measure
from livecut_core.errors import InputError

_MOST_COMPARED = 40
_ARROWS = {"-", "--", "->", "<->", "=>", "→"}
_TAGS = set("aeidAID")
"""What rows start with in DIMACS, and in streams that abbreviate their ops."""
_ATTRIBUTES = {"name", "label", "type", "title", "description", "category", "group"}
_QUANTITIES = {"rating", "score", "value", "count", "amount", "cost", "distance", "capacity"}


class Ends:
    """`free` are the columns without a role. `id` is one that only its name has given a role."""

    def __init__(
        self,
        names: Sequence[str],
        samples: Sequence[Sequence[str]],
        free: list[int],
        id: int | None,
    ) -> None:
        self._names, self._free, self._id = names, free, id
        self._values = [Values(cells) for cells in samples or [()] * len(names)]
        self._named = [p for p in named_pairs(names) if p.source in free and p.target in free]

    def guess(self) -> tuple[int, int]:
        """Raises InputError, with what the values suggest, unless one pair stands alone."""
        pairs = self._by_name() or self._by_place()
        if len(pairs) == 1 and self._is_supported(pairs[0]) and not self._rivals(pairs[0]):
            return pairs[0].source, pairs[0].target
        raise self._question(pairs)

    def _by_name(self) -> list[Pair]:
        """The best of the named pairs that can be ends, less those that only repeat another."""
        fit = [pair for pair in self._named if pair.trust == Trust.SURE or self._can_be_ends(pair)]
        best = [pair for pair in fit if pair.rank == fit[0].rank]
        best = [pair for pair in best if pair.trust != Trust.WEAK] or best
        return [pair for pair in best if not any(self._repeats(pair, other) for other in best)]

    def _by_place(self) -> list[Pair]:
        """The first two of unnamed columns, the only two that are left, or those called A and B."""
        named = [at for at in self._free if self._names[at]]
        if len(named) == 2 or (not any(self._names) and len(self._free) >= 2):
            source, target = (named or self._free)[:2]
            return [Pair(5, Trust.LIKELY, source, target)]
        letters = [at for at in named if self._names[at].lower() in ("a", "b")]
        if len(letters) == 2 and self._values[letters[0]].link_with(self._values[letters[1]]):
            return [Pair(5, Trust.WEAK, letters[0], letters[1], "a")]
        return []

    def _can_be_ends(self, pair: Pair) -> bool:
        source, target = self._of(pair)
        if pair.trust == Trust.LIKELY and len(self._free) < 4:
            return True
        only_loops = source.cells == target.cells and len(source.filled) > 1
        flags = source.distinct | target.distinct <= {"0", "1"} and len(source.filled) > 2
        if pair.trust == Trust.WEAK and (flags or not self._is_supported(pair)):
            return False
        years = pair.word in SPAN_WORDS and source.are_years and target.are_years
        years &= len(self._others(pair)) >= 2
        return not (only_loops or years or source.are_measures or target.are_measures)

    def _is_supported(self, pair: Pair) -> bool:
        source, target = self._of(pair)
        names = {self._names[at].lower() for at in (pair.source, pair.target)}
        if names & _QUANTITIES or ("id" in names and names & _ATTRIBUTES):
            return False
        if pair.trust == Trust.SURE or not source.filled or source.shared(target):
            return True
        if not pair.word:
            # As in `id,name,type`, which describes nodes.
            about_id = self._id is not None and bool(names & _ATTRIBUTES)
            return source.are_measures == target.are_measures and not about_id
        others = self._others(pair)
        if pair.word in SPAN_WORDS and source.precede(target):
            return sum(self._values[at].are_words for at in others) < 2
        return pair.trust == Trust.LIKELY or len(others) < 2 or source.are_words & target.are_words

    def _rivals(self, pair: Pair) -> list[tuple[int, int]]:
        """Other columns whose values make a better case."""
        source, target = self._of(pair)
        if pair.trust == Trust.SURE:
            return []
        if not pair.word and (marked := self._beside_a_mark(pair)):
            return marked
        found = []
        if pair.word in SPAN_WORDS and pair.rank == 1:
            # Beside `id1,id2`, a bare `from,to` may well be a span of anything.
            sure = [it for it in self._named if it.rank == 2 and it.word != pair.word]
            found = [(it.source, it.target) for it in sure]
        others = self._others(pair)
        for ends in self._linked():
            first, second = (self._values[at] for at in ends)
            if not {*ends} & {*others, self._id}:
                continue
            if not source.shared(target):
                apart = len(pair.word) < 2 or not {*ends} & {pair.source, pair.target}
                better = first.are_words or (apart and not (source.are_words and pair.word))
            elif pair.trust == Trust.WEAK or (pair.word in SPAN_WORDS and source.precede(target)):
                better = first.are_words and not source.are_words
            else:
                longer = len(source.cells) > max(1.5 * len(first.distinct | second.distinct), 5)
                better = source.count_rows and longer and ends[0] == pair.target and not pair.word
            found += [ends] * (better and ends not in found)
        return found

    def _beside_a_mark(self, pair: Pair) -> list[tuple[int, int]]:
        """As in `1 -> 2` and `e 1 2`."""
        if any(self._names) or len(self._free) < 3 or self._of(pair)[0].shared(self._of(pair)[1]):
            return []
        first, second, third = self._free[:3]
        marks, middle, last = (self._values[at] for at in (first, second, third))
        if middle.distinct and middle.distinct <= _ARROWS:
            return [(first, third)]
        tagged = marks.distinct <= _TAGS and middle.wholes and last.wholes
        return [(second, third)] if tagged else []

    def _linked(self) -> list[tuple[int, int]]:
        places = sorted([*self._candidates(), *([] if self._id is None else [self._id])])
        pairs = combinations(places[:_MOST_COMPARED], 2)
        return [(a, b) for a, b in pairs if self._values[a].link_with(self._values[b])]

    def _candidates(self) -> list[int]:
        """The columns that could hold nodes. Under a header, one without a name counts rows."""
        return [
            at
            for at in self._free
            if not (self._values[at].are_measures or names_a_measure(self._names[at]))
            and (self._names[at] or not any(self._names))
        ]

    def _others(self, pair: Pair) -> list[int]:
        """The columns beside a pair, less those about its nodes, as from_zone is beside from."""
        kin = [other for other in self._named if other.word == pair.word and len(pair.word) > 1]
        taken = {at for it in (pair, *kin) for at in (it.source, it.target)}
        return [at for at in self._candidates() if at not in taken]

    def _of(self, pair: Pair) -> tuple[Values, Values]:
        return self._values[pair.source], self._values[pair.target]

    def _repeats(self, pair: Pair, other: Pair) -> bool:
        """As node1_string_id and node2_string_id repeat node1 and node2."""
        longer, shorter = (set(words_of(self._names[it.source])) for it in (pair, other))
        agree = (
            mine.restate(its) for mine, its in zip(self._of(pair), self._of(other), strict=True)
        )
        return longer > shorter and all(agree)

    def _question(self, pairs: list[Pair]) -> InputError:
        if len(self._names) < 2:
            return InputError("there is only one column, and an edge needs two.")
        found = self._rivals(pairs[0]) if len(pairs) == 1 else self._linked()
        found = [ends for ends in found if self._values[ends[0]].are_words] or found
        hint = " If they hold ids of different kinds of things, add --two-sides."
        if len(found) == 1:
            source, target = found[0]
            places = f"columns {source + 1} and {target + 1}"
            if any(self._names):
                places = f"{label(self._names, source)} and {label(self._names, target)}"
            hint = (
                f" The nodes seem to be in {places}: --source {source + 1} --target {target + 1}."
            )
        return InputError(
            f"say with --source and --target which columns hold an edge's ends.{hint} "
            f"{listing(self._names)}"
        )
