"""What the Mahalanobis methods share: a metric for each cluster, and the steps that show it."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .centers import nearest_center
from .gaussians import FLOOR, indicators, squared_mahalanobis
from .kmeans_loops import FirstAssign, Start, refill_empty
from .run import Step
from .ties import column_winners
from .units import column_units, varying_axes
from .vocabulary import Labels, Matrix, Points, Vector


class Metrics(NamedTuple):
    """Each cluster's own way to measure. A row belongs where its score is least."""

    centers: Points  # (k, p)
    covariances: Matrix  # (k, p, p)
    whiteners: Matrix  # (k, r, p): the length of W @ (x - centre) is the distance
    surcharges: Vector  # (k,): added to the squared distance; zero in the published methods

    def scores(self, X: Points) -> Matrix:
        """(k, n)."""
        scores = squared_mahalanobis(X, self.centers, self.whiteners)
        scores += self.surcharges[:, None]
        return scores

    def nearest(self, X: Points) -> Labels:
        return self.winners(self.scores(X))

    def winners(self, scores: Matrix) -> Labels:
        # The surcharges shift with the data's units. Counted from their least, ties stay the same.
        return column_winners(scores + (1 - self.surcharges.min()))


@dataclass(frozen=True, eq=False)
class Ellipses(Step):
    """A partition, with the fields of the `Metrics` in force."""

    centers: Points
    covariances: Matrix
    whiteners: Matrix
    surcharges: Vector
    labels: Labels

    @property
    def metrics(self) -> Metrics:
        """Its `scores` and `nearest` give distance tables and borders."""
        return Metrics(self.centers, self.covariances, self.whiteners, self.surcharges)


class Estimate(Ellipses):
    """Every cluster's mean and covariance have been estimated from its rows."""


class Reassign(Ellipses):
    """Every row has joined the cluster that is nearest by that cluster's own metric."""

    is_iteration = True


class OutOfIterations(Ellipses):
    """`max_iter` was reached, and the rows have joined the last ellipses."""

    is_unfinished = True


@dataclass(frozen=True, eq=False)
class Cycle(Ellipses):
    """The partition is the one of `period` iterations ago, so the method would go round for ever."""

    period: int

    is_unfinished = True


class Span:
    """The directions in which the data varies at all. Constant and collinear columns add none."""

    def __init__(self, X: Points) -> None:
        self.units = column_units(X)
        self.basis = varying_axes(X, self.units, FLOOR)[0] / self.units  # (r, p), on standardised columns
        self.rank = len(self.basis)

    def whiteners(self, covariances: Matrix) -> tuple[Matrix, np.ndarray]:
        """For one covariance or a stack: the whitener, and whether the covariance is singular."""
        variances, axes = np.linalg.eigh(self.basis @ covariances @ self.basis.T)
        whiteners = axes.mT @ self.basis / np.sqrt(np.maximum(variances, FLOOR))[..., None]
        return whiteners, np.asarray((variances < FLOOR).any(axis=-1))


def cluster_scatters(X: Points, labels: Labels, k: int) -> tuple[Vector, Points, Matrix]:
    """Each cluster's size, mean, and sums of squares and products. Rows labelled -1 are left out."""
    shares = indicators(labels, k)
    sizes = shares.sum(axis=1)
    if len(X) * k > 50_000:
        parts = [mean_and_scatter(X.compress(labels == cluster, axis=0)) for cluster in range(k)]
        return sizes, np.array([mean for mean, _ in parts]), np.array([scatter for _, scatter in parts])
    centers = shares @ X / np.maximum(sizes, 1)[:, None]
    offsets = np.ascontiguousarray((X - centers.take(labels, axis=0)).T)
    if (p := X.shape[1]) > k:
        return sizes, centers, (offsets * shares[:, None]) @ offsets.T
    return sizes, centers, (shares @ (offsets[:, None] * offsets).reshape(p * p, -1).T).reshape(k, p, p)


def mean_and_scatter(members: Points) -> tuple[Vector, Matrix]:
    mean = np.ones(len(members)) @ members / max(len(members), 1)
    offsets = members - mean
    return mean, offsets.T @ offsets


def mean_and_covariance(members: Points) -> tuple[Vector, Matrix]:
    """With divisor n - 1, as both published methods have it."""
    mean, scatter = mean_and_scatter(members)
    return mean, scatter / max(len(members) - 1, 1)


def euclidean_partition(X: Points, start: Start) -> Generator[Step, None, Labels]:
    """The start's own partition, or else each row's nearest centre by Euclidean distance."""
    yield start
    if start.labels is not None:
        return start.labels
    labels = nearest_center(X, start.centers)
    yield FirstAssign(start.centers, labels)
    _, labels = yield from refill_empty(X, start.centers, labels)
    return labels


class History:
    """The partitions met so far, to tell convergence from a cycle."""

    def __init__(self, labels: np.ndarray) -> None:
        self._met = {hash(labels.tobytes()): 0}

    def period(self, labels: np.ndarray) -> int:
        """How many iterations ago this partition was met: 1 is convergence, and 0 means that it is new."""
        now = len(self._met)
        return now - self._met.setdefault(hash(labels.tobytes()), now)
