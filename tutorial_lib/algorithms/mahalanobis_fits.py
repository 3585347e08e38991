"""The restarts of each Mahalanobis method: try the starts, keep the best, number its clusters."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from .adaptive_starts import adaptive_steps
from .centers import cluster_means, within_sum_of_squares
from .classification_em import Guard, classification_em, has_empty_cluster
from .ellipses import Span, cluster_scatters, euclidean_partition
from .kmeans_loops import Start
from .mixture import kmeans_partitions
from .mk_means import Absorb, NoClusterLeftError, criterion_value, mk_means1
from .restarts import FEW_ROWS, is_in_order, numberings, reordered_start
from .run import Step, finish
from .split_merge import HEAT_ITERATIONS, MANY_ROWS, is_cheaper, split_and_merge
from .stretching import Ground, mk_means2
from .ties import appearance_order, first_minimum, is_lower
from .units import column_units
from .vocabulary import Labels, Points

# The guard's imaginary rows: the first that leaves no cluster too small. The last is nearly k-means.
PRIOR_ROWS = (4.0, 16.0, 64.0, 256.0, 1e3, 1e4, 1e6, 1e8)
# On large data, how many of the starts run on to the end after their heat.
FINALISTS = 2


class Fit(NamedTuple):
    """One finished run."""

    replay: partial
    last: Any
    n_iter: int
    converged: bool
    order: Labels  # the start's clusters: the survivors by first appearance, then the lost, latest first


def run_to_end(replay: partial) -> Fit:
    n_iter, unfinished, absorptions = 0, False, []
    for step in replay():
        n_iter += step.is_iteration
        unfinished |= step.is_unfinished
        if isinstance(step, Absorb):
            absorptions.append(step)
    order = appearance_order(step.labels)
    for absorption in reversed(absorptions):
        order = np.concatenate([absorption.kept[order], absorption.lost])
    return Fit(replay, step, n_iter, not unfinished, order)


def numbered_by_appearance(fit: Fit, reordered: Callable[[partial, Labels], partial]) -> Fit:
    """Reorder the start and run it again, since a tie may fall differently under the new numbers.

    Lost clusters get the last numbers, so no survivor changes colour when one goes.
    """
    first = fit
    for _ in fit.order:
        if is_in_order(fit.order) or len(fit.order) < len(first.order):
            break
        fit = run_to_end(reordered(fit.replay, fit.order))
    tries = numberings(len(first.order)) if len(fit.last.labels) <= FEW_ROWS else ()
    fits = chain([fit], (run_to_end(reordered(first.replay, order)) for order in tries))
    return next((each for each in fits if np.array_equal(each.order, np.arange(len(first.order)))), first)


def fit_adaptive(X: Points, how: str, given: np.ndarray, concentration: float | None, max_iter: int) -> Fit:
    def reordered(replay: partial, order: Labels) -> partial:
        given = replay.args[2]
        return _with(replay, 2, given[order] if how == "replacement" else np.argsort(order)[given])

    fit = run_to_end(partial(adaptive_steps, X, how, given, concentration, max_iter))
    fault = _adaptive_fault(X, fit)
    if how in ("replacement", "modes") and len(fit.order) == len(fit.last.centers):
        renumbered = numbered_by_appearance(fit, reordered)
        if not _adaptive_fault(X, renumbered):
            return renumbered
    if fault:
        raise ValueError(fault)
    return fit


def _adaptive_fault(X: Points, fit: Fit) -> str:
    if has_empty_cluster(fit.last.labels, len(fit.last.centers)):
        return (
            "The adaptive method stopped without settling, and left a cluster with no rows. "
            "Raise max_iter, try another start, or use method='likelihood'."
        )
    if (fit.last.metrics.nearest(X) != fit.last.labels).any():  # a cluster's last row may not leave
        return (
            "The adaptive method ended with two centres at the same place. "
            "Ask for fewer clusters, try another start, or use method='likelihood'."
        )
    return ""


def fit_mk1(X: Points, starts: Iterable[Start], criterion: str, max_iter: int) -> Fit:
    span = Span(X)
    best = _least(X, (partial(mk_means1, X, start, span, max_iter) for start in starts), criterion)
    if best.replay.args[1].how in ("given", "partition"):
        return best
    return numbered_by_appearance(best, _with_start_reordered)


def fit_mk2(ground: Ground, k: int, n_init: int, criterion: str, max_iter: int, rng: Generator) -> Fit:
    def reordered(replay: partial, order: Labels) -> partial:
        never_grown = np.arange(len(order), k)
        return _with(replay, 2, np.argsort(np.concatenate([order, never_grown]))[replay.args[2]])

    replays = (partial(mk_means2, ground, rng.random(k), np.arange(k), max_iter) for _ in range(n_init))
    return numbered_by_appearance(_least(ground.X, replays, criterion), reordered)


def kmeans_starts(X: Points, k: int, n_init: int, rng: Generator) -> list[Start]:
    """Partitions by k-means: on standardised columns, and a third of them with correlations removed too."""
    span = Span(X)
    whitened = X @ span.whiteners(np.atleast_2d(np.cov(X.T, bias=True)))[0].T
    on_whitened = n_init // 3 if span.rank > 1 and len(np.unique(whitened.round(4), axis=0)) >= k else 0
    partitions = [
        *kmeans_partitions(X / span.units, k, n_init - on_whitened, rng),
        *kmeans_partitions(whitened, k, on_whitened, rng),
    ]
    distinct = {labels.tobytes(): labels for labels in partitions}.values()
    return [Start(cluster_means(X, labels, k), labels, "k-means") for labels in distinct]


def fit_likelihood(X: Points, starts: list[Start], split_merge: bool, max_iter: int) -> Fit:
    k = len(starts[0].centers)
    pilot = pilot_partition(X, k)
    typical = cluster_scatters(X, pilot, k)[2].sum(axis=0) / max(len(X) - k, 1)
    is_sound = partial(_is_sound, k, *_size_rule(pilot, Span(X).rank))
    fallback = None
    for prior_rows in PRIOR_ROWS:
        guard = Guard(X, k, typical, prior_rows)
        finalists = _finalists(X, starts, guard, is_sound, max_iter)
        fits = [run_to_end(partial(likelihood_steps, X, start, guard, None, max_iter)) for start in finalists]
        fallback = fallback or _cheapest(fit for fit in fits if len(fit.order) == k)
        if best := _cheapest(fit for fit in fits if is_sound(fit.last.labels)):
            break
    if not (best := best or fallback):
        raise ValueError(f"Every start lost one of its {k} clusters. Ask for fewer, or try another start.")
    if split_merge and best.converged:
        best = run_to_end(_with(best.replay, 3, is_sound))
    return numbered_by_appearance(best, _with_start_reordered) if starts[0].how == "k-means" else best


def likelihood_steps(
    X: Points, start: Start, guard: Guard, is_sound: Callable[[Labels], bool] | None, max_iter: int
) -> Iterator[Step]:
    """Classification EM from a first partition, then split-and-merge."""
    labels = yield from euclidean_partition(X, start)
    best = yield from classification_em(X, labels, guard, max_iter)
    if is_sound is not None:
        yield from split_and_merge(X, best, guard, is_sound, max_iter)


def _finalists(
    X: Points, starts: list[Start], guard: Guard, is_sound: Callable[[Labels], bool], max_iter: int
) -> list[Start]:
    """The starts worth finishing. On large data a border can creep for hundreds of iterations."""
    if len(X) <= MANY_ROWS or len(starts) <= FINALISTS or max_iter <= HEAT_ITERATIONS:
        return starts
    ends = (finish(likelihood_steps(X, start, guard, None, HEAT_ITERATIONS)).last for start in starts)
    unsound, costs = np.array([(not is_sound(end.labels), end.cost) for end in ends]).T
    order = np.lexsort(((costs - costs.min()).round(3), unsound))  # rounded, so that ties ignore the units
    return [starts[place] for place in np.sort(order[:FINALISTS])]


def pilot_partition(X: Points, k: int) -> Labels:
    """A k-means partition that sets the guard. Its own seed is fixed, so that all runs share one cost."""
    scores = X / column_units(X)
    partitions = list(kmeans_partitions(scores, k, 3, np.random.default_rng(0)))
    costs = [within_sum_of_squares(scores, cluster_means(scores, labels, k), labels) for labels in partitions]
    return partitions[first_minimum(np.array(costs))]


def _size_rule(pilot: Labels, rank: int) -> tuple[float, int]:
    """The size below which a cluster is suspect, and how many such even k-means finds (outliers, say)."""
    sizes = np.bincount(pilot)
    least = min(max(2 * (rank + 1), sizes.mean() / 20), sizes.mean() / 2)
    return least, int((sizes < least).sum())


def _is_sound(k: int, least: float, allowed: int, labels: Labels) -> bool:
    sizes = np.bincount(labels, minlength=k)
    return bool(sizes.all() and (sizes < least).sum() <= allowed)


def _cheapest(fits: Iterable[Fit]) -> Fit | None:
    best = None
    for fit in fits:
        if best is None or is_cheaper(fit.last, best.last):
            best = fit
    return best


def _least(X: Points, replays: Iterable[partial], criterion: str) -> Fit:
    best, least = None, np.inf
    for replay in replays:
        try:
            fit = run_to_end(replay)
        except NoClusterLeftError as error:
            failure = str(error)
            continue
        if is_lower(value := criterion_value(X, fit.last, criterion), least):
            best, least = fit, value
    if best is None:
        raise NoClusterLeftError(failure)
    return best


def _with(replay: partial, position: int, value: Any) -> partial:
    return partial(replay.func, *replay.args[:position], value, *replay.args[position + 1 :])


def _with_start_reordered(replay: partial, order: Labels) -> partial:
    return _with(replay, 1, reordered_start(replay.args[1], order))
