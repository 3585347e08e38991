"""The "likelihood" method: classification EM (Celeux and Govaert), with a guard against tiny clusters.

A row goes where its squared Mahalanobis distance, plus the log-determinant of the covariance, less twice the
log of the weight, is least. Both halves of the loop lower one cost: minus the log-likelihood of the rows
under their own clusters, plus the guard's penalty.

G. Celeux and G. Govaert (1992), Computational Statistics & Data Analysis 14, 315-332; cited from the manual
of R's movMF package.
"""

from collections.abc import Generator
from dataclasses import dataclass

import numpy as np

from .ellipses import Ellipses, Metrics, Span, cluster_scatters
from .gaussians import FLOOR
from .run import Step
from .vocabulary import Labels, Matrix, Points, Vector


@dataclass(frozen=True, eq=False)
class Costed(Ellipses):
    """Each surcharge is `log_dets - 2 * log(weights)`. The cost never rises between such steps."""

    weights: Vector
    cost: float

    @property
    def log_dets(self) -> Vector:
        return self.surcharges + 2 * np.log(self.weights)


class Refit(Costed):
    """Every cluster's weight, mean and covariance have been fitted to its rows."""


class Classify(Costed):
    """Every row has joined the cluster under which it is likeliest."""

    is_iteration = True


class Unfinished(Costed):
    """`max_iter` was reached, or a cluster has emptied. A run that lost a cluster is never the one kept."""

    is_unfinished = True


class Guard:
    """Gives every cluster `prior_rows` imaginary rows, spread as a typical cluster is.

    They count in its weight and covariance. A large cluster hardly notices, but a handful of rows can no
    longer buy a huge likelihood by lying nearly flat.
    """

    def __init__(self, X: Points, k: int, typical: Matrix, prior_rows: float) -> None:
        span = Span(X)
        variances, axes = np.linalg.eigh(span.basis @ typical @ span.basis.T)
        sds = np.sqrt(np.maximum(variances, FLOOR))[:, None]
        self.whitener = axes.T @ span.basis / sds  # makes the typical cluster round
        root = axes.T @ span.basis * sds * span.units**2
        self.typical = root.T @ root
        self.log_det = 2 * float(np.log(np.linalg.svd(root, compute_uv=False)).sum())
        self.n, self.k, self.prior_rows = len(X), k, prior_rows
        self._prior_scatter = prior_rows * np.eye(span.rank)

    def fit(self, X: Points, labels: Labels) -> tuple[Metrics, Vector, float]:
        """The metrics and weights that make this partition's cost least, and that cost."""
        return self.fit_moments(*cluster_scatters(X, labels, self.k))

    def fit_moments(self, sizes: Vector, centers: Points, scatters: Matrix) -> tuple[Metrics, Vector, float]:
        roots, log_dets = self._factor(sizes, scatters)
        weights = self._weights(sizes)
        covariances = (scatters + self.prior_rows * self.typical) / (sizes + self.prior_rows)[:, None, None]
        surcharges = log_dets + self.log_det - 2 * np.log(weights)
        metrics = Metrics(centers, covariances, np.linalg.inv(roots) @ self.whitener, surcharges)
        return metrics, weights, float(self._costs(sizes, log_dets).sum())

    def cluster_costs(self, sizes: Vector, scatters: Matrix) -> Vector:
        """What clusters of these sizes and scatters would each add to the cost."""
        return self._costs(sizes, self._factor(sizes, scatters)[1])

    def _factor(self, sizes: Vector, scatters: Matrix) -> tuple[Matrix, Vector]:
        rounded = self.whitener @ scatters @ self.whitener.T + self._prior_scatter
        roots = np.linalg.cholesky(rounded / (sizes + self.prior_rows)[:, None, None])
        return roots, 2 * np.log(roots.diagonal(axis1=1, axis2=2)).sum(axis=1)

    def _weights(self, sizes: Vector) -> Vector:
        return (sizes + self.prior_rows) / (self.n + self.k * self.prior_rows)

    def _costs(self, sizes: Vector, log_dets: Vector) -> Vector:
        # The penalty is prior_rows times the cluster's Kullback-Leibler divergence from the typical one, in
        # shape and in weight. At the best fit its trace term and the squared distances sum to a constant.
        per_row = (len(self.whitener) * (1 + np.log(2 * np.pi)) + self.log_det) / 2
        fit = (sizes + self.prior_rows) * (log_dets / 2 - np.log(self._weights(sizes)))
        return fit + sizes * per_row - self.prior_rows * np.log(self.k)


def classification_em(
    X: Points, labels: Labels, guard: Guard, max_iter: int
) -> Generator[Step, None, Costed]:
    """Fit a Gaussian to each cluster, move each row to its likeliest, until no row moves."""
    for _ in range(max_iter):
        metrics, weights, cost = guard.fit(X, labels)
        yield Refit(*metrics, labels, weights, cost)
        previous = labels
        labels, saving = classify(X, metrics, previous)
        yield (step := Classify(*metrics, labels, weights, cost - saving))
        if np.array_equal(labels, previous):
            return step
        if has_empty_cluster(labels, guard.k):
            break
    yield (last := Unfinished(*metrics, labels, weights, cost - saving))
    return last


def classify(X: Points, metrics: Metrics, previous: Labels) -> tuple[Labels, float]:
    """Each row's likeliest cluster, and how much the moves take off the cost."""
    scores = metrics.scores(X)
    labels = metrics.winners(scores)
    moved = np.flatnonzero(labels != previous)
    return labels, float((scores[previous[moved], moved] - scores[labels[moved], moved]).sum() / 2)


def has_empty_cluster(labels: Labels, k: int) -> bool:
    return not np.bincount(labels, minlength=k).all()
