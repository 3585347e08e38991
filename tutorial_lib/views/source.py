"""`source`: the library's own code, shown live in a lesson."""

import inspect
from collections.abc import Callable
from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from .. import algorithms, evaluation
from ..algorithms.options import suggestion


class Source:
    """Highlighted in a notebook, plain elsewhere."""

    def __init__(self, code: str) -> None:
        self._code = code

    def __repr__(self) -> str:
        return self._code

    def _repr_markdown_(self) -> str:
        return f"```python\n{self._code}\n```"


def source(*functions: str | Callable[..., Any]) -> Source:
    """Show the code that really runs: ``tl.source("lloyd")``. Takes names, as in a stepper, or functions."""
    found = [_named(function) if isinstance(function, str) else function for function in functions]
    return Source("\n\n".join(inspect.getsource(function) for function in found).rstrip())


def _named(name: str) -> Callable[..., Any]:
    known: dict[str, Callable[..., Any]] = {}
    for package in (algorithms, evaluation):
        for entry in iter_modules(package.__path__):
            module = import_module(f"{package.__name__}.{entry.name}")
            for title, function in inspect.getmembers(module, inspect.isfunction):
                if function.__module__ == module.__name__:
                    known.setdefault(title, function)
                    known[f"{entry.name}.{title}"] = function
    if name not in known:
        raise ValueError(f"The library has no function {name!r}.{suggestion(name, known)}")
    return known[name]
