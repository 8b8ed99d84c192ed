import os

import hypothesis
import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Tests run side by side; BLAS threads would only fight.
hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client():
    """Flask's test client. An unexpected exception on the server fails the test."""
    from epidash.web.app import create_app

    server = create_app(warm_up=False).server
    server.testing = True
    return server.test_client()
