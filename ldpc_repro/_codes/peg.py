"""Progressive edge growth (Hu, Eleftheriou and Arnold), with every check's degree kept."""

import numpy as np

from .._base.progress import progress_bar
from .graph import Array, jit
from .sockets import Sockets, open_cycles, remove_repeats

MAX_PEG_LENGTH = 100_000
_SEARCHED = 6000  # A search stops at this many checks; the rest count as equally far.
_FAR = 2**20


def grow(graph: Sockets, rng: np.random.Generator) -> None:
    n, degrees = len(graph.bit_start) - 1, np.diff(graph.check_start)
    used, cycles = np.zeros_like(degrees), np.zeros((2, len(graph.bit)), np.int32)
    with progress_bar("PEG", len(graph.bit), unit="edge", unit_scale=True) as bar:
        for first in range(0, n, 64):  # Returning to Python lets an interrupt through.
            last = min(first + 64, n)
            _connect(graph, first, last, degrees, used, cycles, rng)
            bar.update(int(graph.bit_start[last] - graph.bit_start[first]))
    # The last edges had few checks to choose from. Win back the girth that this cost.
    remove_repeats(graph, rng)
    closed, possible = cycles
    for length in range(6, min(int(possible.min()), 16) + 1, 2):
        open_cycles(graph, np.flatnonzero(closed < length), length, rng)


@jit
def _connect(
    graph: Sockets,
    first: int,
    last: int,
    degrees: Array,
    used: Array,
    cycles: Array,
    rng: np.random.Generator,
) -> None:
    """Join each bit's edges to the farthest open check, and among those to the emptiest.

    Records for each edge the cycle that it closed, and the one it could have closed if full
    checks had been allowed.
    """
    m = len(degrees)
    distance, queue = np.empty(m, np.int32), np.empty(m, np.int32)
    emptiness = np.empty(m, np.int32)
    for c in range(m):
        emptiness[c] = _emptiness(degrees[c], used[c])
    for v in range(first, last):
        distance[:] = _FAR
        for e in range(graph.bit_start[v], graph.bit_start[v + 1]):
            best, farthest = 0, 0
            for c in range(m):
                best = max(best, _score(distance[c], emptiness[c]))
                farthest = max(farthest, distance[c])
            ties = 0
            for c in range(m):
                ties += _score(distance[c], emptiness[c]) == best
            c, pick = -1, int(rng.random() * ties)
            while pick >= 0:
                c += 1
                pick -= _score(distance[c], emptiness[c]) == best
            cycles[0, e], cycles[1, e] = 2 * distance[c] + 2, 2 * farthest + 2
            graph.check[e], graph.neighbour[graph.check_start[c] + used[c]] = c, v
            used[c] += 1
            emptiness[c] = _emptiness(degrees[c], used[c])
            if e + 1 < graph.bit_start[v + 1]:
                _shorten(graph, v, c, farthest, used, distance, queue)


@jit
def _emptiness(degree: int, used: int) -> int:
    return (1024 * (degree - used) + degree - 1) // degree


@jit
def _score(distance: int, emptiness: int) -> int:
    return 2048 * distance + emptiness if emptiness else 0


@jit
def _shorten(
    graph: Sockets, v: int, source: int, farthest: int, used: Array, distance: Array, queue: Array
) -> None:
    """Update the distances from bit v, in checks, for its new edge to `source`."""
    check, bit_start, neighbour = graph.check, graph.bit_start, graph.neighbour
    queue[0], distance[source], head, tail = source, 0, 0, 1
    while head < tail < min(_SEARCHED, len(queue)) and distance[queue[head]] + 1 < farthest:
        c = queue[head]
        head += 1
        step = distance[c] + 1
        for j in range(graph.check_start[c], graph.check_start[c] + used[c]):
            u = np.uint32(neighbour[np.uint32(j)])
            if u != v:
                for f in range(bit_start[u], bit_start[u + 1]):
                    other = np.uint32(check[np.uint32(f)])
                    if distance[other] > step:
                        queue[tail], distance[other] = other, step
                        tail += 1
