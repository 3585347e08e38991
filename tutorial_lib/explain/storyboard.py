"""A whole run as frames, each with the lines of code that made it."""

import ast
import inspect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from textwrap import dedent
from typing import Any

import numpy as np

from ..algorithms.run import CodeLine
from .frame import Frame
from .narrator import Narrator

MOST_FRAMES = 160


@dataclass(frozen=True)
class Listing:
    """The body of a function, and the lines of it (counted from 0) that have just run; -1 if none has."""

    name: str
    lines: tuple[str, ...]
    first: int
    last: int


@dataclass(frozen=True, eq=False)
class Storyboard:
    title: str
    frames: Sequence[Frame]
    cost_name: str = "cost"
    notes: Sequence[str] = ()
    listings: Sequence[Listing | None] = ()
    slider: str = ""  # what the slider sets, when it is not the step


def storyboard(narrator: Narrator, most_frames: int = MOST_FRAMES) -> Storyboard:
    steps: Any = getattr(narrator.result, "steps", None)
    routine = np.array([step.is_routine for step, _ in steps.traced()] if steps is not None else [], bool)
    if not len(routine):
        return Storyboard(narrator.title, [narrator.summary()])
    shown = _shown_steps(routine, most_frames)
    frames, listings, previous = [], [], None
    for position, (step, line) in enumerate(steps.traced()):
        narrator.observe(step)
        if position in shown:
            frames.append(narrator.explain(step, previous))
            listings.append(_listing(line))
        previous = step
    # A start is yielded by the code that picks a loop. The loop itself is what a reader should meet.
    first, second, *_ = *listings, None, None
    if first and second and first.name.endswith("_steps") and second.name != first.name:
        listings[0] = replace(second, first=-1, last=-1)
    notes = list(narrator.view.notes)
    if len(shown) < len(routine):
        notes.append(f"Showing {len(shown)} of {len(routine):,} steps.")
    return Storyboard(narrator.title, frames, narrator.cost_name, notes, listings)


def _shown_steps(routine: np.ndarray, most: int) -> set[int]:
    """All the steps; or those that change something; or the early ones and an even spread of the rest."""
    if len(routine) <= most:
        return set(range(len(routine)))
    eventful = np.union1d(np.flatnonzero(~routine), [0, len(routine) - 1])
    if len(eventful) > most:
        later = np.linspace(most // 3, len(eventful) - 1, most - most // 3).round().astype(int)
        eventful = np.concatenate([eventful[: most // 3], eventful[later]])
    return set(eventful.tolist())


@cache
def _listing(line: CodeLine) -> Listing | None:
    try:
        lines, start = inspect.getsourcelines(line.code)
    except OSError:
        return None
    function = ast.parse(dedent("".join(lines))).body[0]
    assert isinstance(function, ast.FunctionDef)
    body = function.body[1:] if ast.get_docstring(function) else function.body
    first, last = _statements_leading_to(function, line.number - start + 1)
    top = body[0].lineno
    text = dedent("".join(lines[top - 1 :])).splitlines()
    return Listing(line.code.co_name, tuple(text), max(first - top, 0), last - top)


def _statements_leading_to(function: ast.FunctionDef, number: int) -> tuple[int, int]:
    """The lines of the yield at this line, and of the plain assignments just before it."""
    for node in ast.walk(function):
        for block in (getattr(node, "body", None), getattr(node, "orelse", None)):
            first = None
            for statement in block if isinstance(block, list) else ():
                is_simple = not hasattr(statement, "body")
                if is_simple and statement.lineno <= number <= statement.end_lineno:
                    return first or statement.lineno, statement.end_lineno
                yields = any(isinstance(part, ast.Yield | ast.YieldFrom) for part in ast.walk(statement))
                first = (first or statement.lineno) if is_simple and not yields else None
    return number, number
