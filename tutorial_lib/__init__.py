"""The companion library of the course Clustering, Step by Step.

Every name loads when first used, so importing this package costs next to nothing.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

_HOMES = {
    "distances": "algorithms.distances",
    "standardize": "algorithms.scaling",
    "whiten": "algorithms.scaling",
    "classical_scaling": "algorithms.classical_scaling",
    "dummy_code": "tables.dummies",
    "kmeans": "algorithms.kmeans",
    "kmedians": "algorithms.kmedians",
    "kmedoids": "algorithms.kmedoids",
    "gaussian_mixture": "algorithms.mixture",
    "mahalanobis_kmeans": "algorithms.mahalanobis",
    "fuzzy_cmeans": "algorithms.fuzzy",
    "qt_clustering": "algorithms.qt",
    "agglomerative": "algorithms.agglomerative",
    "divisive": "algorithms.divisive",
    "sums_of_squares": "evaluation.sums_of_squares",
    "accuracy": "evaluation.agreement",
    "confusion": "evaluation.agreement",
    "silhouette": "evaluation.silhouette",
    "gap_statistic": "evaluation.gap",
    "choose_k": "evaluation.choose_k",
    "stability": "evaluation.stability",
    "overlap": "simulation.overlap",
    "simulate_mixture": "simulation.mixtures",
    "read_table": "tables.reader",
    "read_dissimilarities": "tables.dissimilarities",
    "plot": "views.plot",
    "axes": "views.plot",
    "stepper": "views.stepper",
    "sweep": "views.stepper",
    "worked": "views.worked",
    "source": "views.source",
    "export": "views.export",
    "explore": "explorer.widget",
    "check": "practice.check",
    "problem": "practice.problems",
}
_MODULES = {"datasets": "tables.datasets", "study": "simulation.study"}

__all__ = [*_HOMES, *_MODULES]


def __getattr__(name: str) -> _Any:
    if name in _HOMES:
        return getattr(_import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in _MODULES:
        return _import_module(f"{__name__}.{_MODULES[name]}")
    if name == "__version__":
        return _import_module("importlib.metadata").version("clustering-step-by-step")
    from difflib import get_close_matches

    hint = "".join(f" Did you mean {close!r}?" for close in get_close_matches(name, __all__, n=1))
    raise AttributeError(f"tutorial_lib has no {name!r}.{hint}")


def __dir__() -> list[str]:
    return sorted(__all__)
