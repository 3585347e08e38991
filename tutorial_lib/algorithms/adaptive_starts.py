"""The adaptive method's careful starts, and its direction-weighted first assignment."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import correlate, label, maximum_filter
from scipy.special import i0e

from .adaptive import adaptive
from .centers import row_blocks, squared_distances
from .ellipses import cluster_scatters, euclidean_partition
from .kmeans_loops import Partition, Start, refill_empty
from .run import Step
from .scaling import principal_axes
from .ties import TIE, column_winners, first_minimum, is_lower
from .vocabulary import Labels, Matrix, Points, Rows, Vector

FINEST_GRID = 100


@dataclass(frozen=True, eq=False)
class Seeds(Step):
    """The first k distinct rows are the seeds so far."""

    centers: Points
    rows: Rows


@dataclass(frozen=True, eq=False)
class Challenge(Seeds):
    """`row` was tested against the seeds. If it passed, it has taken the place of the row `replaced`."""

    row: int
    replaced: int | None
    test: int  # 1: it lies beyond the gap of the closest two seeds; 2: it is better spaced than its nearest
    distance: float  # test 1: to its nearest seed; test 2: to its second-nearest
    to_beat: float  # test 1: between the closest two; test 2: from its nearest seed to the next seed

    @property
    def is_routine(self) -> bool:
        return self.replaced is None


@dataclass(frozen=True, eq=False)
class Grid(Step):
    """The rows have been counted on a grid over their first two principal components."""

    scores: Points  # (n, 2); the second is 0 for data on a line
    edges: tuple[Vector, Vector]  # of the cells, along each component
    counts: Matrix  # [cell along the first, cell along the second]
    density: Matrix  # the counts, smoothed over neighbouring cells


@dataclass(frozen=True, eq=False)
class Modes(Grid):
    """The k highest peaks have been picked, with the rows around each."""

    peaks: np.ndarray  # (k, 2) cells
    labels: Labels  # -1 for a row that is near no peak


class Tentative(Partition):
    """The means of a partial partition, in which -1 marks a row that is not yet placed."""


@dataclass(frozen=True, eq=False)
class WeightedAssign(Partition):
    """Every row has joined the centre with the least distance / (1 + weight)."""

    distances: Matrix  # (n, k), Euclidean
    direction_weights: Matrix  # (n, k)


def replacement_seeds(X: Points, seeds: Rows) -> Generator[Step, None, Points]:
    """Let each later row take a seed's place whenever that spreads the seeds farther apart."""
    yield Seeds(X[seeds], seeds)
    for row in range(seeds.max() + 1, len(X)) if len(seeds) > 1 else ():
        loser, test, distance, to_beat = challenge(X[row], X[seeds])
        replaced = None
        if is_lower(to_beat, distance):
            replaced = int(seeds[loser])
            seeds = np.where(seeds == replaced, row, seeds)
        yield Challenge(X[seeds], seeds, row, replaced, test, distance, to_beat)
    return X[seeds]


def challenge(point: Vector, seeds: Points) -> tuple[int, int, float, float]:
    """The seed at risk, the test that decides, and the distance that must exceed the other."""
    to_seeds = np.sqrt(squared_distances(point[None], seeds)[0])
    between = np.sqrt(squared_distances(seeds, seeds))
    np.fill_diagonal(between, np.inf)
    pair = divmod(first_minimum(between.ravel()), len(seeds))
    if is_lower(between[pair], to_seeds.min()):
        return pair[first_minimum(to_seeds[list(pair)])], 1, float(to_seeds.min()), float(between[pair])
    nearest = first_minimum(to_seeds)
    return nearest, 2, float(np.delete(to_seeds, nearest).min()), float(between[nearest].min())


def grid_modes(X: Points, numbers: Labels) -> Generator[Step, None, Points]:
    """Count the rows on a grid, find its k highest peaks, and start from the rows around them.

    This is our own version of a search that the paper only sketches.
    """
    scores, k = first_two_components(X), len(numbers)
    cells, edges, counts, density = count_on_grid(scores, grid_size(scores, k))
    yield Grid(scores, edges, counts, density)
    peaks = highest_peaks(density, counts, k)[np.argsort(numbers)]
    labels = around_peaks(cells, peaks, density)
    yield Modes(scores, edges, counts, density, peaks, labels)
    return (yield from tentative_centers(X, labels))


def grid_size(scores: Points, k: int) -> int:
    """The coarsest grid whose k peaks each gather a quarter of a fair share; failing that, the nearest to it.

    Without that demand, two stray rows in a corner would pass for a mode.
    """
    best, support = 0, 0
    for size in range(3, FINEST_GRID + 1):
        cells, _, counts, density = count_on_grid(scores, size)
        if len(peaks := highest_peaks(density, counts, k)) == k:
            least = np.bincount(around_peaks(cells, peaks, density) + 1, minlength=k + 1)[1:].min()
            if least > support:
                best, support = size, least
            if support >= len(scores) / (4 * k):
                break
    if not best:
        raise ValueError(f"The data shows fewer than {k} modes. Use init='replacement', or a lower k.")
    return best


