"""Stack decoding. Stack k holds the hypotheses that cover k source words.

Each stack is filled best first, by score plus future cost, so the language model is asked only
about promising extensions. Hypotheses that no later step can tell apart are recombined.
"""

from typing import NamedTuple

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.ngrams.model import END, LN_10, Automaton, advance
from bilex_core.translation.phrase import heap
from bilex_core.translation.phrase.extraction import DISCONTINUOUS, MONOTONE, SWAP
from bilex_core.translation.phrase.features import DISTORTION, LANGUAGE, ORDER, TURNS
from bilex_core.translation.phrase.options import Options

_TRIED = 12  # extensions scored for each place on a stack
_WORK = 20_000  # bounds a stack's size times the sentence's length, and so time and memory


class Lattice(NamedTuple):
    """Edge e extends node origin[e] by option[e], to the total score[e]. Node 0 is the start.

    A node's edges are a list from last[node] through `earlier`, and best[node] is among them.
    """

    origin: Array
    option: Array
    score: Array
    earlier: Array
    last: Array
    best: Array


class _Queue(NamedTuple):
    """Extensions that wait. `base` is the score but for the phrase and the language model."""

    keys: Array
    items: Array
    node: Array
    option: Array
    base: Array
    future: Array


@kernel
def orientation(before_start: int, before_end: int, start: int, end: int) -> int:
    return MONOTONE if start == before_end else SWAP if end == before_start else DISCONTINUOUS


@kernel
def future_costs(options: Options, size: int) -> Array:
    """[a, b] is the best estimate for words a:b, by any segmentation."""
    future = np.zeros((size + 1, size + 1))
    for a in range(size - 1, -1, -1):
        for b in range(a + 1, size + 1):
            future[a, b] = -np.inf
            for length in range(1, min(options.longest, b - a) + 1):
                k = a * options.longest + length - 1
                if options.first[k + 1] > options.first[k]:
                    through = options.estimate[options.first[k]] + future[a + length, b]
                    future[a, b] = max(future[a, b], through)
    return future


@kernel
def _offer(
    lattice: Lattice,
    options: Options,
    queue: _Queue,
    waiting: int,
    nodes: Array,
    length: int,
    future: Array,
    regret: Array,
    weights: Array,
    limit: int,
) -> int:
    """Queue each node's best option for every open span of `length`. Returns the queue's size."""
    size = len(regret)
    covered, owed = np.empty(size + 1, dtype=np.bool_), np.empty(size)
    for node in nodes:
        for i in range(size + 1):
            covered[i] = i == size
        edge = lattice.best[node]
        score, position = lattice.score[edge], options.end[lattice.option[edge]] if node else 0
        while edge:
            for i in range(options.start[lattice.option[edge]], options.end[lattice.option[edge]]):
                covered[i] = True
            edge = lattice.best[lattice.origin[edge]]
        rest, gap, opening = 0.0, 0, size
        for i in range(size):
            owed[i] = 0
        for j in range(size + 1):
            if covered[j]:
                rest, gap = rest + future[gap, j], j + 1
            else:
                opening = min(opening, j)
                for i in range(size):
                    owed[i] += regret[j, i]
        gap = 0
        for stop in range(size + 1):
            if not covered[stop]:
                continue
            for start in range(gap, stop - length + 1):
                k, end = start * options.longest + length - 1, start + length
                if options.first[k] == options.first[k + 1] or abs(start - position) > limit:
                    continue
                if start > opening and end - opening > limit:  # it could not jump back
                    continue
                order = 0.0
                for i in range(start, end):
                    order += owed[i]
                    for j in range(start, end):
                        order -= regret[j, i]
                base = score + weights[ORDER] * order - weights[DISTORTION] * abs(start - position)
                left = rest - future[gap, stop] + future[gap, start] + future[end, stop]
                queue.node[waiting], queue.option[waiting] = node, options.first[k]
                queue.base[waiting], queue.future[waiting] = base, left
                key = base + left + options.estimate[options.first[k]]
                heap.push(queue.keys, queue.items, waiting, key, waiting)
                waiting += 1
            gap = stop + 1
    return waiting


