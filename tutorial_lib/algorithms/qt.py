"""Quality-threshold clustering: fix how wide a cluster may be, and let the data decide how many."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from .centers import row_blocks
from .distances import Dissimilarity, Metric
from .kmedoids_loops import most_central, totals_within
from .options import real_number, suggests_options
from .run import Recipe, Run, Step, Steps, finish
from .ties import TIE, appearance_order, by_first_appearance, column_winners
from .vocabulary import Labels, Matrix, Rows, TableLike, Vector

QT_ROW_LIMIT = 2_000  # growing a candidate from every row takes time in proportion to n cubed
FREE = -1  # the label of a row that is in no cluster yet


@dataclass(frozen=True, eq=False)
class GrowCandidates(Step):
    """A candidate has been grown from every free row."""

    labels: Labels  # -1 for a free row
    candidates: list[Rows]  # each lists its rows in the order that they joined, so its seed first

    positions = ()

    @property
    def sizes(self) -> Labels:
        return np.array([len(candidate) for candidate in self.candidates])

    @property
    def is_routine(self) -> bool:
        return bool(self.sizes.max() == 1)


@dataclass(frozen=True, eq=False)
class KeepLargest(Step):
    """The largest candidate has become `cluster`, and its rows are no longer free."""

    labels: Labels
    cluster: int
    members: Rows  # in the order that they joined
    diameters: Vector  # the candidate's diameter as each one joined

    is_iteration = True
    positions = ()


def quality_threshold(D: Matrix, diameter: float, numbers: Sequence[int]) -> Iterator[Step]:
    """Grow a candidate from every free row, keep the largest, remove its rows, repeat."""
    grow_candidates = CandidateGrower(D, diameter)
    labels = np.full(len(D), FREE)
    for cluster in numbers:
        candidates = grow_candidates(labels == FREE)
        yield GrowCandidates(labels, candidates)
        largest = max(candidates, key=len)
        labels = labels.copy()
        labels[largest] = cluster
        yield KeepLargest(labels, cluster, largest, growing_diameter(D, largest))
        if (labels != FREE).all():
            return


class CandidateGrower:
    """From the free rows to their candidates. One that has lost no row would grow the same, so it is kept."""

    def __init__(self, D: Matrix, diameter: float) -> None:
        self.D, self.diameter = D, diameter
        self.candidates: dict[int, Rows] = {}
        self.holds = np.eye(len(D), dtype=bool)  # [row, seed]: whether the seed's candidate has the row
        self.free: np.ndarray | None = None

    def __call__(self, free: np.ndarray) -> list[Rows]:
        spoilt = free if self.free is None else free & self.holds[self.free & ~free].any(axis=0)
        self.free, seeds = free, np.flatnonzero(spoilt)
        for block in row_blocks(len(seeds), len(self.D)):
            for candidate in grow(self.D, seeds[block], free, self.diameter):
                self.candidates[int(candidate[0])] = candidate
                self.holds[:, candidate[0]] = False
                self.holds[candidate, candidate[0]] = True
        return [self.candidates[seed] for seed in np.flatnonzero(free).tolist()]


def grow(D: Matrix, seeds: Rows, free: np.ndarray, diameter: float) -> Iterator[Rows]:
    """From each seed, keep adding the free row whose farthest member is nearest, while one fits."""
    reach = np.where(free, D[seeds], np.inf)  # from each row to each candidate's farthest member
    members = np.empty((len(seeds), len(D) + 1), dtype=np.intp)
    members[:, 0], size = seeds, 1
    while len(members):
        reach[np.arange(len(members)), members[:, size - 1]] = np.inf
        least = reach.min(axis=1)
        if not (fits := least <= diameter * (1 + TIE)).all():
            yield from members[~fits, :size]
            members, reach, least = members[fits], reach[fits], least[fits]
        members[:, size] = (reach <= least[:, None] * (1 + TIE)).argmax(axis=1)
        np.maximum(reach, D[members[:, size]], out=reach)
        size += 1


def growing_diameter(D: Matrix, members: Rows) -> Vector:
    return np.maximum.accumulate(np.tril(D[np.ix_(members, members)]).max(axis=1))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QTRun(Run):
    """No cluster is wider than `diameter`; `diameters` (k,) gives each one's own.

    The method has no centres or cost of its own. To describe its clusters, `centers` are their `medoids`
    (row numbers), and the cost sums the distances to them.
    """

    diameter: float
    diameters: Vector
    medoids: Rows
    measure: Dissimilarity
    _kept: Labels  # the clusters in the order in which they were kept

    def predict(self, X_new: TableLike) -> Labels:
        """The earliest-kept cluster that each new row fits in; failing that, the one it overshoots least."""
        distances = self.measure.from_new(X_new)
        reach = np.array([distances[:, self.labels == cluster].max(axis=1) for cluster in self._kept])
        return self._kept[column_winners(np.maximum(reach, self.diameter))]


@suggests_options
def qt_clustering(X: TableLike, diameter: float, *, metric: Metric = "euclidean") -> QTRun:
    """Split the rows of X into as many clusters as it takes for none to be wider than `diameter`.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame; a list of strings; or (n, n) dissimilarities. At most 2,000 rows.
    diameter : the greatest distance allowed between two rows of one cluster, in the data's units
    metric : any that `distances` takes, a function of two rows, or "precomputed"
    """
    diameter = real_number("diameter", diameter, at_least=0)
    measure = Dissimilarity(X, metric)
    D = _all_distances(measure)
    rounds = finish(quality_threshold(D, diameter, range(len(D)))).last.labels
    labels, kept = by_first_appearance(rounds), np.argsort(appearance_order(rounds))
    totals = totals_within(D, labels)
    medoids = most_central(totals, labels)
    return QTRun(
        method="Quality-threshold clustering",
        labels=labels,
        centers=measure.data.original[medoids],
        cost=float(totals[medoids].sum()),
        n_iter=len(kept),
        converged=True,
        steps=Steps(partial(_steps, measure, diameter, kept.tolist()), measure.data),
        data=measure.data,
        recipe=Recipe(qt_clustering, {"diameter": diameter, "metric": metric}),
        diameter=diameter,
        diameters=np.array([D[np.ix_(labels == j, labels == j)].max() for j in range(len(kept))]),
        medoids=medoids,
        measure=measure,
        _kept=kept,
    )


def _all_distances(measure: Dissimilarity) -> Matrix:
    return measure.matrix("QT clustering", "tl.agglomerative with linkage='complete'", QT_ROW_LIMIT)


def _steps(measure: Dissimilarity, diameter: float, numbers: Sequence[int]) -> Iterator[Step]:
    yield from quality_threshold(_all_distances(measure), diameter, numbers)
