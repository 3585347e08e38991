"""Divisive clustering (DIANA): from one cluster down to n single rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from .centers import row_blocks
from .distances import Dissimilarity, Metric
from .options import suggests_options
from .run import Recipe, Step, Steps
from .ties import TIE, first_maximum, is_lower
from .tree import Tree, linkage_matrix, tree_distances
from .vocabulary import Labels, Matrix, Rows, TableLike, Vector

TOP_CLUSTERS = 20


@dataclass(frozen=True, eq=False)
class Division(Step):
    """A moment in the splitting of the cluster `members`, whose diameter is `height`."""

    labels: Labels  # each row's cluster, named by its lowest row; they change only at a Split
    members: Rows  # (m,), in ascending order
    height: float
    leaving: np.ndarray  # (m,): whether each member is now in the splinter group
    to_rest: Vector  # (m,): each member's mean distance to the others that stay, before this step
    to_splinter: Vector | None  # (m,): and to the splinter group, if there was one

    positions = ()

    @property
    def is_routine(self) -> bool:
        """What matters in a large tree is its top, and there how each split begins and ends."""
        clusters = np.count_nonzero(self.labels == np.arange(len(self.labels)))
        return isinstance(self, Defect) or bool(clusters > TOP_CLUSTERS)


@dataclass(frozen=True, eq=False)
class Splinter(Division):
    """`row`, on average the farthest from the other members, has started a splinter group."""

    row: int


@dataclass(frozen=True, eq=False)
class Defect(Division):
    """`row` was nearer to the splinter group than to the rest, by the widest margin, and has joined it."""

    row: int


class Split(Division):
    """No other row would move, so the cluster is now two. The splits undo the linkage matrix from its end."""

    @property
    def parts(self) -> tuple[int, int]:
        """The names of the two clusters, the lower first."""
        other = self.members[self.leaving != self.leaving[0]]
        return int(self.members[0]), int(other[0])


def diana(D: Matrix) -> Iterator[Step]:
    """Split the widest cluster: its outsider leaves, and those nearer to the leavers follow."""
    clusters = Clusters(D)
    for _ in range(len(D) - 1):
        members, height = clusters.widest()
        labels, sides = clusters.labels, Sides(D, members, clusters.totals[members])
        to_rest = sides.mean_to_rest()
        row = sides.move(first_maximum(to_rest))
        yield Splinter(labels, members, height, sides.leaving, to_rest, None, row)
        while True:
            to_rest, to_splinter = sides.mean_to_rest(), sides.mean_to_splinter()
            keenest = keenest_to_leave(to_rest, to_splinter, sides.leaving)
            if keenest is None:
                break
            row = sides.move(keenest)
            yield Defect(labels, members, height, sides.leaving, to_rest, to_splinter, row)
        labels = clusters.split(members, sides.leaving)
        yield Split(labels, members, height, sides.leaving, to_rest, to_splinter)


def keenest_to_leave(to_rest: Vector, to_splinter: Vector, leaving: np.ndarray) -> int | None:
    """Which member gains most by joining the splinter group, if any gains. The last one always stays."""
    if np.count_nonzero(~leaving) == 1:
        return None
    keenest = first_maximum(np.where(leaving, -np.inf, to_rest - to_splinter))
    return keenest if is_lower(to_splinter[keenest], to_rest[keenest]) else None


class Sides:
    """One cluster's members, as the splinter group and the rest. A move reads one row of D."""

    def __init__(self, D: Matrix, members: Rows, totals: Vector) -> None:
        self.D, self.members, self.totals = D, members, totals
        self.leaving = np.zeros(len(members), dtype=bool)
        self.count = 0
        self.to_splinter = np.zeros(len(members))

    def move(self, place: int) -> int:
        """Put the member at this place in the splinter group, and return its row."""
        self.leaving = self.leaving.copy()
        self.leaving[place] = True
        self.count += 1
        self.to_splinter += self.D[self.members[place]].take(self.members)
        return int(self.members[place])

    def mean_to_rest(self) -> Vector:
        others = len(self.members) - self.count - ~self.leaving
        return np.maximum(self.totals - self.to_splinter, 0) / np.maximum(others, 1)

    def mean_to_splinter(self) -> Vector:
        return self.to_splinter / np.maximum(self.count - self.leaving, 1)


class Clusters:
    """The clusters so far, kept up to date without measuring a large one afresh each time it sheds a row.

    A row's greatest distance within its cluster can only fall, so the last one seen is a ceiling.
    """

    def __init__(self, D: Matrix) -> None:
        self.D = D
        self.labels = np.zeros(len(D), dtype=np.intp)
        self.totals, self.measured_totals, self.ceilings = np.zeros((3, len(D)))
        self._measure(np.arange(len(D)), np.arange(len(D)))

    def widest(self) -> tuple[Rows, float]:
        """The members and diameter of the widest cluster. A tie goes to the one with the lowest row."""
        while True:
            tied = self.ceilings.max() * (1 - TIE)
            rows = np.flatnonzero(self.ceilings >= tied)
            row = rows[self.labels[rows].argmin()]
            members = np.flatnonzero(self.labels == self.labels[row])
            self.ceilings[row] = self.D[row].take(members).max()
            if self.ceilings[row] >= tied:
                return members, float(self.ceilings[row])

    def split(self, members: Rows, leaving: np.ndarray) -> Labels:
        small, large = sorted((members[leaving], members[~leaving]), key=len)
        self._measure(small, small)
        for block in row_blocks(len(small), len(large)):
            self.totals[large] -= self.D[np.ix_(small[block], large)].sum(axis=0)
        # A total that has shrunk a hundredfold has lost digits to the subtractions.
        self._measure(large[self.totals[large] < self.measured_totals[large] / 100], large)
        self.labels = self.labels.copy()
        for part in (small, large):
            self.labels[part] = part[0]
            if len(part) == 1:
                self.ceilings[part] = -np.inf
        return self.labels

    def _measure(self, rows: Rows, members: Rows) -> None:
        for block in row_blocks(len(rows), len(members)):
            distances = self.D[np.ix_(rows[block], members)]
            self.totals[rows[block]] = self.measured_totals[rows[block]] = distances.sum(axis=1)
            self.ceilings[rows[block]] = distances.max(axis=1)


@suggests_options
def divisive(X: TableLike, *, metric: Metric = "euclidean") -> Tree:
    """Build a tree by splitting the widest cluster, again and again, like R's `diana`.

    The height of a split is the diameter of the cluster that was split.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame; a list of strings; or (n, n) dissimilarities. At most 10,000 rows.
    metric : any that `distances` takes, a function of two rows, or "precomputed"
    """
    measure = Dissimilarity(X, metric)
    replay = partial(_steps, measure)
    splits = [(*step.parts, step.height) for step in replay() if isinstance(step, Split)]
    return Tree(
        method="Divisive analysis (DIANA)",
        linkage_matrix=linkage_matrix(splits[::-1]),
        steps=Steps(replay, measure.data),
        data=measure.data,
        measure=measure,
        recipe=Recipe(divisive, {"metric": metric}),
    )


def _steps(measure: Dissimilarity) -> Iterator[Step]:
    yield from diana(tree_distances(measure))