def first_two_components(X: Points) -> Points:
    axes, variances = principal_axes(X)
    scores = (X - X.mean(axis=0)) @ axes[:, :2] * (variances[:2] > TIE * variances[0])
    return np.pad(scores, ((0, 0), (0, 2 - scores.shape[1])))


def count_on_grid(scores: Points, size: int) -> tuple[np.ndarray, tuple[Vector, Vector], Matrix, Matrix]:
    low, width = scores.min(axis=0), np.ptp(scores, axis=0)
    width = np.where(width > 0, width, 1.0)
    cells = ((scores - low) / width * size + 1e-7).astype(np.intp).clip(max=size - 1)
    counts = np.bincount(cells @ [size, 1], minlength=size**2).reshape(size, size).astype(np.float64)
    first, second = np.linspace(low, low + width, size + 1).T
    return (
        cells,
        (first, second),
        counts,
        correlate(counts, np.outer([1, 2, 1], [1, 2, 1]) / 16, mode="constant"),
    )


def highest_peaks(density: Matrix, counts: Matrix, k: int) -> np.ndarray:
    """Up to k occupied cells that no occupied neighbour exceeds, highest first. A plateau counts once."""
    height = np.where(counts > 0, density, 0)
    plateaus, _ = label((height == maximum_filter(height, 3)) & (height > 0), np.ones((3, 3)))
    numbers, firsts = np.unique(plateaus, return_index=True)
    firsts = firsts[numbers > 0]
    highest = firsts[np.argsort(-height.ravel()[firsts], kind="stable")[:k]]
    return np.column_stack(np.unravel_index(highest, height.shape))


def around_peaks(cells: np.ndarray, peaks: np.ndarray, density: Matrix) -> Labels:
    """A row belongs to a peak if its cell touches that peak alone and is at least half as dense."""
    touching = np.abs(cells - peaks[:, None]).max(axis=2) <= 1
    high = density[*cells.T] >= density[*peaks.T][:, None] / 2
    belongs = touching & high & (touching.sum(axis=0) == 1)
    return np.where(belongs.any(axis=0), belongs.argmax(axis=0), -1)


def tentative_centers(X: Points, labels: Labels) -> Generator[Step, None, Points]:
    _, centers, _ = cluster_scatters(X, labels, labels.max() + 1)
    yield Tentative(centers, labels)
    return centers


def weighted_partition(
    X: Points,
    start: Start,
    concentration: float,
) -> Generator[Step, None, Labels]:
    """Assign by Euclidean distance, shortened along the directions in which the rows lie thick."""
    yield start
    distances = np.sqrt(squared_distances(start.centers, X))
    weights = np.array([direction_weights(X - center, concentration) for center in start.centers])
    labels = column_winners(distances / (1 + weights))
    yield WeightedAssign(start.centers, labels, distances.T, weights.T)
    _, labels = yield from refill_empty(X, start.centers, labels)
    return labels


def direction_weights(offsets: Points, concentration: float) -> Vector:
    """For each row, how closely the other rows no farther from the centre point the same way.

    A row at angle t counts by the density proportional to exp(concentration * cos 2t) on a half circle.
    The paper leaves the scale open. We take the mean, as a sum would favour far centres for being far.
    """
    lengths = np.linalg.norm(offsets, axis=1)
    off_center = lengths > TIE * lengths.max()
    directions = offsets / np.where(off_center, lengths, np.inf)[:, None]
    weights = np.empty(len(offsets))
    for rows in row_blocks(len(offsets), len(offsets)):
        inside = off_center & (lengths <= lengths[rows, None] * (1 + TIE))
        np.fill_diagonal(inside[:, rows], False)
        cosines = directions[rows] @ directions.T
        kernel = np.exp(2 * concentration * (cosines**2 - 1)) / (np.pi * i0e(concentration))
        weights[rows] = (kernel * (inside & (cosines > TIE))).sum(axis=1) / np.maximum(inside.sum(axis=1), 1)
    return weights


def adaptive_steps(
    X: Points, how: str, given: np.ndarray, concentration: float | None, max_iter: int
) -> Iterator[Step]:
    """Find the start, assign every row once by Euclidean distance, then let the clusters adapt."""
    if how == "replacement":
        start = Start((yield from replacement_seeds(X, given)), None, how)
    elif how == "modes":
        start = Start((yield from grid_modes(X, given)), None, how)
    elif how == "tentative":
        start = Start((yield from tentative_centers(X, given)), None, how)
    elif how == "partition":
        start = Start(cluster_scatters(X, given, given.max() + 1)[1], given, how)
    else:
        start = Start(given, None, how)
    if concentration is None:
        labels = yield from euclidean_partition(X, start)
    else:
        labels = yield from weighted_partition(X, start, concentration)
    yield from adaptive(X, labels, max_iter)
