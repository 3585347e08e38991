"""Fuzzy c-means: every point belongs to every cluster, by degrees."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.spatial.distance import pdist

from .centers import nearest_center, squared_distances
from .data import as_points, cluster_count, warn
from .kmeans_loops import Start, refill_empty
from .options import random_generator, real_number, suggests_options, whole_number
from .restarts import Attempt, best_of, starts_from
from .run import Recipe, Run, Step, Steps, finish
from .starts import STARTS
from .ties import column_winners
from .vocabulary import Labels, Matrix, Points, Seed, TableLike

MERGED = 1e-3  # two clusters whose memberships never differ by more than this are one


@dataclass(frozen=True, eq=False)
class Fuzzy(Step):
    centers: Points
    memberships: Matrix  # (n, k); each row sums to 1


@dataclass(frozen=True, eq=False)
class Share(Fuzzy):
    """Every point has shared itself among the centres. `change` is the most that any share moved."""

    labels: Labels  # the cluster with each point's largest share
    cost: float
    change: float  # infinite the first time

    is_iteration = True


class WeightedUpdate(Fuzzy):
    """Every centre has moved to the mean of all points, weighted by membership to the power m."""


class FuzzyLimit(Share):
    """`max_iter` was reached, and the points have shared themselves among the last centres."""

    is_iteration = False
    is_unfinished = True


def fuzzy_loop(X: Points, centers: Points, m: float, tol: float, max_iter: int) -> Iterator[Step]:
    """Share points among centres, move centres to weighted means, until the shares settle."""
    previous = None
    for _ in range(max_iter):
        shares = shares_of(X, centers, m)
        change = largest_change(shares.memberships, previous)
        yield Share(centers, shares.memberships, shares.labels, shares.cost, change)
        if change <= tol:
            return
        centers = shares.weights @ X
        yield WeightedUpdate(centers, shares.memberships)
        previous = shares.memberships
    shares = shares_of(X, centers, m)
    change = largest_change(shares.memberships, previous)
    yield FuzzyLimit(centers, shares.memberships, shares.labels, shares.cost, change)


class Shares(NamedTuple):
    memberships: Matrix  # (n, k)
    weights: Matrix  # (k, n): memberships to the power m, scaled so that each centre's sum to 1
    labels: Labels
    cost: float


def shares_of(X: Points, centers: Points, m: float) -> Shares:
    """Memberships in proportion to distance to the power -2 / (m - 1).

    They are found as logarithms, since that power overflows for m near 1 and the weights vanish for
    large m. A point on a centre belongs to that centre alone.
    """
    squared = squared_distances(centers, X)
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = np.where(squared > 0, np.log(squared.min(axis=0) / squared) / (m - 1), 0.0)
    memberships = np.exp(logs)
    totals = memberships.sum(axis=0)
    log_weights = m * (logs - np.log(totals))
    heaviest = log_weights.max(axis=1, keepdims=True, initial=np.finfo(float).min)
    weights = np.exp(log_weights - heaviest)
    cost = float(np.exp(heaviest[:, 0]) @ np.einsum("kn,kn->k", weights, squared))
    weights /= weights.sum(axis=1, keepdims=True)
    return Shares((memberships / totals).T, weights, column_winners(squared), cost)


def largest_change(memberships: Matrix, previous: Matrix | None) -> float:
    return np.inf if previous is None else float(np.abs(memberships - previous).max())


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FuzzyRun(Run):
    """`memberships` is (n, k), and `labels` picks the largest in each row.

    The cost sums membership to the power `m` times squared distance, over all points and centres.
    """

    memberships: Matrix
    m: float
    _centers: Points  # measured from the data's origin, so with every digit

    def predict(self, X_new: TableLike) -> Labels:
        """The cluster in which each new row has its largest membership."""
        return nearest_center(self.data.align(X_new), self._centers)


@suggests_options
def fuzzy_cmeans(
    X: TableLike,
    k: int,
    *,
    m: float = 2.0,
    init: str | TableLike = "k-means++",
    n_init: int = 10,
    tol: float = 1e-6,
    max_iter: int = 1000,
    random_state: Seed = None,
) -> FuzzyRun:
    """Share each row of X among k clusters, with the larger shares going to the nearer centres.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame
    k : the number of clusters
    m : the fuzzifier, above 1; near 1 gives k-means, and a large one gives equal shares
    init : (k, p) centres, or the name of any start that `kmeans` takes
    n_init : how many random starts to try; the lowest cost wins
    tol : stop when no membership changes by more than this
    max_iter : the most passes through the data
    random_state : a seed, for the same result every time
    """
    data = as_points(X)
    k = cluster_count(k, data.values)
    m, tol = real_number("m", m, above=1), real_number("tol", tol, at_least=0)
    n_init, max_iter = whole_number("n_init", n_init), whole_number("max_iter", max_iter)
    attempt = partial(_attempt, data.values, m, tol, max_iter)
    best = best_of(starts_from(data, k, init, None, n_init, random_generator(random_state)), attempt)
    last, n_iter, converged = best.outcome
    _check_clusters(last, m, converged)

    options = {"k": k, "m": m, "init": init, "n_init": n_init}
    options |= {"tol": tol, "max_iter": max_iter, "random_state": random_state}
    return FuzzyRun(
        method="Fuzzy c-means",
        labels=last.labels,
        centers=last.centers + data.origin,
        cost=last.cost,
        n_iter=n_iter,
        converged=converged,
        steps=Steps(partial(_steps, data.values, best.start, m, tol, max_iter), data),
        data=data,
        recipe=Recipe(fuzzy_cmeans, options, tuple(STARTS), takes_centers=True),
        memberships=last.memberships,
        m=m,
        _centers=last.centers,
    )


def _steps(X: Points, start: Start, m: float, tol: float, max_iter: int) -> Iterator[Step]:
    yield start
    centers = start.centers
    if len(np.unique(centers, axis=0)) < len(centers):  # twins would move as one for ever
        centers, _ = yield from refill_empty(X, centers, nearest_center(X, centers))
    yield from fuzzy_loop(X, centers, m, tol, max_iter)


def _attempt(X: Points, m: float, tol: float, max_iter: int, start: Start) -> Attempt:
    """A fit that leaves a cluster with no row of its own never wins."""
    outcome = finish(_steps(X, start, m, tol, max_iter))
    is_full = np.bincount(outcome.last.labels, minlength=len(start.centers)).all()
    return Attempt(start, outcome, outcome.last.cost if is_full else np.inf)


def _check_clusters(last: Share, m: float, converged: bool) -> None:
    k, advice = len(last.centers), "Use an m nearer to 1, or fewer clusters."
    if not np.bincount(last.labels, minlength=k).all():
        remedy = advice if converged else "Raise max_iter, or try another start."
        raise ValueError(f"With m={m:g}, one of the {k} clusters is no row's first choice. {remedy}")
    if k > 1 and pdist(last.memberships.T, "chebyshev").min() < MERGED:
        warn(f"With m={m:g}, two clusters have nearly equal memberships, so the labels say little. {advice}")
