"""The three k-medoids loops, the steps that they yield, and their kernels. D is (n, n) throughout."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from .centers import row_blocks
from .run import Step
from .ties import column_winners, first_minimum, is_lower
from .vocabulary import Labels, Matrix, Rows, Vector


@dataclass(frozen=True, eq=False)
class Medoids(Step):
    """The state after a step. Cluster j gathers round row `medoids[j]`."""

    medoids: Rows
    labels: Labels
    cost: float

    positions = ()


@dataclass(frozen=True, eq=False)
class Build(Medoids):
    """`row` has become a medoid. So far `medoids` is in order of choice, and `clusters` numbers them."""

    clusters: Labels
    row: int
    costs: Vector  # (n,): the cost with each row as the next medoid
    cost_before: float  # infinite before the first medoid

    @property
    def gains(self) -> Vector | None:
        """What each row would have saved. The first medoid has no cost to improve on."""
        return self.cost_before - self.costs if len(self.medoids) > 1 else None


@dataclass(frozen=True, eq=False)
class MedoidStart(Medoids):
    how: str  # "given" or "random"


@dataclass(frozen=True, eq=False)
class PriceSwaps(Medoids):
    """Every swap has been priced. The cheapest puts `row` in place of the medoid of `cluster`."""

    costs: Matrix  # (k, n): the cost with row h in place of medoid j; infinite if h is a medoid
    cluster: int
    row: int

    is_iteration = True

    @property
    def improves(self) -> bool:
        """Whether the cheapest swap lowers the cost. If not, the run ends here."""
        return is_lower(self.costs[self.cluster, self.row], self.cost)


@dataclass(frozen=True, eq=False)
class Swap(Medoids):
    """`row` has replaced `removed` as the medoid of `cluster`."""

    cluster: int
    row: int
    removed: int


class AssignToMedoids(Medoids):
    """Every point has joined its nearest medoid."""

    is_iteration = True


@dataclass(frozen=True, eq=False)
class UpdateMedoids(Medoids):
    """Each cluster's most central member has become its medoid. The labels have not changed."""

    totals: Vector  # (n,): each row's summed distance to the members of its cluster
    previous: Rows


class MedoidLimit(Medoids):
    """`max_iter` was reached, and the points have joined the last medoids."""

    is_unfinished = True


def build(D: Matrix, clusters: Labels) -> Generator[Step, None, Rows]:
    """PAM's BUILD: add one medoid at a time, always the row that lowers the cost most."""
    medoids, cost = np.array([], dtype=np.intp), np.inf
    for count in range(1, len(clusters) + 1):
        costs = costs_after_adding(D, medoids)
        row = cheapest_addition(costs, medoids)
        medoids, before = np.append(medoids, row), cost
        labels, cost = assign_so_far(D, medoids, clusters[:count])
        yield Build(medoids, labels, cost, clusters[:count], row, costs, before)
    return medoids[np.argsort(clusters)]


def swap(D: Matrix, medoids: Rows, max_iter: int = 300) -> Iterator[Step]:
    """PAM's SWAP: make the best exchange of a medoid for another row, until none helps."""
    labels, cost = assign(D, medoids)
    for _ in range(max_iter):
        costs = costs_after_swapping(D, medoids, labels)
        cluster, row = cheapest_swap(costs, medoids)
        yield PriceSwaps(medoids, labels, cost, costs, cluster, row)
        if not is_lower(costs[cluster, row], cost):
            return
        removed = int(medoids[cluster])
        medoids = np.where(medoids == removed, row, medoids)
        labels, cost = assign(D, medoids)
        yield Swap(medoids, labels, cost, cluster, row, removed)
    yield MedoidLimit(medoids, labels, cost)


def alternate(D: Matrix, medoids: Rows, max_iter: int = 300) -> Iterator[Step]:
    """Assign points to medoids, re-elect each cluster's medoid, until no medoid changes."""
    for _ in range(max_iter):
        labels, cost = assign(D, medoids)
        yield AssignToMedoids(medoids, labels, cost)
        totals = totals_within(D, labels)
        previous, medoids = medoids, most_central(totals, labels)
        yield UpdateMedoids(medoids, labels, float(totals[medoids].sum()), totals, previous)
        if np.array_equal(medoids, previous):
            return
    yield MedoidLimit(medoids, *assign(D, medoids))


def assign(D: Matrix, medoids: Rows) -> tuple[Labels, float]:
    """Each point's nearest medoid, and the sum of the distances to them."""
    to_medoids = D[medoids]
    labels = column_winners(to_medoids)
    labels[medoids] = np.arange(len(medoids))  # a dissimilarity may put two different rows 0 apart
    return labels, float(to_medoids.min(axis=0).sum())


def assign_so_far(D: Matrix, medoids: Rows, clusters: Labels) -> tuple[Labels, float]:
    """`assign`, for medoids that already carry the numbers of their final clusters."""
    order = np.argsort(clusters)
    labels, cost = assign(D, medoids[order])
    return clusters[order][labels], cost


def costs_after_adding(D: Matrix, medoids: Rows) -> Vector:
    """For each row, the cost if it joined the medoids."""
    nearest = D[medoids].min(axis=0, initial=np.inf)
    costs, ones = np.empty(len(D)), np.ones(len(D))
    for rows in row_blocks(*D.shape):
        costs[rows] = np.minimum(D[rows], nearest) @ ones
    return costs


def cheapest_addition(costs: Vector, medoids: Rows) -> int:
    allowed = costs.copy()
    allowed[medoids] = np.inf
    return first_minimum(allowed)


def costs_after_swapping(D: Matrix, medoids: Rows, labels: Labels) -> Matrix:
    """(k, n): the cost after each possible swap, all from one reading of D.

    A point goes to the incoming row if that is nearer than what it has left: its own medoid if that
    stays, and its second nearest if not. So each cluster needs only those two sums.
    """
    n, k = len(D), len(medoids)
    nearest, second = np.sort(np.vstack([D[medoids], np.full(n, np.inf)]), axis=0)[:2]
    if_kept, if_removed = np.zeros((k, n)), np.zeros((k, n))
    for cluster in range(k):
        members = np.flatnonzero(labels == cluster)
        for block in row_blocks(len(members), n):
            rows = members[block]
            strip, ones = D.take(rows, axis=0), np.ones(len(rows))
            if_removed[cluster] += ones @ np.minimum(strip, second[rows, None], out=strip)
            if_kept[cluster] += ones @ np.minimum(strip, nearest[rows, None], out=strip)
    costs = if_kept.sum(axis=0) + (if_removed - if_kept)
    costs[:, medoids] = np.inf
    return costs


def cheapest_swap(costs: Matrix, medoids: Rows) -> tuple[int, int]:
    """A tie goes to the lowest incoming row, then to the lowest outgoing row."""
    by_row = np.argsort(medoids)
    row, place = divmod(first_minimum(costs[by_row].T.ravel()), len(medoids))
    return int(by_row[place]), row


def totals_within(D: Matrix, labels: Labels) -> Vector:
    """Each row's summed distance to the members of its own cluster."""
    totals = np.empty(len(D))
    for rows in row_blocks(*D.shape):
        totals[rows] = np.einsum("ij,ij->i", D[rows], labels[rows, None] == labels)
    return totals


def most_central(totals: Vector, labels: Labels) -> Rows:
    """The member of each cluster with the least total."""
    clusters = (np.flatnonzero(labels == cluster) for cluster in range(labels.max() + 1))
    return np.array([members[first_minimum(totals[members])] for members in clusters])
