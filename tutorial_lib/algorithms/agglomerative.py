"""Agglomerative clustering: from n single rows up to one cluster."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from .distances import Dissimilarity, Metric
from .options import one_of, suggests_options
from .run import Recipe, Step, Steps
from .ties import TIE
from .tree import Tree, linkage_matrix, tree_distances
from .vocabulary import Labels, Matrix, Rows, TableLike, Vector

TABLE_LIMIT = 30  # a step carries the table of distances once this few clusters remain


class ClusterTable(NamedTuple):
    """The distances between the clusters of one moment. A cluster is named by its lowest row."""

    clusters: Rows
    distances: Matrix


@dataclass(frozen=True, eq=False)
class Singletons(Step):
    """Every row is a cluster of its own."""

    labels: Labels
    table: ClusterTable | None

    positions = ()


@dataclass(frozen=True, eq=False)
class Merge(Step):
    """Cluster `second` has joined cluster `first`. The i-th merge is row i of the linkage matrix."""

    labels: Labels  # each row's cluster, named by its lowest row
    first: int
    second: int
    height: float
    before: ClusterTable | None
    table: ClusterTable | None

    positions = ()

    @property
    def is_routine(self) -> bool:
        """What matters in a large tree is its top."""
        return self.table is None


# From every cluster's distance to a and to b, the distance between those two, their sizes
# and all sizes, a linkage gives every cluster's distance to their union.
Linkage: TypeAlias = Callable[[Vector, Vector, float, float, float, Vector], Vector]


def agglomerate(D: Matrix, linkage: Linkage) -> Iterator[Step]:
    """Start with every row alone, and merge the two closest clusters until one is left."""
    clusters = Clusters(D)
    labels, table = np.arange(len(D)), clusters.table()
    yield Singletons(labels, table)
    for _ in range(len(D) - 1):
        first, second, height = clusters.closest_pair()
        clusters.merge(first, second, linkage)
        labels = np.where(labels == second, first, labels)
        before, table = table, clusters.table()
        yield Merge(labels, first, second, height, before, table)


def single(to_a: Vector, to_b: Vector, ab: float, n_a: float, n_b: float, n: Vector) -> Vector:
    """The distance between the two nearest members."""
    return np.minimum(to_a, to_b)


def complete(to_a: Vector, to_b: Vector, ab: float, n_a: float, n_b: float, n: Vector) -> Vector:
    """The distance between the two farthest members."""
    return np.maximum(to_a, to_b)


def average(to_a: Vector, to_b: Vector, ab: float, n_a: float, n_b: float, n: Vector) -> Vector:
    """The mean distance over all pairs of members."""
    return n_a / (n_a + n_b) * to_a + n_b / (n_a + n_b) * to_b


def ward(to_a: Vector, to_b: Vector, ab: float, n_a: float, n_b: float, n: Vector) -> Vector:
    """The square root of twice what merging would add to the sum of squares."""
    squared = ((n_a + n) * to_a**2 + (n_b + n) * to_b**2 - n * ab**2) / (n_a + n_b + n)
    return np.sqrt(np.maximum(squared, 0))


LINKAGES: dict[str, Linkage] = {"single": single, "complete": complete, "average": average, "ward": ward}


class Clusters:
    """The shrinking table of distances, which finds its closest pair without reading all of itself.

    A merged cluster is never nearer to a third than the nearer of its parts was. So the least entry once
    seen in a row remains a floor for that row, and only a row with the lowest floor is read again.
    """

    def __init__(self, D: Matrix) -> None:
        self.D = D.copy()
        self.count = len(D)
        self.sizes = np.ones(len(D))
        self.gone = np.zeros(len(D))  # infinite for a cluster that has joined another
        self.floors = np.array([D[row, row + 1 :].min(initial=np.inf) for row in range(len(D))])

    def closest_pair(self) -> tuple[int, int, float]:
        """The two clusters and their distance. A tie goes to the lowest first, then the lowest second."""
        floors = self.floors
        while True:
            tied = floors[floors.argmin()] * (1 + TIE)
            first = int((floors <= tied).argmax())
            later = self.D[first, first + 1 :] + self.gone[first + 1 :]
            floors[first] = later[later.argmin()]
            if floors[first] <= tied:
                place = int((later <= tied).argmax())
                return first, first + 1 + place, float(later[place])

    def merge(self, first: int, second: int, linkage: Linkage) -> None:
        D, sizes = self.D, self.sizes
        merged = linkage(D[first], D[second], D[first, second], sizes[first], sizes[second], sizes)
        merged[first] = 0
        D[first] = D[:, first] = merged
        sizes[first] += sizes[second]
        self.gone[second] = self.floors[second] = np.inf
        self.count -= 1

    def table(self) -> ClusterTable | None:
        if self.count > TABLE_LIMIT:
            return None
        names = np.flatnonzero(self.gone == 0)
        return ClusterTable(names, self.D[np.ix_(names, names)])


@suggests_options
def agglomerative(X: TableLike, *, linkage: str = "average", metric: Metric = "euclidean") -> Tree:
    """Build a tree by merging the two closest clusters, again and again.

    Parameters
    ----------
    X : (n, p) array, list or DataFrame; a list of strings; or (n, n) dissimilarities. At most 10,000 rows.
    linkage : how far apart two clusters are: "single", "complete", "average" or "ward" (R's "ward.D2")
    metric : any that `distances` takes, a function of two rows, or "precomputed"
    """
    linkage = one_of("linkage", linkage, LINKAGES)
    measure = Dissimilarity(X, metric)
    if linkage == "ward" and metric not in ("euclidean", "mahalanobis", "precomputed"):
        raise ValueError(
            "Ward's linkage measures sums of squares, so it needs Euclidean distances. "
            "Use metric='euclidean', or linkage='average' with your metric."
        )
    replay = partial(_steps, measure, linkage)
    joins = [(step.first, step.second, step.height) for step in replay() if isinstance(step, Merge)]
    return Tree(
        method="Ward's linkage" if linkage == "ward" else f"{linkage.capitalize()} linkage",
        linkage_matrix=linkage_matrix(joins),
        steps=Steps(replay, measure.data),
        data=measure.data,
        measure=measure,
        recipe=Recipe(agglomerative, {"linkage": linkage, "metric": metric}),
    )


def _steps(measure: Dissimilarity, linkage: str) -> Iterator[Step]:
    yield from agglomerate(tree_distances(measure), LINKAGES[linkage])
