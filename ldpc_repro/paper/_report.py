"""The comparison as a whole."""

import json
from collections import Counter
from typing import Any

import pandas as pd

from .._base import files
from ._shipped import DATA, sections
from ._verdict import Row

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
table { border-collapse: collapse; margin: 1rem 0; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #ddd; padding: .2rem .7rem; text-align: left }
img { max-width: 100% } pre { white-space: pre-wrap } .anchor-link, .prompt { display: none }
"""


def read_report(path: files.FilePath | None = None) -> pd.DataFrame:
    """The rows of a report.json; by default those of the project's reference run."""
    rows = json.loads(files.read_text(path or DATA / "results" / "report.json"))
    return pd.DataFrame(
        rows, columns=["id", "source", "printed", "computed", "status"], dtype=object
    )


def errata() -> pd.DataFrame:
    """Each error in our copy of the paper, with its corrected value and the evidence."""
    return pd.DataFrame(
        [
            {"id": f"{name}.{key}"} | erratum
            for name, section in sections().items()
            for key, erratum in section.get("errata", {}).items()
        ],
        dtype=object,
    )


def score(rows: list[Row]) -> str:
    tally = Counter(row["status"] for row in rows)
    return (
        f"{len(rows)} values compared: {tally['match']} match, "
        f"{tally['erratum']} errata, {tally['mismatch']} mismatch"
    )


def as_html(notebook: Any) -> str:
    """The executed report notebook as one page that needs no network."""
    from nbconvert import HTMLExporter

    body, _ = HTMLExporter(template_name="basic", exclude_input=True).from_notebook_node(notebook)
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>ldpc_repro report</title>\n'
        f"<style>{_STYLE}</style>\n{body}\n</html>\n"
    )
