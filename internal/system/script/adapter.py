"""Speaks the script protocol on behalf of a Python script that defines fit(x, y, params)."""

from __future__ import annotations

import ast
import importlib.util
import json
import os
import platform
import random
import sys
import traceback
import types
from pathlib import Path
from typing import Any, Callable, Iterator

SCRIPT = Path(os.environ["SIMBENCH_SCRIPT"])
REQUEST = Path(os.environ["SIMBENCH_REQUEST"])
REPLY = Path(os.environ["SIMBENCH_REPLY"])
TOKEN = os.environ["SIMBENCH_TOKEN"]
PARAMS = os.environ["SIMBENCH_PARAMS"]

# Private copies of the streams, which the script can neither redirect nor drain.
COMMANDS = os.fdopen(os.dup(0))
MESSAGES = os.dup(1)


def say(message: str) -> None:
    os.write(MESSAGES, f"\n{TOKEN} {message}\n".encode())


def imports_in(node: ast.AST) -> Iterator[str]:
    """Yield the packages that the code imports, except under if and try, where they may be optional."""
    if isinstance(node, ast.Import):
        yield from (alias.name.partition(".")[0] for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
        yield node.module.partition(".")[0]
    elif not isinstance(node, (ast.If, ast.Try)):
        for child in ast.iter_child_nodes(node):
            yield from imports_in(child)


def load_script() -> tuple[Callable[..., Any], str]:
    sys.path.insert(0, str(SCRIPT.parent))
    code = ast.parse(SCRIPT.read_bytes(), str(SCRIPT))
    versions = [f"Python {platform.python_version()}"]
    for name in dict.fromkeys(["numpy", *imports_in(code)]):
        if name not in sys.modules and importlib.util.find_spec(name) is None:
            raise ImportError(f"the package {name} is missing from {sys.executable}; install it, or set interpreter")
        if version := getattr(importlib.import_module(name), "__version__", None):
            versions.append(f"{name} {version}")
    module = sys.modules["simbench_script"] = types.ModuleType("simbench_script")
    module.__file__ = str(SCRIPT)
    exec(compile(code, str(SCRIPT), "exec"), module.__dict__)
    if not callable(getattr(module, "fit", None)):
        raise TypeError("the script must define fit(x, y, params)")
    return module.fit, ", ".join(versions)


def encode(answer: Any, p: int) -> bytes:
    import numpy as np

    if not isinstance(answer, dict) or not {"beta", "selected"} & answer.keys():
        raise TypeError('fit must return {"beta": ...}, with an optional "intercept", or {"selected": ...}')
    parts: list[Any]
    if answer.get("beta") is None:
        selected = np.ravel(list(answer["selected"]))
        if selected.dtype == bool:
            if selected.size != p:
                raise ValueError(f"a boolean selected needs {p} values")
            selected = np.flatnonzero(selected)
        parts = [[2, selected.size, 1, 0], selected + 1]
    else:
        beta = answer["beta"]
        beta = np.asarray(beta.toarray() if hasattr(beta, "toarray") else beta, dtype=float)
        if beta.ndim not in (1, 2):
            raise ValueError(f"beta has the wrong shape, {beta.shape}; return p = {p} values, or p x k for a path")
        intercept = np.ravel([] if answer.get("intercept") is None else answer["intercept"])
        parts = [[1, len(beta), beta.shape[1] if beta.ndim == 2 else 1, intercept.size], beta.T.ravel(), intercept]
    return np.concatenate(parts).astype("<f8").tobytes()


def serve(fit: Callable[..., Any]) -> None:
    import numpy as np

    numbers = np.fromfile(REQUEST, "<f8")
    n, p, seed = (int(value) for value in numbers[:3])
    x, y = np.split(numbers[4:], [n * p])
    random.seed(seed)
    np.random.seed(seed)
    REPLY.write_bytes(encode(fit(x.reshape((n, p), order="F"), y, json.loads(PARAMS)), p))


def main() -> None:
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        fit, versions = load_script()
        say(f"ready {versions}")
        for _ in COMMANDS:
            serve(fit)
            say("done")
    except Exception as error:
        lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(SCRIPT)]
        place = f" ({SCRIPT.name}, line {lines[-1]})" if lines else ""
        REPLY.write_text(f"{type(error).__name__}: {error}{place}", encoding="utf-8", errors="replace")
        say("error")


if __name__ == "__main__":
    main()
