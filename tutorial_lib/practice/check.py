"""`check`: an instant reply to an exercise."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .answers import Keys, Verdict


def check(exercise: str, answer: Any) -> Verdict:
    """Judge an answer: ``tl.check("02.1", answer)``.

    Clusters may be numbered in any way, and two decimals are enough. The reply is true when it is right.
    """
    lesson, _, number = str(exercise).partition(".")
    keys = keys_of(lesson.zfill(2))
    name = f"{lesson.zfill(2)}.{number}"
    if name not in keys:
        known = f"That lesson has {', '.join(keys)}." if keys else 'Name one as in tl.check("02.1", answer).'
        raise ValueError(f"There is no exercise {exercise!r}. {known}")
    return keys[name].judge(answer)


def keys_of(lesson: str) -> Keys:
    module = f"{__package__}.keys.lesson_{lesson}"
    return import_module(module).KEYS if lesson.isdigit() and find_spec(module) else {}
