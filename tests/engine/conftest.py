import pytest

from livecut_core.live import snapshot


@pytest.fixture
def decodes(monkeypatch):
    """Gets an item for each decode."""
    calls, decode = [], snapshot.decode
    monkeypatch.setattr(snapshot, "decode", lambda store: calls.append(1) or decode(store))
    return calls
