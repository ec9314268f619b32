"""What nbval would let pass."""

import re

import nbformat
import pytest

from ldpc_repro import course
from ldpc_repro.paper._shipped import NOTEBOOKS, ROOT, notebooks

LESSONS = sorted((NOTEBOOKS / "course").glob("*.ipynb"))
SHOWS = re.compile(r"(?m)^(print|check|paper\.show|plt\.show|section\.compare|explore)\(")


def faults(notebook):
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    if [cell.execution_count for cell in code] != list(range(1, len(code) + 1)):
        yield "not run from top to bottom"
    if not any(c.outputs for c in code) or any(
        SHOWS.search(c.source) and not c.outputs for c in code
    ):
        yield "outputs are missing"
    if any(o.get("name") == "stderr" or o.output_type == "error" for c in code for o in c.outputs):
        yield "it shows a warning or an error"
    if re.search('NBVAL_|nbval-|papermill":', nbformat.writes(notebook)):
        yield "it is exempt from nbval, or holds a run's metadata"


@pytest.mark.parametrize("path", notebooks().values(), ids=str)
def test_committed_with_outputs_and_listed(path):
    assert not list(faults(nbformat.read(NOTEBOOKS / path, as_version=4)))
    start = NOTEBOOKS / "00_start_here.ipynb"
    assert path.name == start.name or f"({path.as_posix()})" in start.read_text()


def test_a_notebook_without_outputs_is_caught():
    notebook = nbformat.read(LESSONS[0], as_version=4)
    for cell in notebook.cells:
        cell.get("outputs", []).clear()
    assert list(faults(notebook)) == ["outputs are missing"]


def test_links_lead_somewhere():
    pages = [
        ROOT / "README.md",
        *ROOT.glob("docs/*.md"),
        *(NOTEBOOKS / p for p in notebooks().values()),
    ]
    links = [
        (p, link) for p in pages for link in re.findall(r"\]\(([\w./]+\.[a-z]+)[#)]", p.read_text())
    ]
    assert len(links) > 50
    assert not [(page.name, link) for page, link in links if not (page.parent / link).exists()]


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
@pytest.mark.filterwarnings("ignore:FigureCanvasAgg")
def test_the_solutions_pass_their_checks(path, capsys):
    names, solved, source = {}, 0, ""
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "code":
            exec(source := cell.source, names)
        elif solution := re.search(r"(?s)<details>.*?```python\n(.*?)```", cell.source):
            assert capsys.readouterr().out.endswith("run the cell again.\n")
            exec(solution[1] + source.splitlines()[-1], names)
            assert capsys.readouterr().out == "Right.\n"
            solved += 1
    assert solved in (2, 3)


@pytest.mark.parametrize(
    ("exercise", "answer", "hint"),
    [
        ("1.1", 0.7, "That is the rate"),
        ("1.2", [0, 0, 1, 1, 0, 1, 0], "Check 2 is odd"),
        ("1.3", [0, 1, 3], "sees just one"),
        ("1.3", "4, 5, 6", "Find another"),
        ("2.1", 0.625, "averaged over edges"),
        ("2.2", lambda x, e: e * (1 - (1 - x) ** 8) ** 4, "one less"),
        ("2.2", lambda x, e: e * (1 - (1 - x) ** 3) ** 7, "swapped"),
        ("2.2", lambda x, e: (1 - (1 - x) ** 7) ** 3, "Where is epsilon"),
        ("2.3", 0.5, "capacity"),
        ("3.1", 1 / 6, "divide by epsilon"),
        ("3.2", 6, "still below"),
        ("3.3", 9, "falls short"),
        ("4.1", course.lr.type_mb(7, rate=0.5, num_degrees=3), "0.4596"),
        ("4.2", 0.4778, "How much was lost"),
        ("5.1", 0.6**6, "all six arrive"),
        ("5.2", 0.002, "more digits"),
        ("5.2", 0, "No failure seen"),
        ("5.3", course.lr.construct(course.lr.Ensemble(3, 6), 1000), "It loses"),
    ],
)
def test_wrong_answers_get_a_hint(exercise, answer, hint, capsys):
    course.check(exercise, answer)
    course.check(exercise, "nonsense")
    first, second = capsys.readouterr().out.splitlines()
    assert hint in first
    assert first.startswith("Not yet")
    assert second.startswith("Not yet")
