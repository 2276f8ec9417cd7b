import json

import pytest

from livecut.monitoring import messages
from livecut.monitoring.delivery import formats
from livecut.monitoring.delivery import webhook as module
from livecut.monitoring.delivery.webhook import Webhook
from livecut.monitoring.options import WEBHOOK_FORMATS
from livecut.monitoring.rules import Rule
from livecut.monitoring.storage.journal import Journal
from livecut.monitoring.storage.store import Store
from livecut_core.errors import InputError
from tests.support.neo4j import wait_for
from tests.support.prometheus import Alertmanager
from tests.support.webhook import Receiver

MARKUP = "<!channel> & <http://example.invalid|*click*>\n@here"


def fired(id_, rule=Rule.STALE, graph="g", **more):
    return messages.firing(str(id_), graph, rule, 3.0, 1_700_000_000, "It is so.", **more)


def incident(id_, name):
    node = {"elementId": "4:x:1", "name": name}
    link = {"elementId": "5:x:1", "change": "down", "source": node, "target": node}
    cause = {"known": True, "relationships": [link], "nodes": [], "user": name}
    cause |= {"relationshipCount": 1, "nodeCount": 0}
    return fired(id_, Rule.CUT_OFF, name, nodeCount=3, impact=2.5, nodes=[node], cause=cause)


def post(url, *news, form="json", pauses=(0.01,) * 4):
    journal = Journal(Store())
    webhook = Webhook(url, journal, form, pauses)
    journal.record([one if isinstance(one, dict) else fired(one) for one in news])
    webhook.start()
    webhook.stop(grace_seconds=60)
    assert journal.unsent_count() == 0
    return webhook


def ids(receiver):
    return "".join(event["id"] for event in receiver.events)


def test_failures_are_retried_in_order():
    with Receiver(503, None, 429) as receiver:
        webhook = post(receiver.url, 1, 2)
    assert ids(receiver) == "12"
    assert webhook.outcomes == {"delivered": 2, "retried": 3, "dropped": 0}


def test_a_receiver_that_asks_for_a_pause_gets_it(caplog):
    with Receiver(429, headers={"Retry-After": "1"}) as receiver:
        post(receiver.url, 1)
    assert "it answered 429); trying again in 1 s" in caplog.text


@pytest.mark.parametrize("statuses", [(404,), (302,), (500,) * 5])
def test_a_lost_alert_is_reported_and_does_not_block_the_next(statuses, caplog):
    with Receiver(*statuses) as receiver:
        webhook = post(receiver.url, 1, 2)
    assert ids(receiver) == "2"
    assert webhook.outcomes["dropped"] == 1
    assert f"gave up posting alert 1 to the webhook: it answered {statuses[0]}" in caplog.text


def test_a_message_that_json_cannot_hold_does_not_block_the_next(caplog):
    with Receiver() as receiver:
        post(receiver.url, fired(1, value=float("nan")), 2)
    assert ids(receiver) == "2" and "gave up posting alert 1" in caplog.text


def test_credentials_go_in_a_header_and_not_in_the_log(caplog):
    with Receiver(500) as receiver:
        post(receiver.url.replace("//", "//ann:s%40cret@") + "?token=hush", 1)
    assert receiver.attempts[-1][0]["Authorization"] == "Basic YW5uOnNAY3JldA=="
    assert "trying again" in caplog.text
    assert "cret" not in caplog.text and "hush" not in caplog.text


def test_the_queue_of_a_failing_receiver_is_bounded(monkeypatch, caplog):
    monkeypatch.setattr(module, "CAPACITY", 3)
    with Receiver(503) as receiver:
        webhook = post(receiver.url, *range(5))
    assert (ids(receiver), webhook.outcomes["dropped"]) == ("234", 2)
    assert "gave up posting alert 1 to the webhook: over 3 alerts are waiting" in caplog.text


@pytest.mark.parametrize(
    "url", ["localhost/x", "file:///x", "http://", "http://localhost:x/", "http://localhost/a b"]
)
def test_a_bad_url_is_refused_at_once(url):
    with pytest.raises(InputError, match="http:// or https://"):
        Webhook(url, Journal(Store()))


def test_the_flag_offers_every_format_and_every_rule_has_a_name_in_alertmanager():
    assert tuple(formats.FORMATS) == WEBHOOK_FORMATS
    names = {formats.alertmanager(fired(1, rule))[0]["labels"]["alertname"] for rule in Rule}
    assert len(names) == len(Rule)


def test_names_with_markup_stay_text_in_slack():
    with Receiver() as receiver:
        post(receiver.url, incident(1, MARKUP), form="slack")
    body = json.loads(receiver.attempts[0][1])
    name = "'&lt;!channel&gt; &amp; &lt;http://example.invalid|*click*&gt;\\n@here'"
    assert body["text"].splitlines() == [
        f"[FIRING] cutOff in graph {name}: It is so.",
        f"Nodes: {name} and 2 more.",
        f"Cause: link {name}-{name} went down (user {name}).",
        "Id: 1",
    ]
    assert (body["mrkdwn"], body["link_names"], body["parse"]) == (False, False, "none")


def test_a_real_alertmanager_is_kept_told_of_what_fires(tmp_path, monkeypatch):
    monkeypatch.setattr(formats, "REPEAT_SECONDS", 0.2)
    monkeypatch.setattr(formats, "EXPIRY_SECONDS", 3600)
    journal, first, second = Journal(Store()), incident(1, MARKUP), incident(2, MARKUP)
    with Receiver() as paged, Alertmanager(tmp_path, paged.url) as manager:

        def notified(status):
            alerts = [alert for event in paged.events for alert in event["alerts"]]
            return {alert["labels"]["id"] for alert in alerts if alert["status"] == status}

        webhook = Webhook(manager.url, journal, "alertmanager", (0.1,) * 600)
        webhook.start()
        journal.record([first, second, fired(3, Rule.WATCH, watch="north", value=1.0)])
        wait_for(lambda: notified("firing") == {"1", "2", "3"})
        alert = manager.active()["1"]
        assert alert["labels"] == {
            "alertname": "LivecutNodesCutOff",
            "severity": "critical",
            "graph": MARKUP,
            "rule": "cutOff",
            "id": "1",
        }
        assert (alert["annotations"]["impact"], alert["startsAt"]) == ("2.5", first["since"])
        assert manager.active()["3"]["labels"]["watch"] == "north"
        wait_for(lambda: manager.active()["1"]["endsAt"] > alert["endsAt"])

        journal.record([messages.resolved(first, "It is over.")])
        wait_for(lambda: notified("resolved"))
        assert (notified("resolved"), set(manager.active())) == ({"1"}, {"2", "3"})

        # Alertmanager keeps no alerts across a restart.
        manager.restart()
        wait_for(lambda: set(manager.active()) == {"2", "3"})
        webhook.stop()
    assert (webhook.outcomes["delivered"], webhook.outcomes["dropped"]) == (4, 0)
