"""The monitoring flags of `livecut run`. Importing this loads nothing heavy."""

import argparse

LOOPBACK = "127.0.0.1"
USUAL_PORT = 9747
"""The one that the demo, the image and the systemd unit use."""
WEBHOOK_VARIABLE = "LIVECUT_WEBHOOK"
WEBHOOK_FORMATS = ("json", "slack", "alertmanager")


def add_monitoring_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("monitoring")
    group.add_argument(
        "--http-port",
        type=port_number,
        metavar="PORT",
        help="serve the page, /metrics, health checks and the JSON API; 0 takes any free port",
    )
    group.add_argument(
        "--http-host",
        default=LOOPBACK,
        metavar="ADDRESS",
        help=f"where to listen; there is no login, so the default is {LOOPBACK}",
    )
    group.add_argument(
        "--webhook",
        metavar="URL",
        help=f"post alerts here; put a URL that holds a secret in {WEBHOOK_VARIABLE} instead",
    )
    group.add_argument(
        "--webhook-format",
        choices=WEBHOOK_FORMATS,
        default=WEBHOOK_FORMATS[0],
        help="livecut's own JSON, a Slack incoming webhook, or Alertmanager's API (default: json)",
    )


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) >= 2**16:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)
