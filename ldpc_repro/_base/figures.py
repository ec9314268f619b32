"""Save a matplotlib figure whole, and the same every time."""

import io
from typing import Any

from . import files

_NO_DATE = {"png": None, "pdf": {"CreationDate": None}, "svg": {"Date": None}}


def figure_format(path: files.FilePath, name: str = "path") -> str:
    files.writable(path, name)
    suffix = files.as_path(path).suffix.lower().lstrip(".")
    if suffix not in _NO_DATE:
        raise ValueError(f"{name}={str(path)!r}: end the name in .png, .pdf or .svg")
    return suffix


def render(figure: Any, kind: str = "png", dpi: int = 130) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=_NO_DATE[kind])
    return buffer.getvalue()


def save_figure(figure: Any, path: files.FilePath) -> None:
    files.write(path, render(figure, figure_format(path)))
