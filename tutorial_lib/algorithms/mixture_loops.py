"""The EM loop, and the steps that it yields."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .centers import squared_errors
from .gaussians import (
    CovarianceModel,
    Mixture,
    indicators,
    log_weighted_densities,
    normalize_logs,
    weighted_moments,
)
from .run import Step
from .ties import column_winners, first_maximum
from .vocabulary import Labels, Matrix, Points, Vector


@dataclass(frozen=True, eq=False)
class MixtureStep(Step):
    weights: Vector  # (k,)
    centers: Points  # (k, p)
    covariances: Matrix  # (k, p, p), whatever their type
    collapsed: np.ndarray  # (k,): whether only the variance floor holds the component open


@dataclass(frozen=True, eq=False)
class MixtureStart(MixtureStep):
    labels: Labels | None  # the partition that gave these parameters, if one did
    how: str  # "k-means", "partition" or "given"


@dataclass(frozen=True, eq=False)
class Shared(MixtureStep):
    responsibilities: Matrix  # (n, k)

    @cached_property
    def labels(self) -> Labels:
        """Each row's likeliest component."""
        return column_winners(-self.responsibilities.T)


class MStep(Shared):
    """Every component has been fitted to its shares of the rows."""


@dataclass(frozen=True, eq=False)
class EStep(Shared):
    """Every row has been shared among the components."""

    log_likelihood: float

    is_iteration = True


class MixtureLimit(EStep):
    """`max_iter` was reached, and the rows have been shared among the last components."""

    is_iteration = False
    is_unfinished = True


@dataclass(frozen=True, eq=False)
class Revive(MixtureStep):
    """A component that was likeliest for no row starts again, from `row` and the rows near it."""

    labels: Labels
    cluster: int
    row: int


def em(
    X: Points, mixture: Mixture, model: CovarianceModel, tol: float, max_iter: int
) -> Generator[Step, None, Mixture]:
    """Share the rows among the components, refit each to its share, until nothing is gained."""
    previous = -np.inf
    for _ in range(max_iter):
        responsibilities, log_likelihood = e_step(X, mixture)
        yield EStep(*mixture.parameters, responsibilities, log_likelihood)
        if abs(log_likelihood - previous) < tol * len(X):
            return mixture
        mixture = m_step(X, responsibilities, model)
        yield MStep(*mixture.parameters, responsibilities)
        previous = log_likelihood
    yield MixtureLimit(*mixture.parameters, *e_step(X, mixture))
    return mixture


def e_step(X: Points, mixture: Mixture) -> tuple[Matrix, float]:
    """By Bayes' rule, the chance that each row came from each component; and the log-likelihood."""
    shares, log_densities = normalize_logs(log_weighted_densities(X, mixture))
    return shares.T, float(log_densities.sum())


def m_step(X: Points, responsibilities: Matrix, model: CovarianceModel) -> Mixture:
    """Each component's weight, mean and covariance, counting every row by its responsibility."""
    sizes, centers, covariances = weighted_moments(X, responsibilities.T)
    return model.mixture(sizes / len(X), centers, covariances)


def fit_partition(X: Points, labels: Labels, k: int, model: CovarianceModel) -> Mixture:
    return m_step(X, indicators(labels, k).T, model)


def likeliest(X: Points, mixture: Mixture) -> Labels:
    return column_winners(-e_step(X, mixture)[0].T)


def mixture_steps(
    X: Points,
    start: MixtureStart,
    mixture: Mixture,
    model: CovarianceModel,
    tol: float,
    max_iter: int,
) -> Iterator[Step]:
    """EM from a start. If it ends with a component that owns no row, revive that one and go on."""
    yield start
    k = len(mixture.weights)
    mixture = yield from em(X, mixture, model, tol, max_iter)
    for _ in range(2):
        labels = likeliest(X, mixture)
        idle = np.flatnonzero(np.bincount(labels, minlength=k) == 0)
        if not len(idle):
            return
        for cluster in idle.tolist():
            labels, row = break_away(X / model.units, labels, cluster)
            # A sliver of every row keeps the other idle components defined until their turn.
            sliver = np.bincount(labels, minlength=k) == 0
            mixture = m_step(X, indicators(labels, k).T + 1e-100 * sliver, model)
            yield Revive(*mixture.parameters, labels, cluster, row)
        mixture = yield from em(X, mixture, model, tol, max_iter)


def break_away(X: Points, labels: Labels, cluster: int) -> tuple[Labels, int]:
    """Give an empty cluster the row farthest from its own mean, and those of its fellows nearer to it."""
    shares = indicators(labels, labels.max() + 1)
    means = shares @ X / np.maximum(shares.sum(axis=1, keepdims=True), 1)
    errors = squared_errors(X, means, labels)
    row = first_maximum(errors)
    leaving = (labels == labels[row]) & (((X - X[row]) ** 2).sum(axis=1) < errors * (1 - 1e-9))
    return np.where(leaving, cluster, labels), row
