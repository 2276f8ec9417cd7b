"""docs/tutorial.md, typed into shells as it is written.

LIVECUT_TEST_BIN names the folder of another `livecut` to try, such as one from a wheel.
"""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.neo4j import wait_for

PAGE = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text("utf-8")
BLOCK = re.compile(r"(?:`([\w.]+)`:\n\n)?^```(\w*)\n(.*?)^```", re.M | re.DOTALL)
STEP = re.compile(r"^\$ (.*\n(?:> .*\n)*)((?:[^$].*\n)*)", re.M)
STAYING = ("livecut sandbox", "livecut run")
PATIENCE_SECONDS = 400


class Terminal:
    def __init__(self, folder, name):
        programs = os.environ.get("LIVECUT_TEST_BIN") or Path(sys.executable).parent
        environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")}
        environment["PATH"] = f"{programs}{os.pathsep}{os.environ['PATH']}"
        self._screen = folder / f"{name}.screen"
        with self._screen.open("wb") as screen:
            self._shell = subprocess.Popen(
                ["bash"],
                cwd=folder,
                env=environment,
                stdin=subprocess.PIPE,
                stdout=screen,
                stderr=screen,
                start_new_session=True,
            )

    def text(self):
        """Without the remarks on compiling, which only a first run makes."""
        return re.sub(r"livecut: compiling.*\n", "", self._screen.read_text("utf-8"))

    def type(self, command):
        self._shell.stdin.write(command.encode())
        self._shell.stdin.flush()

    def run(self, command):
        start = len(self.text())
        self.type(f'{command}echo "[status $?]"\n')
        ended = re.compile(r"(.*)\[status (\d+)\]\n", re.DOTALL)
        output, status = wait_for(
            lambda: ended.match(self.text(), start), PATIENCE_SECONDS
        ).groups()
        assert status == "0", output
        return output

    def wait_to_show(self, expected):
        def is_over():
            return shows(self.text(), f"…\n{expected}…\n") or self._shell.poll() is not None

        wait_for(is_over, PATIENCE_SECONDS)
        assert self._shell.poll() is None, self.text()

    def interrupt(self):
        self._shell.send_signal(signal.SIGINT)
        return self._shell.wait(120)

    def close(self):
        print(self.text())
        if self._shell.poll() is None:
            os.killpg(self._shell.pid, signal.SIGTERM)
        self._shell.communicate(timeout=120)


def shows(output, expected):
    """A line of just … stands for any lines, and … within a line for any text."""
    pattern = "".join(
        r"(?:.*\n)*?"
        if line == "…"
        else " +".join(".*".join(map(re.escape, word.split("…"))) for word in line.split()) + "\n"
        for line in expected.splitlines()
    )
    return re.fullmatch(pattern, output) is not None


def test_other_output_does_not_pass():
    assert shows("a  1\nb\nc 2\n", "a 1\n…\nc …\n")
    assert not any(shows(output, "a 1\n…\nc …\n") for output in ("a 10\nc 2\n", "a 1\n", ""))


@pytest.mark.neo4j
def test_the_tutorial_runs_as_written(tmp_path, request):
    def terminal(name):
        request.addfinalizer((opened := Terminal(tmp_path, name)).close)
        return opened

    third, staying, commands = terminal("third"), [], 0
    for name, language, body in BLOCK.findall(PAGE):
        if language == "csv":
            (tmp_path / name).write_text(body)
        elif language == "log":
            staying[-1].wait_to_show(body)
        for typed, expected in STEP.findall(body) if language == "console" else ():
            command, commands = typed.replace("\n> ", "\n"), commands + 1
            if command.startswith(STAYING):
                staying.append(terminal(command.split()[1]))
                staying[-1].type(f"exec {command}")
                staying[-1].wait_to_show(expected)
            else:
                assert shows(output := third.run(command), expected), f"{command}{output}"
    assert commands == PAGE.count("\n$ ")
    assert [one.interrupt() for one in reversed(staying)] == [0, 0]
