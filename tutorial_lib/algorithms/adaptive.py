"""The "adaptive" method: sequential k-means in which each cluster measures by its own covariance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .ellipses import Cycle, Ellipses, Estimate, History, Metrics, OutOfIterations, mean_and_covariance
from .gaussians import FLOOR
from .run import Step
from .ties import first_minimum
from .units import column_units, local_spreads
from .vocabulary import Labels, Matrix, Points, Vector


@dataclass(frozen=True, eq=False)
class Consider(Ellipses):
    """One row, which belonged to `source`, was measured. The ellipses are those after any move."""

    row: int
    source: int
    distances: Vector  # (k,): from the row to each centre before the move, not squared
    rules: tuple[str, ...]  # how each was measured: "mahalanobis", "hadi" or "euclidean"

    @property
    def is_routine(self) -> bool:
        return bool(self.labels[self.row] == self.source)


class EndOfSweep(Ellipses):
    """Every row has been considered once more."""

    is_iteration = True


def adaptive(X: Points, labels: Labels, max_iter: int) -> Iterator[Step]:
    """Visit the rows in order; when one changes cluster, re-estimate both means and covariances."""
    clusters, history = Clusters(X, labels), History(labels)
    yield Estimate(*clusters.state)
    for _ in range(max_iter):
        for row, source in enumerate(clusters.labels):
            distances, rules = clusters.measure(row)
            clusters.move(row, first_minimum(distances))
            yield Consider(*clusters.state, row, source, distances, rules)
        yield EndOfSweep(*clusters.state)
        if (period := history.period(clusters.labels)) == 1:
            return
        if period:
            yield Cycle(*clusters.metrics, clusters.metrics.nearest(X), period)
            return
    yield OutOfIterations(*clusters.metrics, clusters.metrics.nearest(X))


class Clusters:
    """A partition and its metrics, kept in step as rows move. Arrays are replaced, never changed."""

    def __init__(self, X: Points, labels: Labels) -> None:
        self.X, self.labels = X, labels
        self._units = column_units(X)
        self._typical_sd = float(np.sqrt(np.mean(local_spreads(X) ** 2))) or 1.0
        self._each = [self._estimate(cluster) for cluster in range(labels.max() + 1)]
        self._gather()

    @property
    def state(self) -> tuple[Points, Matrix, Matrix, Vector, Labels]:
        return (*self.metrics, self.labels)

    def measure(self, row: int) -> tuple[Vector, tuple[str, ...]]:
        whitened = np.matvec(self.metrics.whiteners, self.X[row] - self.metrics.centers)
        return np.sqrt(np.vecdot(whitened, whitened)), self._rules

    def move(self, row: int, target: int) -> None:
        """A cluster's last row stays where it is."""
        source = self.labels[row]
        if target == source or (self.labels == source).sum() == 1:
            return
        self.labels = self.labels.copy()
        self.labels[row] = target
        for cluster in (source, target):
            self._each[cluster] = self._estimate(cluster)
        self._gather()

    def _estimate(self, cluster: int) -> tuple[Vector, Matrix, Matrix, str]:
        mean, covariance = mean_and_covariance(self.X[self.labels == cluster])
        return mean, covariance, *own_whitener(covariance, self._units, self._typical_sd)

    def _gather(self) -> None:
        centers, covariances, whiteners, self._rules = zip(*self._each, strict=True)
        self.metrics = Metrics(
            np.array(centers), np.array(covariances), np.array(whiteners), np.zeros(len(centers))
        )


def own_whitener(covariance: Matrix, units: Vector, typical_sd: float) -> tuple[Matrix, str]:
    """How a cluster with this covariance measures, and the name of the rule that applies.

    Hadi's rule raises the zero eigenvalues of a singular covariance to the smallest that is not zero.
    A single point has none, and measures by Euclidean distance. That distance is counted in the data's
    typical standard deviation, or it would depend on the units while the others do not.
    """
    variances, axes = np.linalg.eigh(covariance / units / units[:, None])
    real = variances > FLOOR * max(variances[-1], FLOOR)
    if real.all():
        return (axes / np.sqrt(variances)).T / units, "mahalanobis"
    if not real.any():
        return np.eye(len(units)) / typical_sd, "euclidean"
    axes, sds, _ = np.linalg.svd(units[:, None] * axes[:, real] * np.sqrt(variances[real]))
    return (axes / np.pad(sds, (0, len(units) - len(sds)), mode="edge")).T, "hadi"
