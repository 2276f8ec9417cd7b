"""Ask a running livecut service from Python, with or without the plugin."""

from livecut.client.client import Client
from livecut.requests.request import RequestError

__all__ = ["Client", "RequestError"]