@kernel
def _extend(
    lattice: Lattice,
    options: Options,
    queue: _Queue,
    waiting: int,
    language: Automaton,
    weights: Array,
    keys: Array,
    marks: Array,
    edges: int,
    alive: Array,
    is_last: bool,
) -> tuple[int, int]:
    """Fill one stack. A node has the number of its first edge, and `keys` has its coverage's hash
    and its language model state. Returns the number of edges, and of nodes put in `alive`.
    """
    tried, size, first = _TRIED * len(alive), len(marks) - 1, edges
    slots, ahead = np.zeros(2 * tried + 1, dtype=np.int32), np.empty(tried)
    while waiting and edges - first < tried:
        waiting -= 1
        item = heap.pop(queue.keys, queue.items, waiting)
        origin, option = queue.node[item], queue.option[item]
        start, end, state = options.start[option], options.end[option], keys[origin, 1]
        if option + 1 < options.first[start * options.longest + end - start]:
            queue.option[item] += 1
            key = queue.base[item] + queue.future[item] + options.estimate[option + 1]
            heap.push(queue.keys, queue.items, waiting, key, item)
            waiting += 1
        score, fluency = queue.base[item] + options.local[option], 0.0
        for at in range(options.word_start[option], options.word_start[option + 1]):
            more, state = advance(language, state, options.symbols[at])
            fluency += more
        turn = orientation(-1, 0, start, end)
        if origin:
            before = lattice.option[origin]
            turn = orientation(options.start[before], options.end[before], start, end)
            score += weights[TURNS + 3 + turn] * options.turns[before, 3 + turn]
        score += weights[TURNS + turn] * options.turns[option, turn]
        cover, node = keys[origin, 0] ^ marks[start] ^ marks[end], first
        if is_last:
            fluency += advance(language, state, END)[0]
            turn = 3 + orientation(start, end, size, -1)
            score += weights[TURNS + turn] * options.turns[option, turn]
        else:
            slot = (cover + state * 7919 + option * 1000003) % len(slots)
            while slots[slot]:
                other = slots[slot]
                same = keys[other, 0] == cover and keys[other, 1] == state
                if same and lattice.option[other] == option:
                    break
                slot = (slot + 1) % len(slots)
            if not slots[slot]:
                slots[slot] = edges
            node = slots[slot]
        score += weights[LANGUAGE] * LN_10 * fluency
        lattice.origin[edges], lattice.option[edges], lattice.score[edges] = origin, option, score
        lattice.earlier[edges], lattice.last[node] = lattice.last[node], edges
        keys[edges, 0], keys[edges, 1], ahead[edges - first] = cover, state, queue.future[item]
        if node == edges or score > lattice.score[lattice.best[node]]:
            lattice.best[node] = edges
        edges += 1
    found = 0
    for node in range(first, edges):
        if lattice.last[node]:
            key = lattice.score[lattice.best[node]] + ahead[node - first]
            heap.push(queue.keys, queue.items, found, key, node)
            found += 1
    for rank in range(min(found, len(alive))):
        alive[rank] = heap.pop(queue.keys, queue.items, found - 1 - rank)
    return edges, min(found, len(alive))


def search(
    options: Options,
    language: Automaton,
    state: int,
    regret: Array,
    weights: Array,
    stack: int,
    limit: int | None,
) -> tuple[Lattice, int]:
    """The lattice, and its node for the whole sentence. `limit` bounds the distortion."""
    size = len(regret)
    stack = min(stack, _WORK // size)
    room, most = 1 + size * _TRIED * stack, stack * (size * options.longest + _TRIED)
    origin, option, earlier, last, best = np.zeros((5, room), dtype=np.int32)
    lattice = Lattice(origin, option, np.zeros(room), earlier, last, best)
    (order, base, ahead), (items, node, choice) = np.empty((3, most)), np.empty((3, most), np.int32)
    queue, keys = _Queue(order, items, node, choice, base, ahead), np.zeros((room, 2), np.int64)
    marks = np.random.default_rng(0).integers(1 << 62, size=size + 1)
    future, stacks, edges = future_costs(options, size), [np.zeros(1, dtype=np.int32)], 1
    costs = future, regret.T.copy(), weights, size if limit is None else limit
    keys[0, 1] = state
    for covered in range(1, size + 1):
        waiting, alive = 0, np.empty(stack, dtype=np.int32)
        for length in range(1, min(options.longest, covered) + 1):
            waiting = _offer(lattice, options, queue, waiting, stacks[-length], length, *costs)
        scoring = language, weights, keys, marks
        edges, count = _extend(
            lattice, options, queue, waiting, *scoring, edges, alive, covered == size
        )
        stacks.append(alive[:count])
    return lattice, int(stacks[-1][0])
