"""Nelson's MK-Means1, and the loop that MK-Means2 shares with it."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np

from .centers import squared_errors
from .ellipses import (
    Cycle,
    Ellipses,
    Estimate,
    History,
    Metrics,
    OutOfIterations,
    Reassign,
    Span,
    cluster_scatters,
    euclidean_partition,
)
from .kmeans_loops import Start
from .run import Step
from .vocabulary import Labels, Points

# How the best restart is chosen, and what the run calls that figure.
CRITERIA = {
    "euclidean": "sum of distances",
    "mahalanobis": "sum of Mahalanobis distances",
    "sum-of-squares": "sum of squares",
}


@dataclass(frozen=True, eq=False)
class Absorb(Ellipses):
    """Clusters too small or too flat to have a covariance are gone, and the others will take their rows.

    `kept` and `lost` are in the numbering before this step. Cluster j is now what was `kept[j]`, and the
    rows of the lost clusters are labelled -1.
    """

    kept: Labels
    lost: Labels
    lost_sizes: Labels


class NoClusterLeftError(ValueError):
    """Every cluster of a start was too small or too flat."""


def mk_means1(X: Points, start: Start, span: Span, max_iter: int) -> Iterator[Step]:
    """Form the first clusters by Euclidean distance, then go on by Mahalanobis distance."""
    labels = yield from euclidean_partition(X, start)
    yield from mk_means(X, labels, len(start.centers), span, max_iter)


def mk_means(X: Points, labels: Labels, k: int, span: Span, max_iter: int) -> Iterator[Step]:
    """Estimate each cluster's ellipse, move each row to the nearest, until no row moves."""
    history = History(labels)
    for _ in range(max_iter):
        metrics = yield from estimate(X, labels, k, span)
        labels, k = metrics.nearest(X), len(metrics.centers)
        yield Reassign(*metrics, labels)
        if period := history.period(labels):
            break
    metrics, labels = yield from drop_empty(metrics, labels)
    if period != 1:
        yield Cycle(*metrics, labels, period) if period else OutOfIterations(*metrics, labels)


def estimate(X: Points, labels: Labels, k: int, span: Span) -> Generator[Step, None, Metrics]:
    """Each cluster's mean and covariance. As in the thesis, a singular one is dropped."""
    sizes, centers, scatters = cluster_scatters(X, labels, k)
    covariances = scatters / np.maximum(sizes - 1, 1)[:, None, None]
    whiteners, singular = span.whiteners(covariances)
    metrics = Metrics(centers, covariances, whiteners, np.zeros(k))
    if singular.any():
        step = _without(singular, metrics, labels)
        yield step
        metrics, labels = step.metrics, step.labels
    yield Estimate(*metrics, labels)
    return metrics


def drop_empty(metrics: Metrics, labels: Labels) -> Generator[Step, None, tuple[Metrics, Labels]]:
    """A run that is cut short may end just as a cluster empties."""
    empty = np.bincount(labels, minlength=len(metrics.centers)) == 0
    if not empty.any():
        return metrics, labels
    step = _without(empty, metrics, labels)
    yield step
    return step.metrics, step.labels


def _without(gone: np.ndarray, metrics: Metrics, labels: Labels) -> Absorb:
    kept, lost = np.flatnonzero(~gone), np.flatnonzero(gone)
    if not len(kept):
        raise NoClusterLeftError(
            "Every cluster was too small or too flat to have a covariance: each needs more distinct rows "
            "than the data has columns. Ask for fewer clusters, or use method='likelihood'."
        )
    numbers = np.full(len(gone) + 1, -1)  # the extra entry keeps -1 as it is
    numbers[kept] = np.arange(len(kept))
    sizes = np.bincount(labels + 1, minlength=len(gone) + 1)[1:]
    centers, covariances, whiteners, surcharges = (part[kept] for part in metrics)
    return Absorb(centers, covariances, whiteners, surcharges, numbers[labels], kept, lost, sizes[lost])


def criterion_value(X: Points, end: Ellipses, criterion: str) -> float:
    """Squared Mahalanobis distances are not on offer: they sum to (n - k) p for every partition."""
    if criterion == "mahalanobis":
        return float(np.sqrt(end.metrics.scores(X)[end.labels, np.arange(len(X))]).sum())
    squared = squared_errors(X, end.centers, end.labels)
    return float((squared if criterion == "sum-of-squares" else np.sqrt(squared)).sum())
