"""A real Prometheus and a real Alertmanager, which listen and talk on loopback only."""

import json
import socket
import subprocess
from contextlib import suppress
from urllib.parse import urlencode, urlsplit
from urllib.request import ProxyHandler, build_opener

import yaml

from tests.support.neo4j import wait_for
from tests.support.tools import require_tool


class _Server:
    def __init__(self, programs, folder, config, *flags):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            address = f"127.0.0.1:{probe.getsockname()[1]}"
        self.url, self._log = f"http://{address}", folder / f"{programs[0]}.log"
        path = folder / f"{programs[0]}.yaml"
        path.write_text(yaml.safe_dump(config))
        listen = f"--web.listen-address={address}"
        self._command = [require_tool(*programs), f"--config.file={path}", listen, *flags]

    def __enter__(self):
        with self._log.open("ab") as log:
            self._process = subprocess.Popen(self._command, stdout=log, stderr=log)
        try:
            wait_for(self._is_ready)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        self._process.kill()
        self._process.wait()

    def restart(self):
        self.__exit__()
        self.__enter__()

    def get(self, path):
        with build_opener(ProxyHandler({})).open(self.url + path, timeout=30) as response:
            return response.read()

    def _is_ready(self):
        assert self._process.poll() is None, self._log.read_text()
        with suppress(OSError):
            return self.get("/-/ready")


class Alertmanager(_Server):
    """It passes each alert on to `receiver_url` at once. Clustering is off."""

    def __init__(self, folder, receiver_url):
        route = {
            "receiver": "test",
            "group_by": ["..."],
            "group_wait": "0s",
            "group_interval": "1s",
        }
        receiver = {"name": "test", "webhook_configs": [{"url": receiver_url}]}
        super().__init__(
            ("prometheus-alertmanager", "alertmanager"),
            folder,
            {"route": route, "receivers": [receiver]},
            f"--storage.path={folder / 'alertmanager'}",
            "--cluster.listen-address=",
        )

    def active(self):
        """The alerts that fire, by their label `id`."""
        return {alert["labels"]["id"]: alert for alert in json.loads(self.get("/api/v2/alerts"))}


class Prometheus(_Server):
    """It scrapes `target_url` as the job `livecut`, and evaluates `rule_file`."""

    def __init__(self, folder, target_url, rule_file):
        job = {
            "job_name": "livecut",
            "static_configs": [{"targets": [urlsplit(target_url).netloc]}],
        }
        config = {
            "global": {"scrape_interval": "1s", "evaluation_interval": "1s"},
            "rule_files": [str(rule_file)],
            "scrape_configs": [job],
        }
        super().__init__(("prometheus",), folder, config, f"--storage.tsdb.path={folder / 'tsdb'}")

    def query(self, expression):
        """(labels, value) for each series."""
        reply = json.loads(self.get(f"/api/v1/query?{urlencode({'query': expression})}"))
        return [(row["metric"], float(row["value"][1])) for row in reply["data"]["result"]]

    def rules(self):
        groups = json.loads(self.get("/api/v1/rules"))["data"]["groups"]
        return [rule for group in groups for rule in group["rules"]]
