"""Nelson's MK-Means2: seeds in dense places, each stretched into an ellipse, one cluster at a time."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree
from scipy.special import chdtri

from .centers import squared_distances
from .ellipses import History, Span, mean_and_covariance
from .mk_means import mk_means
from .run import Step
from .vocabulary import Labels, Matrix, Points, Rows, Vector

MOST_STRETCHES = 1_000


@dataclass(frozen=True, eq=False)
class Growth(Step):
    """The clusters grown so far. The centre and covariance of one still to come are NaN."""

    centers: Points
    covariances: Matrix
    labels: Labels  # -1 for a free row
    radius: float  # the Mahalanobis distance at which every ellipse is drawn
    cluster: int  # the one that is growing

    @property
    def members(self) -> Rows:
        return np.flatnonzero(self.labels == self.cluster)


@dataclass(frozen=True, eq=False)
class DrawSeed(Growth):
    """`row` was drawn. Among the free rows it has the `rank`-th least sum of distances, counting from 0."""

    row: int
    rank: int
    distance_sums: Vector  # (n,): to each row's w nearest free rows; infinite for a row that is taken


@dataclass(frozen=True, eq=False)
class Neighbors(Growth):
    """The seed `row` and its nearest free rows, w in all and none beyond `reach`, give a first ellipse."""

    row: int
    reach: float


@dataclass(frozen=True, eq=False)
class Stretch(Growth):
    """The free rows inside the last ellipse are now the members, and the ellipse is estimated from them."""

    previous_members: Rows

    @property
    def joined(self) -> Rows:
        return np.setdiff1d(self.members, self.previous_members)

    @property
    def left(self) -> Rows:
        return np.setdiff1d(self.previous_members, self.members)


@dataclass(frozen=True, eq=False)
class Claim(Growth):
    """The cluster has stopped growing, and its rows are set aside."""

    why: str  # "stable", "cycle", "flat" (a singular covariance) or "limit"


class OutOfRows(Growth):
    """No more than w rows are free, so `cluster` and those after it get no seed."""


def ellipse_radius(dimensions: int, level: float) -> float:
    """The Mahalanobis distance within which a normal cluster has this share of its points."""
    return float(np.sqrt(chdtri(max(dimensions, 1), 1 - level)))


class Ground:
    """What every restart shares: the data, and each row's w nearest rows (itself included)."""

    def __init__(self, X: Points, w: int, level: float) -> None:
        self.X, self.w, self.span = X, w, Span(X)
        self.radius = ellipse_radius(self.span.rank, level)
        distances, neighbors = KDTree(X).query(X, w)
        self.distance_sums, self.neighbors = distances.sum(axis=1), neighbors.T.copy()


def mk_means2(ground: Ground, draws: Vector, numbers: Labels, max_iter: int) -> Iterator[Step]:
    """Grow the clusters one by one from the rows still free, then go on by Mahalanobis distance."""
    field = Field(ground, len(numbers))
    for cluster, draw in zip(numbers, draws, strict=True):
        if field.free.sum() <= ground.w:
            yield OutOfRows(*field.state(cluster))
            break
        row, rank, sums = field.dense_row(draw)
        yield DrawSeed(*field.state(cluster), row, rank, sums)
        members, reach = field.nearest_free(row)
        field.place(cluster, members)
        yield Neighbors(*field.state(cluster), row, reach)
        members, why = yield from stretch(field, cluster, members)
        field.set_aside(members)
        yield Claim(*field.state(cluster), why)
    yield from mk_means(ground.X, field.labels, field.grown, ground.span, max_iter)


def stretch(field: "Field", cluster: int, members: Rows) -> Generator[Step, None, tuple[Rows, str]]:
    """Take the rows inside the cluster's ellipse, re-estimate it, until they are the same rows."""
    history = History(members)
    for _ in range(MOST_STRETCHES):
        inside = field.inside_ellipse(cluster)
        if inside is None:
            return members, "flat"
        if period := history.period(inside):
            return members, "stable" if period == 1 else "cycle"
        field.place(cluster, inside)
        yield Stretch(*field.state(cluster), members)
        members = inside
    return members, "limit"


class Field:
    """The rows still free, and the clusters grown so far. What a step shows is replaced, never changed."""

    def __init__(self, ground: Ground, k: int) -> None:
        self.ground = ground
        n, p = ground.X.shape
        self.centers, self.covariances = np.full((k, p), np.nan), np.full((k, p, p), np.nan)
        self.labels = self._claimed = np.full(n, -1)
        self.free, self.grown = np.ones(n, dtype=bool), 0
        self._rows, self._points = np.arange(n), ground.X
        self._sums, self._neighbors = ground.distance_sums, ground.neighbors.copy()

    def state(self, cluster: int) -> tuple[Points, Matrix, Labels, float, int]:
        return self.centers, self.covariances, self.labels, self.ground.radius, int(cluster)

    def dense_row(self, draw: float) -> tuple[int, int, Vector]:
        """The free row at a rank drawn with chances m², (m - 1)², ..., 1, from the densest down."""
        self._refresh_sums()
        running = np.cumsum(np.arange(len(self._rows), 0, -1.0) ** 2)
        rank = int(running.searchsorted(draw * running[-1]))
        return int(self._rows[_ascending(self._sums[self._rows])[rank]]), rank, self._sums

    def nearest_free(self, row: int) -> tuple[Rows, float]:
        squared = squared_distances(self.ground.X[row, None], self._points)[0]
        nearest = _ascending(np.sqrt(squared))[: self.ground.w]
        return self._rows[np.sort(nearest)], float(np.sqrt(squared[nearest[-1]]))

    def place(self, cluster: int, members: Rows) -> None:
        self.centers, self.covariances = self.centers.copy(), self.covariances.copy()
        self.centers[cluster], self.covariances[cluster] = mean_and_covariance(self.ground.X.take(members, 0))
        self.labels = self._claimed.copy()
        self.labels[members] = cluster

    def inside_ellipse(self, cluster: int) -> Rows | None:
        """The free rows inside, or None if the cluster has no proper ellipse or it holds too few for one."""
        whitener, singular = self.ground.span.whiteners(self.covariances[cluster])
        whitened = whitener @ (self._points - self.centers[cluster]).T
        inside = self._rows[np.einsum("rn,rn->n", whitened, whitened) < self.ground.radius**2]
        return None if singular or len(inside) <= self.ground.span.rank else inside

    def set_aside(self, members: Rows) -> None:
        self._claimed, self.grown = self.labels, self.grown + 1
        self.free[members] = False
        self._rows = np.flatnonzero(self.free)
        self._points = self.ground.X.take(self._rows, axis=0)

    def _refresh_sums(self) -> None:
        """Only a row that has lost one of its neighbours needs measuring again."""
        self._sums = np.where(self.free, self._sums, np.inf)
        stale = np.flatnonzero(self.free & ~self.free[self._neighbors].all(axis=0))
        if len(stale):
            tree = KDTree(self._points, leafsize=64, balanced_tree=False)
            distances, nearest = tree.query(self.ground.X[stale], self.ground.w)
            self._sums[stale], self._neighbors[:, stale] = distances.sum(axis=1), self._rows[nearest].T


def _ascending(values: Vector) -> Rows:
    """The order of the values. Rounding sends ties to the lowest index, whatever the units."""
    return np.argsort(np.rint(values * (np.pi * 1e9 / (values.max() or 1))), kind="stable")
