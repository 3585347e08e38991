"""Try several starts and keep the best, for the methods that begin from k centres."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice, permutations
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from .centers import cluster_means
from .data import Data, as_partition
from .kmeans_loops import Start
from .options import one_of
from .run import Outcome
from .starts import FIXED_STARTS, STARTS, given_centers, random_labels
from .ties import appearance_order, is_lower
from .vocabulary import Labels, TableLike

USERS_OWN = ("given", "partition")  # cluster j descends from start j, so these are never renumbered
FEW_ROWS, MOST_NUMBERINGS = 40, 24  # bounds on the search for a numbering that ties do not upset


class Attempt(NamedTuple):
    """One start, run to its end. An infinite cost marks a fit that is of no use."""

    start: Start
    outcome: Outcome
    cost: float


def starts_from(
    data: Data, k: int, init: TableLike, init_labels: TableLike, n_init: int, rng: Generator
) -> Iterator[Start]:
    """The starts that the user's options ask for."""
    X = data.values
    if init_labels is not None:
        if not (isinstance(init, str) and init == "k-means++"):
            raise ValueError("Give either init or init_labels: a run can have only one start.")
        labels = as_partition(init_labels, len(X), k)
        yield Start(cluster_means(X, labels, k), labels, "partition")
    elif not isinstance(init, str):
        yield Start(given_centers(init, data, k), None, "given")
    else:
        name = one_of("init", "forgy" if init == "random" else init, STARTS)
        for _ in range(1 if name in FIXED_STARTS else n_init):
            if name == "random-partition":
                labels = random_labels(len(X), k, rng)
                yield Start(cluster_means(X, labels, k), labels, name)
            else:
                yield Start(STARTS[name](X, k, rng), None, name)


def best_of(starts: Iterator[Start], attempt: Callable[[Start], Attempt]) -> Attempt:
    """The attempt with the lowest cost, numbered by first appearance unless the start is the user's own.

    Ties go to the lowest number, so renumbering a start can change where it leads. On a few rows that can
    matter, and other numberings are searched. If a tie upsets every one, the tie rule comes first.
    """
    best = attempt(next(starts))
    tried = [best.start]
    for candidate in map(attempt, starts):
        tried.append(candidate.start)
        if is_lower(candidate.cost, best.cost):
            best = candidate
    if best.start.how in USERS_OWN or best.cost == np.inf:
        return best
    fit = _renumbered(best, attempt)
    is_spoilt = not _is_numbered(fit) or is_lower(best.cost, fit.cost)
    if is_spoilt and len(best.outcome.last.labels) <= FEW_ROWS:
        others = (
            reordered_start(start, order) for order in numberings(len(best.start.centers)) for start in tried
        )
        for candidate in map(attempt, islice(others, 2 * MOST_NUMBERINGS)):
            candidate = _renumbered(candidate, attempt)
            if _is_numbered(candidate) and (not _is_numbered(fit) or is_lower(candidate.cost, fit.cost)):
                fit = candidate
            if _is_numbered(fit) and not is_lower(best.cost, fit.cost):
                break
    return fit if _is_numbered(fit) else best


def numberings(k: int) -> Iterator[Labels]:
    """Orders in which k clusters could be taken: all of them, up to k = 4."""
    return map(np.array, islice(permutations(range(k)), MOST_NUMBERINGS))


def reordered_start(start: Start, order: Labels) -> Start:
    """The same start, in which cluster j is what was `order[j]`."""
    labels = None if start.labels is None else np.argsort(order)[start.labels]
    return replace(start, centers=start.centers[order], labels=labels)


def is_in_order(labels: Labels) -> bool:
    return bool((np.diff(appearance_order(labels)) > 0).all())


def _is_numbered(fit: Attempt) -> bool:
    return fit.cost < np.inf and is_in_order(fit.outcome.last.labels)


def _renumbered(fit: Attempt, attempt: Callable[[Start], Attempt]) -> Attempt:
    """Reorder the start and run it again, more than once if a tie falls differently under the new numbers."""
    for _ in range(len(fit.start.centers) + 1):
        if fit.cost == np.inf or is_in_order(fit.outcome.last.labels):
            break
        fit = attempt(reordered_start(fit.start, appearance_order(fit.outcome.last.labels)))
    return fit
