import pytest
from hypothesis import settings

import fcloc
from helpers import case

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=200)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def refined_cube():
    """Also compiles the solver's kernels, for tests that must not wait for that."""
    return fcloc.bracket(case(), gap=45, time_limit=300)
