"""The sketch in plain Python integers and dictionaries, from docs/formats.md.

It imports nothing from livecut. It keeps every edge, and works out a table only when asked what
that table should hold.
"""

import math
import struct
from collections import Counter, defaultdict
from fractions import Fraction

WORD, CELL = 2**64, 2**128


def mix(value):
    value = (value ^ value // 2**30) * 0xBF58476D1CE4E5B9 % WORD
    value = (value ^ value // 2**27) * 0x94D049BB133111EB % WORD
    return value ^ value // 2**31


def salted(value, salt):
    return mix((value * 0x9E3779B97F4A7C15 + salt) % WORD)


def salt_for(seed, purpose):
    return mix(salted(seed, int.from_bytes(b"livecut", "big")) ^ salted(purpose, 1))


def key_of(one, other, kind):
    return min(one, other) + max(one, other) * 2**27 + kind * 2**54


class NaiveSketch:
    def __init__(self, epsilon, seed):
        self.cells = max(64, 4 * math.ceil(Fraction("13.5") / Fraction(str(epsilon)) ** 2 / 4))
        self.level_salt, self.cell_salt = salt_for(seed, 0), salt_for(seed, 1)
        self.nodes = set()
        # By (node, neighbour, kind, lift).
        self.copies, self.fractions = Counter(), Counter()

    def update(self, source, target, edge_id, weight, sign):
        self.nodes |= {source, target}
        if source == target or weight == 0:
            return
        mantissa, exponent = math.frexp(weight)
        kind = exponent - 1 + 64 + (128 if edge_id is None else 0)
        hashed = salted(key_of(source, target, 0) if edge_id is None else edge_id, self.level_salt)
        lift = next((lift for lift in range(31) if hashed // 2**lift % 2), 31)
        for entry in ((source, target, kind, lift), (target, source, kind, lift)):
            self.copies[entry] += sign
            self.fractions[entry] += sign * (int(mantissa * 2**53) - 2**52)

    def merge(self, other):
        self.nodes |= other.nodes
        self.copies.update(other.copies)
        self.fractions.update(other.fractions)

    def levels(self):
        """By (node, level): the copies and the sum of fractions of each (neighbour, kind, lift)."""
        levels = defaultdict(dict)
        for entry, copies in self.copies.items():
            node, neighbour, kind, lift = entry
            if copies or self.fractions[entry]:
                held = copies, self.fractions[entry]
                levels[node, kind % 128 + lift][neighbour, kind, lift] = held
        return levels

    def table(self, node, entries):
        """Each cell's sum of keys and sum of fractions, the leading cell first."""
        keys, fractions = [0] * (self.cells + 1), [0] * (self.cells + 1)
        quarter = self.cells // 4
        for (neighbour, kind, lift), (copies, fraction) in entries.items():
            units = 2 ** (31 - lift)
            keys[0] += copies * (1 + units * WORD)
            fractions[0] += fraction * units
            key, sign = key_of(node, neighbour, kind), 1 if node < neighbour else -1
            hashed = salted(key, self.cell_salt)
            checksum = hashed * 0xD1B54A32D192ED03 % WORD // 2**30
            turn = checksum // 2**18 * quarter // 2**16
            for part in range(4):
                place = hashed // 2 ** (16 * part) % 2**16 * quarter // 2**16
                cell = 1 + (turn + part * quarter + place) % self.cells
                keys[cell] += sign * copies * (1 + key * 2**32 + checksum * 2**94)
                fractions[cell] += sign * fraction
        return [(k % CELL, f % CELL) for k, f in zip(keys, fractions, strict=True)]

    def pair_weights(self):
        """Exact, by (lower end, higher end)."""
        weights = Counter()
        for entry, copies in self.copies.items():
            node, neighbour, kind, _ = entry
            if node < neighbour and copies:
                unit = Fraction(2) ** (kind % 128 - 64)
                weights[node, neighbour] += (copies + Fraction(self.fractions[entry], 2**52)) * unit
        return weights


def read_saved(data):
    """A saved sketch's nodes, and by (node, level) its lists and tables, in the forms above."""
    *_, cells, width, _, _ = struct.unpack_from("<8sqdqqqqq", data)
    nodes, lists, tables, at = set(), defaultdict(dict), {}, 68

    def take(size, signed=True):
        nonlocal at
        at += size
        return int.from_bytes(data[at - size : at], "little", signed=signed)

    while records := (take(8), take(8), take(4))[0]:
        for _ in range(records):
            node, entry_count, table_count = take(8), take(8), take(8)
            nodes.add(node)
            for _ in range(entry_count):
                entry, fraction = take(8), take(8 * (width - 1))
                neighbour, kind, lift = entry % 2**27, entry // 2**27 % 256, entry // 2**35 % 32
                level = lists[node, kind % 128 + lift]
                copies, before = level.pop((neighbour, kind, lift), (0, 0))
                if any(held := (copies + entry // 2**40, before + fraction)):
                    level[neighbour, kind, lift] = held
            directory = [take(1, False) for _ in range(160 if table_count else 0)]
            for slot in range(1, table_count + 1):
                tables[node, directory.index(slot)] = [
                    (take(16, False), take(16 * (width - 1), False)) for _ in range(cells + 1)
                ]
        take(4)
    return nodes, {place: held for place, held in lists.items() if held}, tables
