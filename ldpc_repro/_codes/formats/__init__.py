"""Matrix files: tell the format by its content when reading, and by its name when writing."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from ..._base import files
from ..._base.arguments import choice
from . import alist, dense, market, npz, qc
from .rows import FileError
from .text import rows_of

_WRITERS: dict[str, Callable[[Any], bytes]] = {
    ".alist": alist.write,
    ".mtx": market.write,
    ".npz": npz.write,
    ".txt": partial(dense.write, separator=" "),
    ".csv": partial(dense.write, separator=","),
}
_FORMATS = "The formats that work are alist, .qc, Matrix Market, SciPy .npz, dense 0/1 text or CSV"


def read(path: files.FilePath, orientation: str | None) -> Any:
    if orientation is not None:
        choice("orientation", orientation, ("columns", "rows"))
    data = files.read_bytes(path)
    try:
        if data.startswith(files.ZIP_MAGIC):
            return npz.read(data)
        text = files.decode(data, path)
        if banner := re.search(r"(?im)^\W*%MatrixMarket(.*)", text[:10_000]):
            return market.read(rows_of(text), banner[1])
        rows = rows_of(text)
        if dense.matches(rows):
            return dense.read(rows)
        if rows.lengths[0] == 3:
            return qc.read(rows, path)
        if rows.lengths[0] == 2 or len(rows) == 1:
            return alist.read(rows, path, orientation or alist.declared_orientation(text))
        raise FileError(rows.lines[0], "neither the header of an alist or .qc, nor a row of 0/1")
    except FileError as error:
        line, cause = error.args
        raise ValueError(f"{path}{f', line {line}' if line else ''}: {cause}. {_FORMATS}") from None


def writer(path: files.FilePath, name: str = "path") -> Callable[[Any], bytes]:
    files.writable(path, name)
    suffix = files.as_path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise ValueError(f"{name}={str(path)!r}: end the name in one of {', '.join(_WRITERS)}")
    return _WRITERS[suffix]


def write(H: Any, path: files.FilePath) -> None:
    files.write(path, writer(path)(H))
