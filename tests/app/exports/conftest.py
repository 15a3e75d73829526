import pytest

from app.exports.chromium import find_chromium


@pytest.fixture(scope="session")
def chromium():
    """The browser's path."""
    if (path := find_chromium()) is None:
        pytest.skip("needs Chromium")
    return path
