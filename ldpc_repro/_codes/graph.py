"""The Tanner graph as compiled code takes it, and the decorator that compiles."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]
_Function = TypeVar("_Function", bound=Callable[..., Any])

MAX_LENGTH, MAX_EDGES = 10_000_000, 100_000_000


def jit(function: _Function) -> _Function:
    """Compile without the interpreter lock, and cache the result if any folder can hold it."""
    try:
        return cast(_Function, numba.njit(nogil=True, cache=True)(function))
    except RuntimeError:
        return cast(_Function, numba.njit(nogil=True)(function))


class Graph(NamedTuple):
    """Check c has the bits `bits[check_start[c]:check_start[c + 1]]`, and likewise each bit."""

    check_start: Array
    bits: Array
    bit_start: Array
    checks: Array


def graph_of(H: Any) -> Graph:
    rows, columns = H.tocsr(), H.tocsc()
    parts = rows.indptr, rows.indices, columns.indptr, columns.indices
    return Graph(*(part.astype(np.int32) for part in parts))


def matrix_of(rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    """The matrix that counts how often each (row, column) is listed."""
    return sparse.csr_array((np.ones(len(rows), np.int32), (rows, columns)), shape=shape)


def size_problem(m: float, n: float, ones: float = 0) -> str | None:
    """Why a matrix of this size is refused, if it is."""
    if min(m, n) < 1:
        return f"{m:.0f} rows and {n:.0f} columns: a code needs at least one of each"
    if max(m, n) > MAX_LENGTH:
        return f"{m:,.0f} rows and {n:,.0f} columns are above the limit of {MAX_LENGTH:,} of each"
    return f"{ones:,.0f} ones are above the limit of {MAX_EDGES:,}" if ones > MAX_EDGES else None
