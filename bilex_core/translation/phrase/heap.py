"""A max-heap of numbered items for compiled code. The caller keeps its size."""

from bilex_core.arrays import Array
from bilex_core.jit import kernel


@kernel
def push(keys: Array, items: Array, size: int, key: float, item: int) -> None:
    while size and keys[(size - 1) >> 1] < key:
        keys[size], items[size] = keys[(size - 1) >> 1], items[(size - 1) >> 1]
        size = (size - 1) >> 1
    keys[size], items[size] = key, item


@kernel
def pop(keys: Array, items: Array, size: int) -> int:
    """`size` is the heap's size afterwards."""
    top, at = items[0], 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        below += below + 1 < size and keys[below + 1] > keys[below]
        if keys[below] <= keys[size]:
            break
        keys[at], items[at] = keys[below], items[below]
        at = below
    keys[at], items[at] = keys[size], items[size]
    return int(top)
