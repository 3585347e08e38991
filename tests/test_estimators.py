import importlib
import sys

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import parametrize_with_checks

import tutorial_lib as tl
from tutorial_lib.estimators import KMedoids, MahalanobisKMeans

IRIS = tl.datasets.iris()


def expected_failures(estimator):
    precomputed = getattr(estimator, "metric", None) == "precomputed"
    return {"check_clustering": "It passes points, whatever the pairwise tag says."} if precomputed else {}


@parametrize_with_checks(
    [MahalanobisKMeans(), KMedoids(), KMedoids(metric="precomputed")],
    expected_failed_checks=expected_failures,
)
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


@pytest.mark.parametrize("kind", [MahalanobisKMeans, KMedoids])
def test_the_run_keeps_a_dataframes_names(kind):
    table = IRIS.rename(index=lambda row: f"flower {row}")
    fitted = kind(3, random_state=0).fit(table)
    assert fitted.run_.data.columns == tuple(IRIS.columns)
    assert fitted.run_.data.row_name(7) == "flower 7"
    np.testing.assert_array_equal(fitted.predict(table), fitted.labels_)


def test_mahalanobis_scores_agree_with_scipy():
    X, new = IRIS.to_numpy()[::2], IRIS.to_numpy()[1::2]
    fitted = MahalanobisKMeans(3, random_state=0).fit(X)
    parts = zip(fitted.weights_, fitted.cluster_centers_, fitted.covariances_, strict=True)
    logs = [np.log(w) + multivariate_normal(mean, S).logpdf(new) for w, mean, S in parts]
    assert fitted.score(new) == pytest.approx(np.max(logs, axis=0).mean())
    fitted = MahalanobisKMeans(3, method="mk1", random_state=0).fit(X)
    parts = zip(fitted.cluster_centers_, fitted.covariances_, strict=True)
    lengths = [cdist(new, [mean], "mahalanobis", VI=np.linalg.inv(S)) for mean, S in parts]
    assert fitted.score(new) == pytest.approx(-np.min(lengths, axis=0).mean())


def test_kmedoids_scores_agree_with_scipy_and_cross_validate_from_distances():
    X = IRIS.to_numpy()
    fitted = KMedoids(3).fit(X[::2])
    assert fitted.score(X[1::2]) == pytest.approx(-cdist(X[1::2], fitted.cluster_centers_).min(axis=1).sum())
    from_distances = cross_val_score(KMedoids(3, metric="precomputed"), cdist(X, X))
    np.testing.assert_allclose(from_distances, cross_val_score(KMedoids(3), X))


def test_without_scikit_learn_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.base", None)
    monkeypatch.delitem(sys.modules, "tutorial_lib.estimators")
    with pytest.raises(ImportError, match="pip install scikit-learn"):
        importlib.import_module("tutorial_lib.estimators")
