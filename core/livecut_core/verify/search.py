"""Search the cuts of a small dense graph for those on which another is most wrong."""

from collections.abc import Iterator

import numpy as np

from livecut_core.arrays import Bools, Floats

_STARTS = 4


def suspect_sides(true: Floats, kept: Floats) -> Iterator[Bools]:
    """From symmetric matrices. Each side is as bad as moving one node at a time can make it."""
    degrees, errors = true.sum(axis=0), kept - true
    if not errors.any() or not (degrees > 0).any():
        return
    scale = np.divide(1, np.sqrt(np.abs(degrees)), out=np.zeros(len(true)), where=degrees > 0)
    laplacian = np.diag(errors.sum(axis=0)) - errors
    vectors = np.linalg.eigh(laplacian * scale * scale[:, None])[1].T
    for sign in (1, -1):
        worst_nodes = np.argsort(-sign * errors.sum(axis=0) * scale**2)[:_STARTS]
        starts = [np.arange(len(true)) == node for node in worst_nodes]
        for side in (*starts, *(vectors[::-sign][:_STARTS] > 0)):
            yield _climbed(true, sign * errors, side)


def _climbed(true: Floats, errors: Floats, side: Bools) -> Bools:
    spins = np.where(side, 1.0, -1.0)
    fields = np.array([true @ spins, errors @ spins])
    totals = (np.array([true.sum(), errors.sum()]) - fields @ spins) / 4
    for _ in range(2 * len(side) if totals[0] > 0 else 0):
        cuts, gaps = totals[:, None] + spins * fields
        real = cuts > 1e-9 * totals[0]
        ratios = np.divide(gaps, cuts, out=np.full(len(side), -np.inf), where=real)
        node = int(np.argmax(ratios))
        if ratios[node] <= totals[1] / totals[0] + 1e-12:
            break
        spins[node], totals = -spins[node], np.array([cuts[node], gaps[node]])
        fields += 2 * spins[node] * np.array([true[node], errors[node]])
    return spins > 0
