"""Find the rows of numbers in a text, among its titles, comments, brackets and separators."""

import math
import re
from bisect import bisect_right
from itertools import accumulate

import numpy as np

from ..._base.arguments import to_float
from ..._base.files import uncommented
from .rows import FileError, Rows

_Lines = list[tuple[int, str]]
_MARKS = "[];"


def rows_of(text: str) -> Rows:
    kept: _Lines = []
    titles: _Lines = []
    empty_cell, indents = 0, set()
    for number, line in enumerate(text.split("\n"), 1):
        if not re.fullmatch(r"[0-9 ]*", line):
            line = uncommented(line).partition("%")[0]
            tokens = _tokens(line)
            if wrong := [t for t in tokens if t not in _MARKS and not _is_whole(t)]:
                if kept:
                    raise FileError(number, f"{wrong[0][:30]!r} is not a whole number")
                titles.append((number, line))
                continue
            if {*tokens} - {";"} == {"1"}:  # Its zeros may have been left blank.
                indents.add(len(re.findall(r"[,;\t]", line.partition("1")[0])))
            if len(indents) > 1 or re.search(r"\d\"?( *[,;\t]){2,} *\"?\d", line):
                empty_cell = empty_cell or number
            line = " ".join(
                t if t.isdigit() or t in _MARKS else str(int(to_float(t))) for t in tokens
            )
        if line.strip(" ;"):
            kept.append((number, line))
    if not (kept := _regrouped(kept)):
        raise FileError(0, "no rows of whole numbers found")
    lines, texts = np.array([number for number, _ in kept]), [line for _, line in kept]
    if packed := all(re.fullmatch(r" *[01]{2,} *", line) for line in texts):  # Typed as 0110.
        texts = [" ".join(line.strip()) for line in texts]
    first = texts[0].split()
    for number, title in titles:
        _check_title(number, _cells(title), first, packed)
    last = titles[-1][1] if titles else ""
    corner = bool(re.match(r'(""|)[,;\t]', last)) and len(_cells(last)) == len(first) - 1
    starts = np.cumsum([0, *(len(line.split()) for line in texts)])
    values = np.fromstring(" ".join(texts), dtype=np.int64, sep=" ")
    return Rows(values, starts, lines, empty_cell, corner)


def _regrouped(lines: _Lines) -> _Lines:
    """Within brackets, rows end at ] and ; and, unless brackets nest, at the end of a line."""
    text = "\n".join(line for _, line in lines)
    if "[" not in text and "]" not in text:
        return [(number, line.replace(";", " ")) for number, line in lines]
    if text.count("[") != text.count("]"):
        raise FileError(lines[-1][0], "the brackets do not pair up: cut off")
    ends = list(accumulate(len(line) + 1 for _, line in lines))
    rows = re.finditer(r"[-\d][-\d\s]*" if re.search(r"\[\s*\[", text) else r"[-\d][-\d ]*", text)
    return [(lines[bisect_right(ends, row.start())][0], row[0].replace("\n", " ")) for row in rows]


def _check_title(number: int, cells: list[str], row: list[str], packed: bool) -> None:
    """A first row with a slip in it, or a word before it, must not pass for a title."""
    typos, width = [cell for cell in cells if not _is_whole(cell)], len(row)
    if {*row[1:]} <= {"0", "1"}:
        if packed:
            cells = [c for cell in cells for c in (cell if re.search("[01]", cell) else [cell])]
        bits = [to_float(cell) in (0, 1) for cell in cells]
        alike = 2 * sum(bits) >= max(len(cells), width) and (sum(bits) > 1 or len(cells) == width)
        slip = alike or sum(bits[-width:]) == width > 1
    else:
        slip = len(cells) == width and all(re.fullmatch(r"[-.\dlIoO]+|#.*", t) for t in typos)
    if slip:
        raise FileError(number, f"{typos[0][:30]!r} is not a whole number")


def _tokens(line: str) -> list[str]:
    """The cells, and the marks that can end a row."""
    if "[" not in line and re.search(r"[;\t]", line.strip().rstrip(";]")):
        line = re.sub(r"(?<=\d),0+(?=\"?\s*(?:[;\t]|$))", "", line)  # The decimal comma in 1,0.
    line = re.sub(r"^\s*(\w+\s*=\s*)?([\w.]+\()?(?=\[)|(?<=\])(, *dtype=[\w.]+)?\)", "", line)
    line = line.replace("−", "-").replace("–", "-")
    tokens = re.findall(r"[\[\];]|[^\s,;|\"'‘’“”\[\]]+", line)
    return [{"true": "1", "false": "0"}.get(token.lower(), token) for token in tokens]


def _cells(line: str) -> list[str]:
    return [token for token in _tokens(line) if token not in _MARKS]


def _is_whole(cell: str) -> bool:
    if cell.isdigit():
        return cell.isascii()
    value = to_float(cell)
    return math.isfinite(value) and value.is_integer() and "/" not in cell
