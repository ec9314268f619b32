"""The one progress bar: text in a terminal, a widget in Jupyter, nothing in a log."""

import os
from typing import Any


def progress_bar(description: str, total: float, **options: Any) -> Any:
    from tqdm.auto import tqdm

    disable = True if os.environ.get("TQDM_DISABLE") else None
    options = {"delay": 0.5, "leave": False, "miniters": 0} | options
    return tqdm(desc=description, total=total, disable=disable, **options)
