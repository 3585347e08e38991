import os

import pytest
from hypothesis import HealthCheck, settings

# The workers already use every core, and the kernels that tests start inherit this.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

settings.register_profile(
    "course", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("course")


@pytest.fixture
def medicine_run():
    import tutorial_lib as tl

    medicines = tl.datasets.medicines()
    return tl.kmeans(medicines, 2, init=medicines.loc[["A", "B"]])
