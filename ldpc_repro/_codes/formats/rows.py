"""The lines of numbers in a text file, without its titles, comments and separators."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..._base.arguments import to_float
from ..._base.files import uncommented
from ..graph import Array, size_problem

MAX_WRITTEN = 200_000_000
_PLAIN = re.compile(r"[0-9 ]*")


class FileError(ValueError):
    """Raised with a line number, or 0, and the cause."""


@dataclass(frozen=True)
class Rows:
    """Row i came from line `lines[i]` and holds `values[starts[i]:starts[i + 1]]`."""

    values: Array
    starts: Array
    lines: Array
    empty_cell: int  # The first line with an empty cell between two values, or 0.

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, i: int) -> Array:
        return self.values[self.starts[i] : self.starts[i + 1]]

    @property
    def lengths(self) -> Array:
        return np.diff(self.starts)

    def line_of(self, position: int) -> int:
        """The line of `values[position]`; past the end, the last line."""
        return int(self.lines[np.searchsorted(self.starts[:-1], position, "right") - 1])

    def require(self, good: Array, first: int, cause: str) -> None:
        """Fail at the first of the values from `first` on that is not `good`."""
        if not good.all():
            position = first + int(good.argmin())
            raise FileError(self.line_of(position), f"{self.values[position]:.15g} {cause}")

    def require_size(self, m: float, n: float, ones: float = 0) -> None:
        if problem := size_problem(m, n, ones):
            raise FileError(self.lines[0], f"the header claims {problem}")

    @staticmethod
    def of(text: str) -> "Rows":
        kept: list[tuple[int, str]] = []
        title, empty_cell = (0, [""]), 0
        for number, line in enumerate(text.split("\n"), 1):
            if not _PLAIN.fullmatch(line):
                line = uncommented(line).partition("%")[0]
                if not empty_cell and re.search(r"\d\"?( *[,;\t]){2,} *\"?\d", line):
                    empty_cell = number
                cells = _cells(line)
                if wrong := [cell for cell in cells if not _is_whole(cell)]:
                    if kept:
                        raise FileError(number, f"{wrong[0][:30]!r} is not a whole number")
                    title = number, cells
                    continue
                line = " ".join(c if c.isdigit() else str(int(to_float(c))) for c in cells)
            if line and not line.isspace():
                kept.append((number, line))
        if not kept:
            raise FileError(0, "no rows of whole numbers found")
        lines, texts = np.array([number for number, _ in kept]), [line for _, line in kept]
        if all(re.fullmatch(r" *[01]{2,} *", line) for line in texts):  # Rows typed as 0110.
            texts = [" ".join(line.strip()) for line in texts]
        lengths = [len(line.split()) for line in texts]
        _check_title(*title, lengths[0])
        values = np.fromstring(" ".join(texts), dtype=np.int64, sep=" ")
        return Rows(values, np.append(0, np.cumsum(lengths)), lines, empty_cell)


def _check_title(number: int, cells: list[str], width: int) -> None:
    """A first row with a slip in it must not pass for a title."""
    if typos := [cell for cell in cells if not _is_whole(cell)]:
        bits = sum(to_float(cell) in (0, 1) for cell in cells)
        slip = len(cells) == width >= 2 * len(typos) and len(typos[0]) < 4
        if slip or (bits > 1 and 2 * bits > width):
            raise FileError(number, f"{typos[0][:30]!r} is not a whole number")


def _cells(line: str) -> list[str]:
    if re.search(r"[;\t]", line.strip().rstrip(";]")):
        line = re.sub(r"(?<=\d),0+(?=\"?\s*(?:[;\t]|$))", "", line)  # The decimal comma in 1,0.
    line = re.sub(r"^\s*\w+\s*=\s*(?=\[)", "", line).replace("−", "-").replace("–", "-")
    cells = re.findall(r"[^\s,;|\"'‘’“”\[\]]+", line)
    return [{"true": "1", "false": "0"}.get(cell.lower(), cell) for cell in cells]


def _is_whole(cell: str) -> bool:
    if cell.isdigit():
        return cell.isascii()
    value = to_float(cell)
    return math.isfinite(value) and value.is_integer() and "/" not in cell


def require_writable(entries: int, name: str) -> None:
    if entries > MAX_WRITTEN:
        raise ValueError(
            f"as {name} this matrix has {entries:,} entries, above the limit of "
            f"{MAX_WRITTEN:,}; save it as .npz or .mtx"
        )
