import pytest

from dafnet.synthesis.materials import Materials


@pytest.fixture(scope="session")
def materials():
    return Materials()
