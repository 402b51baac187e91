"""The tests run against the installed package."""

import contextlib
import io
import os
from pathlib import Path
from unittest import mock

import matplotlib
import pytest

matplotlib.use("agg")


@pytest.fixture(scope="session")
def reference_data():
    if not os.environ.get("PRADKIT_REFERENCE_DATA"):
        pytest.skip("PRADKIT_REFERENCE_DATA is not set")
    return Path(os.environ["PRADKIT_REFERENCE_DATA"])


@pytest.fixture(scope="session")
def plasmapy():
    """On import it asks a server for its data files, which no test needs."""
    import requests

    offline = mock.patch("requests.get", side_effect=requests.ConnectionError)
    with offline, contextlib.redirect_stdout(io.StringIO()):
        import plasmapy.diagnostics.charged_particle_radiography.synthetic_radiography
        import plasmapy.plasma.grids
    return plasmapy
