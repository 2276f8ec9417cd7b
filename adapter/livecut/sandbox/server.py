"""A Neo4j Community server as a child process: on loopback, with a password and the plugin."""

import atexit
import os
import secrets
import shutil
import socket
import subprocess
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Self

from filelock import FileLock, Timeout

from livecut.atomic import atomic_write
from livecut.db.database import Database, connect
from livecut.db.errors import LoginError
from livecut.db.settings import Settings
from livecut.sandbox.build import JAR_NAME, Report, neo4j_classpath, plugin_jar, silent, unsigned
from livecut.sandbox.release import DEFAULT_VERSION, Release
from livecut.sandbox.tools import SandboxError, find_jdk

HOST = "127.0.0.1"
START_SECONDS = 300
STOP_SECONDS = 120
OPENED_PACKAGES = ("java.nio", "java.io", "sun.nio.ch", "java.util.concurrent")
QUICK_START_FLAGS = (
    "-XX:TieredStopAtLevel=1",
    # That flag also shrinks the code cache to 48 MiB, which Neo4j all but fills within minutes.
    "-XX:ReservedCodeCacheSize=240m",
    # Or else loading the classes sets off several full collections.
    "-XX:MetaspaceSize=256m",
    "-XX:+UnlockDiagnosticVMOptions",
    "-XX:-BytecodeVerificationRemote",
)


