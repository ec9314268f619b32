"""Distributions from a table of degrees and fractions, as spreadsheets and editors save it."""

import csv
import math
import re

from .._base.arguments import to_float
from .._base.files import FilePath, read_text, uncommented
from .distribution import Distribution, distribution, from_pairs
from .notation import parse

_DELIMITERS = r"[\t;|:,]"
_OF_NODES = r"node[- ]perspective|(fraction|number|count|percent\w*)s? of (\w+ )?nodes"
_Row = tuple[int, list[str]]


def read_distribution(path: FilePath, *, nodes: bool = False) -> Distribution:
    """Read a table with a column of degrees and one of fractions, or a typed distribution.

    The fractions are of edges, unless `nodes` says that they are fractions or counts of nodes.
    The result is in the edge perspective either way.
    """
    text = read_text(path)
    lines = [uncommented(line) for line in text.split("\n")]
    typed = " ".join(lines).strip()
    if parse(typed) and not re.search(r"[a-zA-Z]{2}", typed.rpartition("=")[2]):
        return distribution(str(path), typed, nodes=nodes)
    header, rows = _rows(lines, path)
    if header and _names_degrees(header[1]) and not _names_degrees(header[0]):
        swapped = True
    else:
        swapped = not all(to_float(cells[0]).is_integer() for _, cells in rows) and all(
            to_float(cells[1]).is_integer() for _, cells in rows
        )
    order = -1 if swapped else 1
    degree_title, fraction_title = header[::order] if header else ("", "")
    if re.search("power|exponent", degree_title):
        raise ValueError(f"{path}: the column {degree_title!r} must hold degrees: x^i is i + 1")
    said = re.search(_OF_NODES, "\n".join(lines[: rows[0][0]]).lower())
    title = fraction_title if "node" in fraction_title else said[0] if said else ""
    if title and "edge" not in fraction_title and not nodes:
        raise ValueError(
            f"{path}: the title {title!r} speaks of nodes; say so with nodes=True "
            "(--nodes), or reword it if the table holds fractions of edges"
        )
    unit = "%" if re.search("%|percent", fraction_title) else ""
    pairs = [cells[::order] for _, cells in rows]
    percent = unit and sum(to_float(fraction) for _, fraction in pairs) > 2
    return from_pairs(str(path), [(d, f + unit if percent else f) for d, f in pairs], nodes=nodes)


def is_table(text: str, *, expected: bool) -> bool:
    """Whether `text` is a distribution rather than a matrix, however damaged either is."""
    lines = [uncommented(line) for line in text[:100_000].split("\n")]
    rows = [cells for cells in map(_cells, lines) if cells and _is_number(cells[0])]
    if not rows:
        return expected or bool(parse(" ".join(lines).strip()))
    values = [to_float(cell) for cells in rows for cell in cells]
    narrow = sum(len(cells) == 2 for cells in rows) >= len(rows) - 1
    fractional = any(0 < value < 1 for value in values) or "%" in "".join(rows[0])
    titled = narrow and (expected or re.search(r"(?im)^[^#\n]*degree", text[:2000]))
    single = len(rows) == 1 and values[0] > 1 and values[1:] in ([], [1])
    return "%%matrixmarket" not in text[:2000].lower() and bool(fractional or titled or single)


def _is_number(cell: str) -> bool:
    return not math.isnan(to_float(cell))


def _names_degrees(title: str) -> bool:
    counts = re.match(r"number|count|fraction|percent|nodes|edges", title)
    return bool(re.search(r"\b(deg|grad)", title)) and not counts


def _two_titles(words: str) -> list[str]:
    """Where only spaces separate, the best guess at the two columns' titles."""
    for pattern in (
        r"(\S+(?: \S+)*) {2,}(\S+(?: \S+)*)",
        r"(.* of (?:nodes|edges)) (degree)",
        r"(?:.*?(?=degree))?(degree|power of|exponent of)(.*)",
    ):
        if found := re.fullmatch(pattern, words):
            return list(found.groups())
    return []


def _cells(line: str) -> list[str]:
    line = line.strip()
    delimiter = next((mark for mark in "\t;|:" if mark in line), None)
    if not delimiter and re.search(r",", line) and not re.fullmatch(r"[\d.]+\s+\d+,\d+%?", line):
        delimiter = ","
    try:
        if delimiter:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        else:
            cells = re.split(r"\s+(?!%)", line)
    except csv.Error:
        cells = [line]
    return [cell for cell in (cell.strip().strip("'\"") for cell in cells) if cell]


def _rows(lines: list[str], path: FilePath) -> tuple[list[str], list[_Row]]:
    """The column titles, if any, and the rows of numbers with their line numbers."""
    header: list[str] = []
    titles: list[str] = []
    rows: list[_Row] = []
    for number, line in enumerate(lines, 1):
        cells = _cells(line)
        if not cells or not re.search(r"\w", line) or re.match(r"(?i)total|sum\b", cells[0]):
            continue
        numeric = [i for i, cell in enumerate(cells) if _is_number(cell)]
        if len(numeric) == 2 < len(titles) and any("deg" in title for title in titles):
            if len(cells) == len(titles):  # The other columns are notes.
                header = [titles[i] for i in numeric]
            rows.append((number, [cells[i] for i in numeric]))
        elif len(numeric) == len(cells):
            rows.append((number, cells))
        elif rows or (len(cells) == 2 and _is_number(cells[0])):
            raise ValueError(
                f"{path}, line {number}: {line.strip()[:60]!r} is not a degree and a fraction"
            )
        else:
            header = titles = [cell.lower() for cell in cells]
            if not re.search(_DELIMITERS, line) and len(cells) > 2:  # Words, not columns.
                header = titles = _two_titles(line.strip().lower())
    if not rows:
        raise ValueError(f"{path}: no table found; give a column of degrees and one of fractions")
    if all(len(cells) == 3 and cells[0] == str(i) for i, (_, cells) in enumerate(rows)):
        rows = [(number, cells[1:]) for number, cells in rows]  # The index that pandas adds.
    for number, cells in rows:
        if len(cells) != 2:
            raise ValueError(
                f"{path}, line {number}: {len(cells)} value(s) where a degree and a fraction "
                "belong; keep two columns, and use semicolons between them with decimal commas"
            )
    return header[-2:] if header[1:] else [], rows
