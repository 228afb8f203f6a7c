"""Finds in a script's code the packages and files that its functions will load only once they are called."""

from __future__ import annotations

import ast
import contextlib
import importlib.util
import platform
import re
import sys
from pathlib import Path
from typing import Iterator

import simbench_files as files

READERS = re.compile(r"open|load.*|read.*|genfromtxt|fromfile|run_path|spec_from_file_location|CDLL")
WRITERS = re.compile(r"save.*|write.*|dump|to_.*|tofile")
WRITING_MODE = re.compile(r"[bt]?([wax]|r[bt]?\+)[bt+]*")


def texts_in(node: ast.AST) -> list[str]:
    return [part.value for part in ast.walk(node) if isinstance(part, ast.Constant) and isinstance(part.value, str)]


def name_of(call: ast.Call) -> str:
    return getattr(call.func, "attr", getattr(call.func, "id", ""))


def imports_of(node: ast.AST) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom) and node.module and not node.level:
        return [node.module]
    if isinstance(node, ast.Call) and name_of(node) in ("import_module", "__import__"):
        return texts_in(node)[:1]
    return []


def certain_packages(code: ast.Module, entry: str) -> Iterator[str]:
    """Yield the packages that every call of a function imports."""
    for definition in code.body:
        if isinstance(definition, ast.FunctionDef) and definition.name == entry:
            for statement in definition.body:
                yield from (name.partition(".")[0] for name in imports_of(statement))
                if any(isinstance(node, ast.Return) for node in ast.walk(statement)):
                    return


def sets_library_path(code: ast.Module) -> bool:
    return re.search(r"id='sys'[^)]*\)\), attr='path'|addsitedir", ast.dump(code)) is not None


def named_files(code: ast.Module) -> set[str]:
    """Return the files that the code reads by name, and does not write."""
    reads: set[str] = set()
    writes: set[str] = set()
    for call in ast.walk(code):
        if not isinstance(call, ast.Call):
            continue
        texts = [text for text in texts_in(call) if "\0" not in text]
        opens_to_write = name_of(call) == "open" and any(WRITING_MODE.fullmatch(text) for text in texts)
        if opens_to_write or WRITERS.fullmatch(name_of(call)):
            writes.update(texts)
        elif READERS.fullmatch(name_of(call)):
            reads.update([*texts, "/".join(texts)])
    return reads - writes


def take_in(name: str) -> None:
    """Import an installed package, to learn its version; or read the user's own module without running it."""
    spec = importlib.util.find_spec(name.partition(".")[0])
    places = [] if spec is None else list(spec.submodule_search_locations or [spec.origin or ""])
    for place in map(Path, places):
        if not place.is_absolute() or files.is_standard(str(place)):
            continue
        if files.is_package(str(place)):
            importlib.import_module(name)
        elif place.suffix == ".py":
            files.source_of(str(place))
        else:
            for path in sorted(place.rglob("*.py")):
                files.source_of(str(path))


def foresee() -> list[ast.Module]:
    """Take in what the code that has been read will load later. Return all the code that is known."""
    known: dict[str, ast.Module] = {}
    while unseen := [path for path in files.read if path.endswith(".py") and path not in known]:
        for path in unseen:
            known[path] = ast.Module([], [])
            with contextlib.suppress(SyntaxError, ValueError):
                known[path] = ast.parse(files.source_of(path))
            for name in named_files(known[path]):
                files.note_reading(name)
            for name in (name for node in ast.walk(known[path]) for name in imports_of(node)):
                with contextlib.suppress(Exception):  # it may be optional
                    take_in(name)
    return list(known.values())


def version_of(name: str) -> str | None:
    declared = vars(sys.modules[name]).get("__version__")
    if isinstance(declared, str):
        return declared
    from importlib import metadata

    try:
        return metadata.version(name)
    except (metadata.PackageNotFoundError, ValueError):
        return None


def versions(earlier: set[str]) -> dict[str, str]:
    """Return the versions of Python, numpy and the packages that were not loaded earlier."""
    found = {"Python": platform.python_version()}
    for name, module in sorted(sys.modules.items()):
        path = getattr(module, "__dict__", {}).get("__file__")
        if not isinstance(path, str) or files.is_standard(path) or name in earlier and name != "numpy":
            continue
        if not path.endswith(".py"):
            files.note_reading(path)  # a compiled module
        if "." not in name and not name.startswith(("_", "simbench_")) and (version := version_of(name)):
            found[name] = version
    return found
