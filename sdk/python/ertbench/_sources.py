"""What a plugin is made of: the user's own modules, and the versions of everything else."""

from __future__ import annotations

import importlib.util
import os
import platform
import re
import sys
from importlib.machinery import ModuleSpec, PathFinder
from typing import Iterator

from ._notices import is_library

_IMPORT = re.compile(r"(?:\bfrom\s+([\w.]+)\s+)?\bimport\s+(\([^)]*\)|[\w., ]+|\*)")
# These carry frames, and change no record.
_TRANSPORT = {"grpc", "greenlet"}


def _file(module: object) -> str:
    # Not getattr: a lazy module would import something.
    path = getattr(module, "__dict__", {}).get("__file__")
    return os.path.abspath(path) if isinstance(path, str) else ""


def loaded() -> dict[str, str]:
    """Return the files of the user's modules that are loaded, each with its package."""
    return {
        path: vars(module).get("__package__") or "" for module in list(sys.modules.values())
        if (path := _file(module)) and not is_library(path) and os.path.isfile(path)
    }


def reachable() -> set[str]:
    """Return the loaded files, and those that an import statement in them may load later."""
    files = loaded()
    unread = list(files)
    looked_up: set[str] = set()
    while unread:
        path = unread.pop()
        for name in set(_imports(path, files[path])) - looked_up:
            looked_up.add(name)
            for spec in _specs(name):
                if spec.has_location and (origin := os.path.abspath(spec.origin or "")) not in files:
                    files[origin] = spec.parent or ""
                    unread.append(origin)
    return set(filter(os.path.isfile, files))


def _imports(path: str, package: str) -> Iterator[str]:
    """Yield the full names that a file may import. A pattern is far quicker than a parser."""
    if not os.path.isfile(path) or path.endswith((".so", ".pyd", ".pyc")):
        return
    with open(path, encoding="utf-8", errors="replace") as file:
        text = file.read().replace("\\\n", " ")
    for word in re.finditer("import ", text):
        line = text.rfind("\n", 0, word.start()) + 1
        for match in _IMPORT.finditer(text[line:word.end() + 2000]):
            if line + match.start() > word.start():
                break
            base, names = match.group(1) or "", re.sub(r"#.*|[()]", "", match.group(2))
            try:
                base = importlib.util.resolve_name(base, package) + "." if base else ""
            except ImportError:
                continue
            yield from (base + name.split()[0] for name in names.split(",") if name.strip())


def _specs(name: str) -> Iterator[ModuleSpec]:
    """Yield the user's modules along a dotted name, without importing any."""
    top, *rest = name.split(".")
    if not top.isidentifier() or top == "__main__":
        return
    try:
        spec = importlib.util.find_spec(top)
    except (ImportError, ValueError):
        return
    while spec is not None and not (spec.has_location and is_library(os.path.abspath(spec.origin or ""))):
        yield spec
        if not rest or spec.submodule_search_locations is None:
            return
        try:
            spec = PathFinder.find_spec(spec.name + "." + rest.pop(0), list(spec.submodule_search_locations))
        except (ImportError, KeyError):  # A namespace package asks for its parent, which is not loaded.
            return


def environment() -> dict[str, str]:
    """Return the versions of the interpreter and of the loaded libraries."""
    versions = {"python": platform.python_version()}
    unwanted = sys.stdlib_module_names | _TRANSPORT
    for name, module in list(sys.modules.items()):
        if "." not in name and not name.startswith("_") and name not in unwanted:
            version = getattr(module, "__dict__", {}).get("__version__")
            if isinstance(version, str) and is_library(_file(module)):
                versions[name] = version
    return versions
