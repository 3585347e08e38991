"""A progress bar for long runs that leaves no trace in a saved notebook."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from html import escape
from time import monotonic
from typing import TypeVar

Item = TypeVar("Item")

DELAY = 1.0  # seconds before a bar appears
INTERVAL = 0.2  # seconds between redrawings

_hidden = ContextVar("progress_hidden", default=False)


def progress(items: Iterable[Item], description: str, total: int) -> Iterator[Item]:
    """Yield the items, with a bar in a notebook or a terminal once they have taken a second."""
    if _hidden.get():
        yield from items
    elif _in_kernel():
        yield from _notebook_bar(items, description, total)
    else:
        from tqdm import tqdm

        # disable=None keeps it out of anything but a terminal.
        yield from tqdm(items, description, total, leave=False, delay=DELAY, disable=None)


@contextmanager
def no_progress() -> Iterator[None]:
    """Show no bars, as in a widget's callback, where output has no cell to go to."""
    token = _hidden.set(True)
    try:
        yield
    finally:
        _hidden.reset(token)


def _in_kernel() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _notebook_bar(items: Iterable[Item], description: str, total: int) -> Iterator[Item]:
    from IPython.display import display

    # The empty output is made every time, so a fast run and a slow one save the same notebook.
    place = display({}, raw=True, display_id=True)
    due, shown = monotonic() + DELAY, False
    try:
        for done, item in enumerate(items):
            if monotonic() >= due:
                count = f"{done} of {total}"
                bar = f'<progress value="{done}" max="{total}"></progress>'
                html = f"<label>{escape(description)} {bar} {count}</label>"
                place.update({"text/html": html, "text/plain": f"{description}: {count}"}, raw=True)
                due, shown = monotonic() + INTERVAL, True
            yield item
    finally:
        if shown:
            place.update({}, raw=True)
