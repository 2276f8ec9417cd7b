"""Where lists and tables live.

A block is normally the C allocator's own. A large batch would ask that for millions, scattered
over small pages, so its threads instead cut blocks one after another from *slabs* of huge pages.
A slab counts its live words and is freed with the last. `packing.py` empties those that have
become thin.

    block    its slab, or 0 | its words | the words ...
    slab     live words | words handed out | blocks ...

A *cutter* is the address of one word, which holds a thread's open slab. 0 stands for none.
"""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from livecut_core.jit import inlined, kernel
from livecut_core.live.storage.bits import round_up
from livecut_core.live.storage.entries import Layout
from livecut_core.live.storage.machine import (
    PAGE,
    Pointer,
    add_atomically,
    advance,
    claim,
    copy_words,
    drop_pages,
    free,
    lend,
    resize,
    want_huge_pages,
    words_at,
)

_SLABS_FROM = 2**18
_HEAD = 2
_SLAB, _WORDS = range(_HEAD)
_LIVE, _USED = range(_HEAD)
_SLAB_WORDS = 2**21
_LARGEST_CUT = _SLAB_WORDS // 16
_ALLOCATOR_WORDS = 2


@contextmanager
def cutting(layout: Layout, edges: int) -> Iterator[Layout]:
    """The layout for one thread that is about to store so many edges."""
    word = np.zeros(1, np.int64)
    cutter = lend(word) if edges >= _SLABS_FROM else 0
    try:
        yield layout._replace(cutter=cutter)
    finally:
        if word[0]:
            _close_slab(cutter)


@kernel
def _head(block: int) -> Pointer:
    return words_at(block - 8 * _HEAD)


@inlined
def _padded(words: int) -> int:
    """Blocks start on 16 bytes, as the C allocator's do."""
    return round_up(words, 2)


@inlined
def _set_head(block: int, slab: int, words: int) -> None:
    claim(block - 8 * _HEAD, _HEAD + _padded(words))
    claim(block, words)
    _head(block)[_SLAB], _head(block)[_WORDS] = slab, _padded(words)


@kernel
def resized(block: int, words: int, cutter: int) -> int:
    """Allocate (from block 0), grow, shrink or free (to 0 words). Returns the new address."""
    if words == 0:
        release(block)
        return 0
    if block == 0:
        return _allocate(words, cutter)
    slab, more = _head(block)[_SLAB], _padded(words) - _head(block)[_WORDS]
    if slab == 0 and cutter == 0:
        claim(block, 0)
        block = resize(block - 8 * _HEAD, _HEAD + _padded(words)) + 8 * _HEAD
    elif slab and more <= 0:
        _count(slab, more)
    elif cutter and _is_last(block, cutter) and words_at(slab)[_USED] + more <= _SLAB_WORDS:
        _count(slab, more)
        words_at(slab)[_USED] += more
    else:
        return moved(block, words, cutter)
    _set_head(block, slab, words)
    return block


@kernel
def moved(block: int, words: int, cutter: int) -> int:
    """A new block that starts as this one did, which is released."""
    new, old = _allocate(words, cutter), _head(block)
    copy_words(words_at(new), advance(old, _HEAD), min(words, old[_WORDS]))
    release(block)
    return new


@kernel
def release(block: int) -> None:
    claim(block, 0)
    if block and _head(block)[_SLAB]:
        _count(_head(block)[_SLAB], -_HEAD - _head(block)[_WORDS])
    elif block:
        free(block - 8 * _HEAD)


@kernel
def _close_slab(cutter: int) -> None:
    slab = words_at(cutter)[0]
    if slab:
        words_at(cutter)[0], used = 0, words_at(slab)[_USED]
        drop_pages(slab + 8 * used, _SLAB_WORDS - used, PAGE)
        _count(slab, -_HEAD)


@kernel
def is_in_thin_slab(block: int) -> bool:
    slab = _head(block)[_SLAB] if block else 0
    return bool(slab != 0 and 8 * words_at(slab)[_LIVE] < 7 * words_at(slab)[_USED])


@kernel
def could_be_cut(block: int) -> bool:
    """Whether it is the C allocator's, though it would fit a slab."""
    return bool(block != 0 and _head(block)[_SLAB] == 0 and _head(block)[_WORDS] <= _LARGEST_CUT)


@kernel
def footprint(block: int) -> float:
    """In words, with its share of the holes in its slab."""
    if block == 0:
        return 0.0
    slab, words = _head(block)[_SLAB], float(_HEAD + _head(block)[_WORDS])
    if slab == 0:
        return words + _ALLOCATOR_WORDS
    return words * float(words_at(slab)[_USED] / words_at(slab)[_LIVE])


@kernel
def _allocate(words: int, cutter: int) -> int:
    total = _HEAD + _padded(words)
    if cutter == 0 or words > _LARGEST_CUT:
        slab, start = 0, resize(0, total)
    else:
        slab = _slab_with_room(cutter, total)
        start = slab + 8 * words_at(slab)[_USED]
        words_at(slab)[_USED] += total
        _count(slab, total)
    _set_head(start + 8 * _HEAD, slab, words)
    return start + 8 * _HEAD


@kernel
def _slab_with_room(cutter: int, words: int) -> int:
    slab: int = words_at(cutter)[0]
    if slab == 0 or words_at(slab)[_USED] + words > _SLAB_WORDS:
        _close_slab(cutter)
        words_at(cutter)[0] = slab = resize(0, _SLAB_WORDS)
        want_huge_pages(slab, _SLAB_WORDS)
        # While the slab is open, its own head keeps it alive.
        words_at(slab)[_LIVE] = words_at(slab)[_USED] = _HEAD
    return slab


@kernel
def _is_last(block: int, cutter: int) -> bool:
    slab, end = _head(block)[_SLAB], block + 8 * _head(block)[_WORDS]
    is_open = slab != 0 and slab == words_at(cutter)[0]
    return bool(is_open and end == slab + 8 * words_at(slab)[_USED])


@kernel
def _count(slab: int, words: int) -> None:
    """The nodes of one slab may belong to two threads."""
    if add_atomically(advance(words_at(slab), _LIVE), words) + words == 0:
        # The allocator might keep the pages, where no trimming reaches them.
        drop_pages(slab, words_at(slab)[_USED], PAGE)
        free(slab)
