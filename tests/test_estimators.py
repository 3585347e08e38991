import importlib
import sys

import numpy as np
import pytest
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import tutorial_lib as tl
from tutorial_lib.estimators import KMedoids, MahalanobisKMeans

IRIS = tl.datasets.iris()


@parametrize_with_checks([MahalanobisKMeans(), KMedoids()])
def test_scikit_learns_own_checks(estimator, check):
    check(estimator)


def test_mahalanobis_kmeans_in_a_pipeline():
    pipeline = make_pipeline(StandardScaler(), MahalanobisKMeans(3, random_state=0))
    labels = pipeline.fit_predict(IRIS)
    assert tl.accuracy(tl.datasets.iris_species(), labels) >= 145 / 150
    assert (pipeline.predict(IRIS) == labels).all()
    assert pipeline[-1].covariances_.shape == (3, 4, 4)


def test_kmedoids_in_a_pipeline_and_from_distances():
    pipeline = make_pipeline(StandardScaler(), KMedoids(3)).fit(IRIS)
    D = tl.distances(StandardScaler().fit_transform(IRIS))
    precomputed = KMedoids(3, metric="precomputed").fit(D)
    np.testing.assert_array_equal(precomputed.medoid_indices_, pipeline[-1].medoid_indices_)
    np.testing.assert_array_equal(precomputed.predict(D[::7]), pipeline.predict(IRIS[::7]))


def test_without_scikit_learn_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.base", None)
    monkeypatch.delitem(sys.modules, "tutorial_lib.estimators")
    with pytest.raises(ImportError, match="pip install scikit-learn"):
        importlib.import_module("tutorial_lib.estimators")
