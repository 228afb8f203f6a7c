"""Loads a Python script and calls its functions, as simbench asks. session.go defines the requests and the replies."""

from __future__ import annotations

import ast
import importlib.util
import inspect
import json
import os
import sys
import traceback
import types
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Callable

if importlib.util.find_spec("numpy") is None:
    sys.exit(f"the package numpy is missing from {sys.executable}; install it, or set interpreter")

import simbench_files as files
import simbench_fitted as fitted
import simbench_needs as needs
import simbench_seeds as seeds
import simbench_wire as wire

SETTING = dict(os.environ)
SCRIPT = SETTING["SIMBENCH_SCRIPT"]

# Private copies of the streams, which the script can neither redirect nor drain.
COMMANDS = os.fdopen(os.dup(0))
MESSAGES = os.dup(1)


@dataclass
class Slot:
    """The script as it was run for one set of parameters."""

    params: str = "{}"
    entry: Callable[..., object] = print
    optional: str | None = None  # the entry's name for its optional argument
    folder: str = os.getcwd()
    modules: dict[str, types.ModuleType] = field(default_factory=dict)  # the user's own, while another slot is in use
    generators: list[tuple[seeds.Generator, float]] = field(default_factory=list)  # that its top level made
    fields: list[str] = field(default_factory=list)  # of an answer


def own_modules() -> dict[str, types.ModuleType]:
    def is_own(module: object) -> bool:
        path = getattr(module, "__dict__", {}).get("__file__")
        return isinstance(path, str) and not files.is_package(path) and files.full_path(path) in files.copies

    return {name: module for name, module in list(sys.modules.items()) if is_own(module)}


def optional_name(entry: Callable[..., object], usual: str) -> str | None:
    """Return the function's name for the optional argument: the usual one, or that of a fourth that it needs."""
    arguments = inspect.signature(entry).parameters
    if usual in arguments:
        return usual
    for fourth in list(arguments.values())[3:4]:
        if fourth.default is fourth.empty and fourth.kind is fourth.POSITIONAL_OR_KEYWORD:
            return fourth.name
    return None


class Adapter:
    def __init__(self) -> None:
        self.slots: dict[int, Slot] = {}
        self.current = Slot()
        self.earlier_modules = set(sys.modules)

    def enter(self, slot: Slot) -> None:
        if slot is self.current:
            return
        self.current.folder, self.current.modules = os.getcwd(), own_modules()
        for name in self.current.modules:
            del sys.modules[name]
        sys.modules.update(slot.modules)
        os.chdir(slot.folder)
        os.environ["SIMBENCH_PARAMS"] = slot.params
        self.current = slot

    def load(self, request: Any) -> dict[str, object]:
        slot = self.slots[request["slot"]] = Slot(params=request["json"], fields=request["fields"])
        self.enter(slot)
        files.copies.update({files.full_path(path): copy for path, copy in request["copies"].items()})
        seeds.reseed(1, [])
        earlier_generators = seeds.living()
        code = ast.parse(files.source_of(SCRIPT), SCRIPT)
        os.environ["SIMBENCH_SCRIPT_COPY"] = files.copies[files.full_path(SCRIPT)]
        module = sys.modules["simbench_script"] = types.ModuleType("simbench_script")
        module.__file__ = SCRIPT
        exec(compile(code, SCRIPT, "exec", dont_inherit=True), vars(module))
        if not callable(getattr(module, request["entry"], None)):
            raise TypeError(f"the script must define {request['signature']}")
        slot.entry = getattr(module, request["entry"])
        slot.optional = optional_name(slot.entry, request["optional"])
        slot.generators = seeds.made_since(earlier_generators)
        if not any(map(needs.sets_library_path, needs.foresee())):
            for name in needs.certain_packages(code, request["entry"]):
                if name not in sys.modules and importlib.util.find_spec(name) is None:
                    raise ImportError(f"the package {name} is missing from {sys.executable}; "
                                      "install it, or set interpreter")
        return {"packages": needs.versions(self.earlier_modules), "optional": slot.optional is not None}

    def call(self, request: Any) -> dict[str, object]:
        slot = self.slots[request["slot"]]
        self.enter(slot)
        arguments = list(request["arguments"].values())
        for i, argument in enumerate(arguments):
            if argument is wire.Kind.PARAMS:
                arguments[i] = json.loads(slot.params)
            elif argument is wire.Kind.BULK:
                arguments[i] = wire.read_file(SETTING["SIMBENCH_BULK"])
        optional = {slot.optional: arguments.pop()} if slot.optional else {}
        seeds.reseed(request["seed"], slot.generators)
        value = slot.entry(*arguments, **optional)
        if "x" in request["arguments"]:
            value = fitted.answer_of(value, request["arguments"]["x"])
        if isinstance(value, dict):  # of a field that is not used, the name is enough
            value = {name: item if name in slot.fields else None for name, item in value.items()}
        return {"value": value}

    def serve(self) -> None:
        request: Any = wire.read_file(SETTING["SIMBENCH_REQUEST"])
        with warnings.catch_warnings(record=True) as caught:
            reply = self.load(request) if request["action"] == "load" else self.call(request)
            filters = list(warnings.filters)
        if request["action"] == "load":
            setattr(warnings, "filters", filters)  # what the script's top level has silenced stays so
        texts = dict.fromkeys(f"{warning.category.__name__}: {warning.message}" for warning in caught)
        reply.update(files.report(), warnings=list(texts))
        wire.write_file(SETTING["SIMBENCH_REPLY"], reply)


def say(message: str) -> None:
    os.write(MESSAGES, f"\n{SETTING['SIMBENCH_TOKEN']} {message}\n".encode())


def explain(error: BaseException) -> str:
    frames = [f for f in traceback.extract_tb(error.__traceback__) if files.full_path(f.filename) in files.copies]
    place = f" ({Path(frames[-1].filename).name}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"


def main() -> None:
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    sys.argv = [SCRIPT]
    sys.path.insert(0, os.path.dirname(SCRIPT))
    seeds.replace_entropy()
    files.watch()
    adapter = Adapter()
    say("ready")
    try:
        for _ in COMMANDS:
            adapter.serve()
            say("done")
    except (Exception, SystemExit) as error:
        Path(SETTING["SIMBENCH_REPLY"]).write_text(explain(error), encoding="utf-8", errors="replace")
        say("error")


if __name__ == "__main__":
    main()
