"""Read text as people save it, and write files whole or not at all."""

import codecs
import json
import os
import re
import shutil
import unicodedata
import uuid
from pathlib import Path
from typing import Any

from .arguments import instance, show

FilePath = str | os.PathLike[str]
MAX_BYTES = 2**31
ZIP_MAGIC = b"PK\3\4"  # How a .npz starts, and a workbook.


def as_path(path: FilePath, name: str = "path") -> Path:
    if not isinstance(path, os.PathLike):
        instance(name, path, str, "a file name")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path's own fails on a name like ~$H.csv)


def read_bytes(path: FilePath) -> bytes:
    file = as_path(path)
    try:
        if file.stat().st_size > MAX_BYTES:
            raise ValueError(f"{path}: the file is larger than the limit of 2 GiB")
        return file.read_bytes()
    except OSError as error:
        raise ValueError(f"{path}: cannot be read: {error.strerror}") from None


def decode(data: bytes, path: FilePath) -> str:
    """Text with plain line ends, whichever encoding and system it came from."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif 0 in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    else:
        # A wrong code page can only garble titles and comments: the numbers are ASCII.
        encodings = ["utf-8", "cp1252", "latin-1"]
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if "\0" not in text and not data.startswith(ZIP_MAGIC):
            text = text.replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
            return text.replace("\ufeff", "").replace("\u200b", "")
    raise ValueError(f"{path}: not a text file, or cut off; save it as plain text or CSV")


def read_text(path: FilePath) -> str:
    return decode(read_bytes(path), path)


def uncommented(line: str) -> str:
    """The line without its comment; empty for a rule or a fence. #REF! and #N/A are cells."""
    if not line.isascii():
        line = unicodedata.normalize("NFKC", line)
    line = re.split(r"#(?![A-Z/0]+[!?]|N/A)|//|^\s*%", line, maxsplit=1)[0]
    return "" if re.fullmatch(r"[-`|:+= ]{3,}", line) else line


def read_versioned(path: FilePath, kind: str, version: int) -> dict[str, Any]:
    """One of the project's own JSON files, of a version that this release knows."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(pairs)) < len(pairs):
            keys = [key for key, _ in pairs]
            raise ValueError(f"{max(keys, key=keys.count)!r} is given twice")
        return dict(pairs)

    text = read_text(path)
    try:
        content = json.loads(text, object_pairs_hook=unique)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{path}: damaged, or not a {kind} file: {error}") from None
    if not isinstance(content, dict) or content.get("format") != f"ldpc-repro {kind}":
        raise ValueError(f'{path}: not a {kind} file: it lacks "format": "ldpc-repro {kind}"')
    if content.get("version") not in (version, str(version)):
        raise ValueError(
            f"{path}: {kind} version {content.get('version')!r} is unknown to this release, "
            f"which reads version {version}; upgrade ldpc-repro"
        )
    return content


def writable(path: FilePath, name: str = "path") -> Path:
    """Where `path` leads; called before long work too, so that a typo costs nothing."""
    target = as_path(path, name).resolve()
    if len(os.fsencode(target.name)) > 250:  # Leaves room for .lock.
        raise ValueError(f"{name}={show(str(path))}: shorten the name to at most 250 bytes")
    if target.exists() and not target.is_file():
        raise ValueError(f"{name}={str(path)!r} is a folder or a device: give a file name")
    if not target.parent.is_dir():
        raise ValueError(f"{name}={str(path)!r}: its folder does not exist; create it first")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise ValueError(f"{name}={str(path)!r} is read-only: choose another place")
    return target


def write(path: FilePath, content: str | bytes) -> None:
    """Replace `path` in one step, so that a crash or a full disk leaves the old file."""
    target = writable(path)
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except OSError as error:
        raise OSError(error.errno, f"{error.strerror}; left as it was", str(path)) from None
    finally:
        partial.unlink(missing_ok=True)


def unused(path: Path) -> Path:
    """`path`, or the first of name-2, name-3, ... that does not exist."""
    candidate, count = path, 1
    while candidate.exists():
        count += 1
        candidate = path.with_stem(f"{path.stem}-{count}")
    return candidate