class Sandbox:
    """A server whose data stays in `folder` from one start to the next.

    Without `port` it takes a free one and keeps it. `config` adds lines to neo4j.conf and
    `plugins` adds jars; both may be changed between starts. `quick` trades peak speed, and Java's
    checks of bytecode and of signed jars, for a shorter start, which suits tests.
    """

    def __init__(
        self,
        folder: str | os.PathLike[str],
        port: int | None = None,
        *,
        version: str = DEFAULT_VERSION,
        java_home: str | os.PathLike[str] | None = None,
        cypher: int | None = None,
        heap: str = "2g",
        config: Mapping[str, str] | None = None,
        plugins: Sequence[Path] = (),
        with_plugin: bool = True,
        quick: bool = False,
        report: Report = silent,
    ) -> None:
        self.folder = Path(folder).absolute()
        self.home = self.folder / "neo4j"
        self.env_file = self.folder / "credentials.env"
        self.log_file = self.folder / "neo4j.log"
        self.port = port or free_port()
        self.release = Release(version)
        self.config = {**self.release.language_settings(cypher), **(config or {})}
        self.plugins = list(plugins)
        self.with_plugin = with_plugin
        self._jdk = find_jdk(self.release.minimum_java, java_home)
        self._flags = [f"-Xmx{heap}", *(QUICK_START_FLAGS if quick else ())]
        self._quick = quick
        self._report = report
        self._lock = FileLock(self.folder / "sandbox.lock", thread_local=False)
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def settings(self) -> Settings:
        return Settings(f"bolt://{HOST}:{self.port}", "neo4j", self._password(), "neo4j")

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> Self:
        """Start the server, and return once it answers queries."""
        if self.running:
            return self
        self._release()
        self._claim_folder()
        try:
            self._launch()
            self._await_start()
            self._set_password()
            lines = (f"{key}={value}\n" for key, value in self.settings.environment().items())
            with atomic_write(self.env_file, mode=0o600) as file:
                file.write("".join(lines).encode())
        except BaseException:
            self.kill()
            raise
        return self

    def stop(self) -> None:
        """Shut down cleanly."""
        try:
            if self._process is not None:
                self._process.terminate()
                self._process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            self._report(f"Neo4j did not stop within {STOP_SECONDS} seconds, so it is killed.")
        finally:
            self.kill()

    def kill(self) -> None:
        """End the server at once, as a crash would."""
        if self._process is not None:
            self._process.kill()
            self._process.wait()
        self._release()

    def restart(self) -> Self:
        self.stop()
        return self.start()

    def wait(self) -> int:
        """Block until the server ends, and return its exit status."""
        return 0 if self._process is None else self._process.wait()

    def _claim_folder(self) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            raise SandboxError(
                f"another sandbox runs in {self.folder}. Stop it, or choose another folder."
            ) from None
        atexit.register(self.stop)

    def _release(self) -> None:
        self._process = None
        if self._lock.is_locked:
            self._lock.release()
            atexit.unregister(self.stop)

    def _password(self) -> str:
        path = self.folder / "password"
        if not path.exists():
            self.folder.mkdir(parents=True, exist_ok=True)
            with atomic_write(path, mode=0o600) as file:
                file.write(secrets.token_hex(16).encode())
        return path.read_text().strip()

    def _launch(self) -> None:
        # Whoever waits for this file must not find that of an earlier run.
        self.env_file.unlink(missing_ok=True)
        if not is_free(self.port):
            raise SandboxError(f"port {self.port} is in use. Choose another with --port.")
        jars = neo4j_classpath(self.release.version, self._report)
        # Neo4j finds procedures in the plugins folder, but extensions on the class path.
        classpath = [*self._install_plugins(), *(map(unsigned, jars) if self._quick else jars)]
        command = [
            str(self._jdk.tool("java")),
            *self._flags,
            "-XX:+UseParallelGC",
            "-XX:+ExitOnOutOfMemoryError",
            "--enable-native-access=ALL-UNNAMED",
            *(f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in OPENED_PACKAGES),
            "-Dfile.encoding=UTF-8",
            self.release.main_class(jars),
            f"--home-dir={self.home}",
            f"--config-dir={self._write_config()}",
            "--console-mode",
        ]
        environment = {**os.environ, "CLASSPATH": os.pathsep.join(map(str, classpath))}
        self._report(f"Starting Neo4j {self.release.version} on Java {self._jdk.version}.")
        with self.log_file.open("wb") as log:
            self._process = subprocess.Popen(
                command, env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log
            )

    def _install_plugins(self) -> list[Path]:
        folder = self.home / "plugins"
        folder.mkdir(parents=True, exist_ok=True)
        jars = [plugin_jar(self._report)] if self.with_plugin else []
        (folder / JAR_NAME).unlink(missing_ok=True)
        for jar in [*jars, *self.plugins]:
            shutil.copy(jar, folder)
        return sorted(folder.glob("*.jar"))

    def _write_config(self) -> Path:
        settings = {
            "server.memory.pagecache.size": "512m",
            "db.tx_log.preallocate": "false",
            "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
            "db.tx_log.rotation.retention_policy": "keep_none",
            **self.config,
            **self.release.private_settings(),
            "server.default_listen_address": HOST,
            "server.bolt.listen_address": f"{HOST}:{self.port}",
            "server.bolt.advertised_address": f"{HOST}:{self.port}",
        }
        folder = self.home / "conf"
        folder.mkdir(exist_ok=True)
        lines = (f"{key}={value}\n" for key, value in settings.items())
        (folder / "neo4j.conf").write_text("".join(lines), encoding="utf-8")
        return folder

    def _await_start(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        # Its own word, and not an open port, which could be another program's.
        while "Started." not in (log := self.log_file.read_text(errors="replace")):
            if not self.running or time.monotonic() > deadline:
                lines = [line for line in log.splitlines() if not line.startswith("\t")]
                raise SandboxError(
                    f"Neo4j did not start. The end of {self.log_file}:\n" + "\n".join(lines[-8:])
                )
            time.sleep(0.1)

    def _set_password(self) -> None:
        settings = self.settings
        try:
            connect(settings).close()
        except LoginError:
            with Database(replace(settings, password="neo4j", database="system")) as system:
                change = "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password"
                system.run(change, password=settings.password)
            connect(settings).close()


def free_port() -> int:
    with socket.create_server((HOST, 0)) as probe:
        return int(probe.getsockname()[1])


def is_free(port: int) -> bool:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return False
    return True
