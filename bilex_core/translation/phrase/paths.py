"""The best paths through a lattice, and the feature values of each step."""

import numpy as np

from bilex_core.arrays import Array
from bilex_core.jit import kernel
from bilex_core.translation.ngrams.model import END, LN_10, Automaton, advance
from bilex_core.translation.phrase import heap
from bilex_core.translation.phrase.features import (
    COUNT,
    DISTORTION,
    LANGUAGE,
    LOCAL,
    ORDER,
    TURNS,
)
from bilex_core.translation.phrase.options import Options
from bilex_core.translation.phrase.search import Lattice, orientation

_REPEATS = 20  # paths looked at for each distinct translation that is wanted
_DETOURS = 1 << 19


@kernel
def best_paths(lattice: Lattice, goal: int, options: Options, size: int, wanted: int) -> Array:
    """Rows of edges, last step first and padded with 0; the best path for each distinct output.

    A path is an earlier one up to some depth, then a detour, then the best way back to the start.
    """
    paths = np.zeros((1 if wanted == 1 else wanted * _REPEATS, size + 1), dtype=np.int32)
    found, outputs = np.zeros((wanted, size + 1), dtype=np.int32), np.empty(wanted, dtype=np.int64)
    keys, items = np.empty(_DETOURS), np.empty(_DETOURS, dtype=np.int32)
    detours = np.empty((_DETOURS, 3), dtype=np.int32)  # earlier path, depth, edge
    detours[0, 0], detours[0, 1], detours[0, 2] = 0, 0, lattice.best[goal]
    keys[0], items[0], waiting, made, count = 0.0, 0, 1, 1, 0
    for number in range(len(paths)):
        if not waiting or count == wanted:
            break
        loss, waiting, path = keys[0], waiting - 1, paths[number]
        earlier, depth, edge = detours[heap.pop(keys, items, waiting)]
        output = 0
        for at in range(size):
            path[at] = paths[earlier, at] if at < depth else edge
            if not path[at]:
                break
            option = lattice.option[path[at]]
            for k in range(options.word_start[option + 1], options.word_start[option], -1):
                output = output * 1000000007 + options.words[k - 1] + 1000
            edge = lattice.best[lattice.origin[edge]] if at >= depth else edge
            if (at > depth or not number) and wanted > 1:
                other = lattice.last[lattice.origin[path[at - 1]] if at else goal]
                while other and made < _DETOURS:
                    if other != path[at]:
                        detours[made, 0], detours[made, 1], detours[made, 2] = number, at, other
                        worse = loss + lattice.score[other] - lattice.score[path[at]]
                        heap.push(keys, items, waiting, worse, made)
                        waiting, made = waiting + 1, made + 1
                    other = lattice.earlier[other]
        outputs[count], twin = output, 0
        while outputs[twin] != output:
            twin += 1
        if twin == count:
            for at in range(size):
                found[count, at] = path[at]
            count += 1
    return found[:count]


@kernel
def step_values(
    steps: Array, options: Options, language: Automaton, state: int, regret: Array
) -> Array:
    """For options in output order, each one's feature values. The last has the sentence's end."""
    size = len(regret)
    values, covered = np.zeros((len(steps), COUNT)), np.zeros(size, dtype=np.bool_)
    before_start, before_end = -1, 0
    for at, option in enumerate(steps):
        row, start, end = values[at], options.start[option], options.end[option]
        for feature in range(LOCAL):
            row[feature] = options.values[option, feature]
        for k in range(options.word_start[option], options.word_start[option + 1]):
            score, state = advance(language, state, options.symbols[k])
            row[LANGUAGE] += LN_10 * score
        row[DISTORTION] = -abs(start - before_end)
        turn = orientation(before_start, before_end, start, end)
        row[TURNS + turn] = options.turns[option, turn]
        if at + 1 < len(steps):
            turn = orientation(start, end, options.start[steps[at + 1]], options.end[steps[at + 1]])
        else:
            turn = orientation(start, end, size, -1)
            row[LANGUAGE] += LN_10 * advance(language, state, END)[0]
        row[TURNS + 3 + turn] = options.turns[option, 3 + turn]
        for i in range(start, end):
            covered[i] = True
        for i in range(start, end):
            for j in range(size):
                row[ORDER] += 0 if covered[j] else regret[i, j]
        before_start, before_end = start, end
    return values
