"""Where the notebooks and the printed values are, in a wheel or in a checkout."""

import tomllib
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
ROOT = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parent
NOTEBOOKS, DATA = ROOT / "notebooks", ROOT / "data"


def sections() -> dict[str, Any]:
    return tomllib.loads((DATA / "paper.toml").read_text(encoding="utf-8"))


def notebooks() -> dict[str, Path]:
    """Name to path within NOTEBOOKS: the paper first, its report last."""
    paths = [path.relative_to(NOTEBOOKS) for path in NOTEBOOKS.rglob("*.ipynb")]
    paths = [path for path in paths if not any(part.startswith(".") for part in path.parts)]
    paths.sort(key=lambda path: (path.stem == "report", path.parts[0] != "paper", path))
    return {name_of(path.stem): path for path in paths}


def name_of(stem: str) -> str:
    """example_03, "Example 3" and example-3 are one name."""
    words = stem.lower().removesuffix(".ipynb").replace("_", " ").replace("-", " ").split()
    return "-".join(filter(None, (word.lstrip("0") for word in words)))
