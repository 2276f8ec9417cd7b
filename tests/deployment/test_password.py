"""docker/neo4j-password.sh, with the admin tool from Neo4j's jars."""

import hashlib
import os
import subprocess
from pathlib import Path

from livecut.sandbox.build import neo4j_classpath
from livecut.sandbox.release import DEFAULT_VERSION
from livecut.sandbox.tools import find_jdk

SCRIPT = Path(__file__).parents[2] / "docker/neo4j-password.sh"
PASSWORD = '-a "b" \\n #c $d/@e'

# As an ordinary user, since only the image has su-exec.
ENTRY_POINT = """
id() { echo 7474; }
neo4j-admin() {
    echo "arguments: $*"
    "$JAVA" -XX:TieredStopAtLevel=1 org.neo4j.cli.AdminTool "$@"
}
. "$0"
env
"""


def test_the_password_is_set_without_showing_on_a_command_line(tmp_path):
    (tmp_path / "neo4j.conf").touch()
    environment = {
        "PATH": os.environ["PATH"],
        "JAVA": str(find_jdk().tool("java")),
        "CLASSPATH": os.pathsep.join(map(str, neo4j_classpath(DEFAULT_VERSION))),
        "INITIAL_PASSWORD": PASSWORD,
        **dict.fromkeys(("NEO4J_HOME", "NEO4J_CONF", "TMPDIR"), str(tmp_path)),
    }
    command = ["bash", "-euc", ENTRY_POINT, SCRIPT]
    output = subprocess.check_output(command, env=environment, text=True)
    assert "arguments: dbms set-initial-password @" in output and "#c" not in output
    assert not list(tmp_path.glob("tmp.*"))
    _, stored, salt, rounds = (tmp_path / "data/dbms/auth.ini").read_text().split(":")[1].split(",")
    digest = bytes.fromhex(salt) + PASSWORD.encode()
    for _ in range(int(rounds)):
        digest = hashlib.sha256(digest).digest()
    assert digest == bytes.fromhex(stored)
