"""The three k-means loops, and the steps that they yield."""

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

import numpy as np

from .centers import cluster_means, kernels_for, nearest_center, squared_errors
from .run import Step
from .ties import first_maximum, first_minimum, is_lower
from .vocabulary import Labels, Points, Vector


@dataclass(frozen=True, eq=False)
class Start(Step):
    centers: Points
    labels: Labels | None  # the starting partition, if there is one
    how: str


@dataclass(frozen=True, eq=False)
class Partition(Step):
    centers: Points
    labels: Labels


class Assign(Partition):
    """Every point has joined its nearest centre."""

    is_iteration = True


class FirstAssign(Partition):
    """The assignment that a point-by-point method begins with."""


class Update(Partition):
    """Every centre has moved to the mean of its points."""


class EndOfPass(Partition):
    """Every point has been visited once more."""

    is_iteration = True


class Limit(Partition):
    """`max_iter` was reached, and the points have joined the last centres."""

    is_unfinished = True


@dataclass(frozen=True, eq=False)
class Reseed(Partition):
    """An empty cluster's centre has jumped to a row of the data."""

    cluster: int
    row: int


@dataclass(frozen=True, eq=False)
class Visit(Partition):
    """One row was considered; it belonged to `source` before."""

    row: int
    source: int

    @property
    def is_routine(self) -> bool:
        return bool(self.labels[self.row] == self.source)


def lloyd(X: Points, centers: Points, max_iter: int = 300) -> Iterator[Step]:
    """Assign points to centres, move centres to means, until no point moves."""
    nearest_center, cluster_means = kernels_for(X, len(centers))
    previous = None
    for _ in range(max_iter):
        labels = nearest_center(centers)
        yield Assign(centers, labels)
        if same_partition(labels, previous):
            return
        centers, labels = yield from refill_empty(X, centers, labels)
        centers = cluster_means(labels)
        yield Update(centers, labels)
        previous = labels
    yield from stop_at_limit(X, centers)


Rule = Callable[[Vector, int, Labels], int]


def point_by_point(X: Points, centers: Points, labels: Labels, rule: Rule, max_iter: int) -> Iterator[Step]:
    """Visit the points in order, moving both centres whenever one changes cluster."""
    sizes = np.bincount(labels)
    for _ in range(max_iter):
        before = labels
        for row, source in enumerate(before):
            squared = ((centers - X[row]) ** 2).sum(axis=1)
            target = rule(squared, source, sizes)
            centers, labels, sizes = transfer(X, row, target, centers, labels, sizes)
            yield Visit(centers, labels, row, source)
        yield EndOfPass(centers, labels)
        if same_partition(labels, before):
            return
    yield from stop_at_limit(X, centers)


def nearest_rule(squared: Vector, source: int, sizes: Labels) -> int:
    """Sequential k-means: go to the nearest centre."""
    return first_minimum(squared) if sizes[source] > 1 else source


def hartigan_rule(squared: Vector, source: int, sizes: Labels) -> int:
    """Hartigan: go where joining costs least, if that is less than leaving saves."""
    if sizes[source] == 1:
        return source
    prices = hartigan_prices(squared, source, sizes)
    target = first_minimum(prices)
    return target if is_lower(prices[target], prices[source]) else source


def hartigan_prices(squared: Vector, source: int, sizes: Labels) -> Vector:
    """What the point adds to each cluster's sum of squares by belonging to it."""
    prices = squared * sizes / (sizes + 1)
    prices[source] = squared[source] * sizes[source] / max(sizes[source] - 1, 1)
    return prices


def transfer(
    X: Points, row: int, target: int, centers: Points, labels: Labels, sizes: Labels
) -> tuple[Points, Labels, Labels]:
    """Move one row to `target`, and both means with it."""
    source = labels[row]
    if target == source:
        return centers, labels, sizes
    centers, labels, sizes = centers.copy(), labels.copy(), sizes.copy()
    labels[row] = target
    for cluster, change in ((source, -1), (target, 1)):
        sizes[cluster] += change
        centers[cluster] += change * (X[row] - centers[cluster]) / sizes[cluster]
    return centers, labels, sizes


def first_partition(X: Points, centers: Points) -> Generator[Step, None, tuple[Points, Labels]]:
    """Assign every point once, and take the means."""
    labels = nearest_center(X, centers)
    yield FirstAssign(centers, labels)
    centers, labels = yield from refill_empty(X, centers, labels)
    centers = cluster_means(X, labels, len(centers))
    yield Update(centers, labels)
    return centers, labels


def refill_empty(X: Points, centers: Points, labels: Labels) -> Generator[Step, None, tuple[Points, Labels]]:
    """Move each centre that has no points to the point that is worst served."""
    while not (sizes := np.bincount(labels, minlength=len(centers))).all():
        cluster = int(sizes.argmin())
        row = worst_served(X, centers, labels)
        centers = centers.copy()
        centers[cluster] = X[row]
        labels = nearest_center(X, centers)
        yield Reseed(centers, labels, cluster, row)
    return centers, labels


def worst_served(X: Points, centers: Points, labels: Labels) -> int:
    errors = squared_errors(X, centers, labels)
    if not errors.any():
        raise ValueError("Some rows are too close together to tell apart. Ask for fewer clusters.")
    return first_maximum(errors)


def stop_at_limit(X: Points, centers: Points) -> Iterator[Step]:
    """Out of iterations: make the labels agree with the last centres."""
    centers, labels = yield from refill_empty(X, centers, nearest_center(X, centers))
    yield Limit(centers, labels)


def same_partition(labels: Labels, previous: Labels | None) -> bool:
    return previous is not None and bool((labels == previous).all())
