"""`gaussian_mixture`: check the arguments, try the starts, keep the best."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .data import Data, as_partition, as_points, cluster_count
from .gaussian_input import checked_covariances, checked_weights
from .gaussians import CovarianceModel, Mixture
from .kmeans_loops import lloyd
from .mixture_loops import MixtureStart, e_step, fit_partition, likeliest, mixture_steps
from .options import one_of, random_generator, real_number, suggests_options, whole_number
from .run import Outcome, Recipe, Run, Steps, finish
from .starts import given_centers, kmeans_plus_plus
from .ties import appearance_order, by_first_appearance
from .units import refuse_far_rows, refuse_overstretched, without_rounding_noise
from .vocabulary import Labels, Matrix, Points, Seed, TableLike, Vector

COVARIANCE_TYPES = ("full", "tied", "diag", "spherical")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MixtureRun(Run):
    """A fitted mixture. The cost is minus the log-likelihood.

    It adds `weights` (k,), `covariances` (k, p, p), `responsibilities` (n, k), `log_likelihood`,
    `n_parameters`, `bic` (lower is better) and `collapsed` (k,). A collapsed component has shrunk on to too
    few rows to have a spread, so the likelihood reflects only the variance floor, and `bic` is infinite.
    """

    weights: Vector
    covariances: Matrix
    responsibilities: Matrix
    log_likelihood: float
    n_parameters: int
    bic: float
    collapsed: np.ndarray
    _mixture: Mixture  # measured from the data's origin, so with every digit

    cost_name = "negative log-likelihood"

    def predict(self, X_new: TableLike) -> Labels:
        """The likeliest component for each new row."""
        return likeliest(self.data.align(X_new), self._mixture)

    def predict_proba(self, X_new: TableLike) -> Matrix:
        """The (m, k) responsibilities for new rows."""
        return e_step(self.data.align(X_new), self._mixture)[0]

    def __repr__(self) -> str:
        fallen = ", ".join(str(cluster + 1) for cluster in np.flatnonzero(self.collapsed))
        text = super().__repr__()
        return f"{text[:-1]}; collapsed: cluster {fallen}>" if fallen else text


@suggests_options
def gaussian_mixture(
    X: TableLike,
    k: int,
    *,
    covariance: str = "full",
    init: str | TableLike = "k-means",
    init_weights: TableLike | None = None,
    init_covariances: TableLike | None = None,
    init_labels: TableLike | None = None,
    n_init: int = 10,
    tol: float = 1e-6,
    max_iter: int = 500,
    random_state: Seed = None,
) -> MixtureRun:
    """Fit a mixture of k Gaussians to the rows of X by the EM algorithm.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame
    k : the number of components
    covariance : "full", "tied" (one for all), "diag" (no correlations) or "spherical"
    init : (k, p) means, or "k-means": k-means on the standardised columns, so that units do not matter
    init_weights : (k,) to go with given means; equal by default
    init_covariances : (k, p, p), or k variances, to go with given means; by default that of all the data
    init_labels : (n,) a starting partition, in place of `init`
    n_init : how many random starts to try; the highest likelihood wins, collapsed fits coming last
    tol : stop when the mean log-likelihood of a row changes by less than this
    max_iter : the most iterations
    random_state : a seed, for the same result every time
    """
    data = without_rounding_noise(as_points(X))
    refuse_far_rows(data)
    k = cluster_count(k, data.values)
    model = CovarianceModel(data.values, one_of("covariance", covariance, COVARIANCE_TYPES))
    n_init, max_iter = whole_number("n_init", n_init), whole_number("max_iter", max_iter)
    tol, rng = real_number("tol", tol, at_least=0), random_generator(random_state)
    attempt = partial(_attempt, data.values, model, tol, max_iter)

    if not isinstance(init, str):
        if init_labels is not None:
            raise ValueError("Give either init or init_labels: a run can have only one start.")
        best = attempt(_given_mixture(data, k, model, init, init_weights, init_covariances), "given")
    elif init_weights is not None or init_covariances is not None:
        raise ValueError("init_weights and init_covariances go with given means. Pass those as init.")
    elif one_of("init", init, ["k-means"]) and init_labels is not None:
        best = attempt(as_partition(init_labels, len(data), k), "partition")
    else:
        partitions = kmeans_partitions(data.values / model.units, k, n_init, rng)
        best = _best_numbered_by_appearance(partitions, attempt)

    last, n_iter, converged = best.outcome
    if covariance in ("full", "tied"):
        refuse_overstretched(data, last.labels)
    if best.has_idle_component:
        raise ValueError(
            f"With k={k}, EM keeps ending with a component that is the likeliest for no row. "
            "Ask for fewer clusters, or try another start or covariance type."
        )
    options = {"k": k, "covariance": covariance, "init": init, "init_weights": init_weights}
    options |= {"init_covariances": init_covariances, "init_labels": init_labels, "n_init": n_init}
    options |= {"tol": tol, "max_iter": max_iter, "random_state": random_state}
    n_parameters = model.parameter_count(k)
    bic = n_parameters * np.log(len(data)) - 2 * last.log_likelihood
    return MixtureRun(
        method="Gaussian mixture",
        labels=last.labels,
        centers=last.centers + data.origin,
        cost=-last.log_likelihood,
        n_iter=n_iter,
        converged=converged,
        steps=Steps(best.replay, data),
        data=data,
        recipe=Recipe(gaussian_mixture, options, ("k-means",), takes_centers=True),
        weights=last.weights,
        covariances=last.covariances,
        responsibilities=last.responsibilities,
        log_likelihood=last.log_likelihood,
        n_parameters=n_parameters,
        bic=float(np.inf if last.collapsed.any() else bic),
        collapsed=last.collapsed,
        _mixture=model.mixture(last.weights, last.centers, last.covariances),
    )


def kmeans_partitions(X: Points, k: int, count: int, rng: np.random.Generator) -> Iterator[Labels]:
    """The different partitions that `count` short runs of k-means reach."""
    seen = set()
    for _ in range(count):
        labels = by_first_appearance(finish(lloyd(X, kmeans_plus_plus(X, k, rng), 20)).last.labels)
        if (key := hash(labels.tobytes())) not in seen:
            seen.add(key)
            yield labels


class _Attempt(NamedTuple):
    start: MixtureStart
    replay: partial
    outcome: Outcome

    @property
    def has_idle_component(self) -> bool:
        return not np.bincount(self.outcome.last.labels, minlength=len(self.start.weights)).all()

    def beats(self, other: "_Attempt") -> bool:
        faults = [(a.has_idle_component, int(a.outcome.last.collapsed.sum())) for a in (self, other)]
        gain = self.outcome.last.log_likelihood - other.outcome.last.log_likelihood
        return faults[0] < faults[1] or (
            faults[0] == faults[1] and gain > 1e-8 * len(self.outcome.last.labels)
        )


def _attempt(
    X: Points, model: CovarianceModel, tol: float, max_iter: int, begin: Mixture | Labels, how: str
) -> _Attempt:
    if isinstance(begin, Mixture):
        mixture, labels = begin, None
    else:
        mixture, labels = fit_partition(X, begin, begin.max() + 1, model), begin
    start = MixtureStart(*mixture.parameters, labels, how)
    replay = partial(mixture_steps, X, start, mixture, model, tol, max_iter)
    return _Attempt(start, replay, finish(replay()))


def _best_numbered_by_appearance(partitions: Iterator[Labels], attempt: partial[_Attempt]) -> _Attempt:
    best = attempt(next(partitions), "k-means")
    for labels in partitions:
        if (candidate := attempt(labels, "k-means")).beats(best):
            best = candidate
    for _ in best.start.weights:  # a tie may fall differently under the new numbers
        order = appearance_order(best.outcome.last.labels)
        if best.has_idle_component or (np.diff(order) > 0).all():
            break
        best = attempt(np.argsort(order)[best.start.labels], "k-means")
    return best


def _given_mixture(
    data: Data, k: int, model: CovarianceModel, means: TableLike, weights: TableLike, covariances: TableLike
) -> Mixture:
    centers = given_centers(means, data, k)
    weights = np.full(k, 1 / k) if weights is None else checked_weights(weights, k, "init_weights")
    if covariances is None:
        return model.mixture(weights, centers, model.overall.repeat(k, axis=0))
    covariances = checked_covariances(covariances, k, len(data.columns), "init_covariances")
    return model.mixture(weights, centers, covariances)
