"""Notes the files that a script opens, and has it import its own modules from copies, which an edit cannot reach."""

from __future__ import annotations

import importlib.util
import os
import shutil
import sys
import tempfile
from importlib.machinery import ModuleSpec, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType
from typing import Sequence

STANDARD_LIBRARY = Path(os.__file__).resolve().parent
SCRATCH = Path(__file__).resolve().parent.parent  # holds the adapter and the copies

copies: dict[str, str] = {}  # by the path of the original
read: dict[str, str] = {}  # for each file read, the one read in its place
written: set[str] = set()


def full_path(path: str) -> str:
    folder, name = os.path.split(os.path.abspath(path))
    return os.path.join(os.path.realpath(folder), name)


def is_package(path: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(path).parts)


def is_standard(path: str) -> bool:
    return not is_package(path) and STANDARD_LIBRARY in Path(full_path(path)).parents


def is_own(path: str) -> bool:
    return not is_package(path) and {STANDARD_LIBRARY, SCRATCH}.isdisjoint(Path(full_path(path)).parents)


def source_of(path: str) -> bytes:
    """Return the code of one of the user's files, as it was when it was first asked for."""
    path = full_path(path)
    if path not in copies:
        handle, copy = tempfile.mkstemp(".py", dir=SCRATCH)
        os.close(handle)
        copies[path] = shutil.copyfile(path, copy)
    read[path] = copies[path]
    return Path(copies[path]).read_bytes()


def note_reading(path: str) -> None:
    if os.path.isfile(path) and is_own(path):
        read.setdefault(full_path(path), full_path(path))


def on_event(event: str, arguments: Sequence[object]) -> None:
    if event not in ("open", "ctypes.dlopen") or not isinstance(arguments[0], (str, bytes, os.PathLike)):
        return
    path = os.fsdecode(arguments[0])
    flags = arguments[2] if event == "open" else 0
    if isinstance(flags, int) and flags & (os.O_WRONLY | os.O_RDWR):
        written.add(full_path(path))
        if full_path(path) != sys.argv[0]:
            copies.pop(full_path(path), None)  # code that the script writes is read as it wrote it
    elif not path.endswith(".pyc"):
        note_reading(path)


class CopyFinder:
    """Finds a module of which only the copy is left."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        for folder in path or sys.path:
            stem = os.path.join(folder, name.rpartition(".")[2])
            for location in (stem + ".py", os.path.join(stem, "__init__.py")):
                if full_path(location) in copies:
                    return importlib.util.spec_from_file_location(name, location)
        return None


def watch() -> None:
    usual_code = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        if is_own(loader.path):
            return compile(source_of(loader.path), loader.path, "exec", dont_inherit=True)
        return usual_code(loader, name)

    setattr(SourceFileLoader, "get_code", get_code)
    sys.meta_path.append(CopyFinder)
    sys.addaudithook(on_event)


def report() -> dict[str, object]:
    """Return and forget what has been opened."""
    opened: dict[str, object] = {"read": dict(read), "written": sorted(written)}
    read.clear()
    written.clear()
    return opened
