"""A matrix written out in full, a row of 0 and 1 on each line."""

from typing import Any

import numpy as np

from ..graph import Array
from .rows import FileError, Rows, require_writable


def _binary(values: Array) -> bool:
    return bool(((values == 0) | (values == 1)).all())


def _counts_up(values: Array) -> bool:
    return len(values) > 2 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _numbered(rows: Rows) -> bool:
    """Whether the first row only numbers the columns, as pandas writes it."""
    return len(rows) > 1 and _counts_up(rows[0]) and _binary(rows[1][1:])


def matches(rows: Rows) -> bool:
    first, lengths = rows[0], rows.lengths
    if (lengths == lengths[0]).all() and _binary(rows.values):
        return True
    if len(first) <= 3:  # Also the header of an alist or a .qc, which has no 0.
        return (0 in first and _binary(first)) or (_numbered(rows) and first[0] == 0)
    return _numbered(rows) or np.isin(first, (0, 1)).mean() > 0.5


def read(rows: Rows) -> Any:
    skip = int(_numbered(rows))
    width, first = int(rows.lengths[skip]), int(rows.starts[skip])
    cause = f"entries where the first row has {width}: cut off, or left empty"
    rows.require_width(width, skip, cause)
    H = rows.values[first:].reshape(-1, width)
    if skip:
        labelled = int(_counts_up(H[:, 0]) or width == rows.lengths[0] + 1)
    elif rows.corner:
        labelled = int(_counts_up(H[:, 0]) or (H[:, 0] == np.arange(len(H))).all())
    else:  # With only two columns, these are row-column pairs.
        labelled = int(_counts_up(H[:, 0]) and width > 2)
    good = (H == 0) | (H == 1) | (np.arange(width) < labelled)
    rows.require(good.ravel(), first, "is neither 0 nor 1")
    if rows.empty_cell and H[:, labelled:].all():
        raise FileError(rows.empty_cell, "a cell is empty; write the zeros out")
    return H[:, labelled:]


def write(H: Any, separator: str) -> bytes:
    m, n = H.shape
    require_writable(m * n, "dense text")
    text = np.full((m, 2 * n), ord(separator), np.uint8)
    text[:, ::2] = H.toarray() + ord("0")
    text[:, -1] = ord("\n")
    return text.tobytes()
