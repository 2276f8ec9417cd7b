import pytest

from livecut.monitoring import webhook as module
from livecut.monitoring.webhook import Webhook
from livecut_core.errors import InputError
from tests.support.monitoring import Receiver


def post(url, *ids, pauses=(0.01,) * 4):
    webhook = Webhook(url, pauses)
    webhook.start()
    for one in ids:
        webhook.send({"id": one})
    webhook.stop(grace_seconds=60)
    return webhook


def test_failures_are_retried_in_order():
    with Receiver(503, None, 429) as receiver:
        webhook = post(receiver.url, 1, 2)
    assert receiver.events == [{"id": 1}, {"id": 2}]
    assert webhook.outcomes == {"delivered": 2, "retried": 3, "dropped": 0}


@pytest.mark.parametrize("statuses", [(404,), (302,), (500,) * 5])
def test_a_lost_alert_is_reported_and_does_not_block_the_next(statuses, caplog):
    with Receiver(*statuses) as receiver:
        webhook = post(receiver.url, 1, 2)
    assert receiver.events == [{"id": 2}]
    assert webhook.outcomes["dropped"] == 1
    assert f"gave up posting alert 1 to the webhook: it answered {statuses[0]}" in caplog.text


def test_credentials_go_in_a_header_and_not_in_the_log(caplog):
    with Receiver(500) as receiver:
        post(receiver.url.replace("//", "//ann:s%40cret@") + "?token=hush", 1)
    assert receiver.attempts[-1][0]["Authorization"] == "Basic YW5uOnNAY3JldA=="
    assert "trying again" in caplog.text
    assert "cret" not in caplog.text and "hush" not in caplog.text


def test_the_queue_is_bounded(monkeypatch):
    monkeypatch.setattr(module, "CAPACITY", 3)
    with Receiver() as receiver:
        webhook = Webhook(receiver.url)
    for one in range(5):
        webhook.send({"id": one})
    assert [message["id"] for message in webhook.pending()] == [2, 3, 4]
    assert webhook.outcomes["dropped"] == 2


@pytest.mark.parametrize(
    "url", ["localhost/x", "file:///x", "http://", "http://localhost:x/", "http://localhost/a b"]
)
def test_a_bad_url_is_refused_at_once(url):
    with pytest.raises(InputError, match="http:// or https://"):
        Webhook(url)
