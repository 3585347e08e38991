"""A step, the replayable sequence of steps, and the fitted run that holds it."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from types import CodeType
from typing import Any, ClassVar, NamedTuple

from .data import Data
from .vocabulary import Labels, Points, TableLike


@dataclass(frozen=True, eq=False)
class Step:
    """One moment of an algorithm. Its arrays are never changed after it is yielded."""

    is_iteration: ClassVar[bool] = False  # counted in `n_iter`
    is_unfinished: ClassVar[bool] = False  # a run that ends on it has not converged
    positions: ClassVar[tuple[str, ...]] = ("centers",)  # fields measured from the data's origin

    @property
    def is_routine(self) -> bool:
        """Whether nothing changed, so that a view of a long run may skip this step first."""
        return False


class Outcome(NamedTuple):
    last: Any
    n_iter: int
    converged: bool


def finish(steps: Iterator[Step]) -> Outcome:
    """Run an algorithm to its end, keeping only its last step."""
    n_iter = 0
    for step in steps:
        n_iter += step.is_iteration
    return Outcome(step, n_iter, not step.is_unfinished)


class CodeLine(NamedTuple):
    """Where an algorithm is paused."""

    code: CodeType
    number: int


class Steps(Sequence[Any]):
    """The steps of a run, in the user's coordinates. Nothing is stored: each reading replays the run."""

    def __init__(self, replay: Callable[[], Iterator[Step]], data: Data) -> None:
        """`replay` is a `functools.partial` of a generator function, so that a run can be pickled."""
        self._replay = replay
        self._origin = data.origin

    def __iter__(self) -> Iterator[Any]:
        return map(self._from_origin, self._replay())

    def __reversed__(self) -> Iterator[Any]:
        return reversed(list(self))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return list(self)[position]
        if position == -1:
            return deque(self, maxlen=1)[0]
        if not -len(self) <= position < len(self):
            raise IndexError(f"This run has {len(self)} steps, so there is no step {position}.")
        return next(islice(self, position % len(self), None))

    def __repr__(self) -> str:
        names = [type(step).__name__ for step in islice(self, 12)]
        return f"<{len(self)} steps: {', '.join(names)}{', ...' * (len(self) > len(names))}>"

    def traced(self) -> Iterator[tuple[Any, CodeLine]]:
        """Each step as the algorithm saw it (measured from the origin), with the line that yielded it."""
        generator: Any = self._replay()
        for step in generator:
            running = generator
            while hasattr(running.gi_yieldfrom, "gi_frame"):
                running = running.gi_yieldfrom
            yield step, CodeLine(running.gi_code, running.gi_frame.f_lineno)

    @cached_property
    def _length(self) -> int:
        return sum(1 for _ in self._replay())

    def _from_origin(self, step: Step) -> Step:
        if not self._origin.any():
            return step
        held = {name: getattr(step, name, None) for name in step.positions}
        return replace(step, **{name: at + self._origin for name, at in held.items() if at is not None})


@dataclass(frozen=True, eq=False)
class Recipe:
    """The call that made a run, so that the stepper can make it again with something changed."""

    fit: Callable[..., Any]
    options: Mapping[str, Any]  # every argument but X
    start_names: Sequence[str] = ()  # the names that `init` accepts
    takes_centers: bool = False  # whether `init` also accepts k centres


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """A fitted clustering: `labels` (n,), `centers` (k, p), `cost`, `n_iter`, `converged` and `steps`."""

    method: str
    labels: Labels
    centers: Points
    cost: float
    n_iter: int
    converged: bool
    steps: Steps
    data: Data
    recipe: Recipe = field(repr=False)

    cost_name: ClassVar[str] = "cost"

    @property
    def k(self) -> int:
        """The number of clusters."""
        return int(self.labels.max()) + 1

    def predict(self, X_new: TableLike) -> Labels:
        """The cluster of each new row."""
        raise NotImplementedError

    def __repr__(self) -> str:
        ending = "converged" if self.converged else "did not converge"
        return (
            f"<{self.method}: {len(self.labels)} rows in {self.k} cluster{'s' * (self.k > 1)}, "
            f"{self.cost_name} {self.cost:.6g}, "
            f"{ending} in {self.n_iter} iteration{'s' * (self.n_iter != 1)}>"
        )
