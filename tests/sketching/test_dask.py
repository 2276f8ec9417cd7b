import os
import signal

import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from livecut.cli.main import main
from tests.sketching.sites import assert_same, sketch, write_site
from tests.support.small_graphs import joined_blocks


@pytest.fixture(scope="module")
def client():
    local = {"dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", **local) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def files(folder, *texts):
    folder.mkdir()
    for number, text in enumerate(texts):
        (folder / f"{number}.csv").write_text(text, "utf-8")
    return folder


def assert_as_in_one_process(client, folder, *options):
    alone = sketch(folder.parent / "alone", folder)
    options = (*options, "--scheduler", client.scheduler.address)
    assert_same(alone, sketch(folder.parent / "shared", folder, *options))


def test_the_result_is_the_same_when_a_worker_is_killed(client, tmp_path):
    marker = tmp_path / "killed"

    class DieOnce(WorkerPlugin):
        """Kills the first worker that starts on a sum, and so holds finished partitions."""

        def transition(self, key, start, finish, **_):
            if finish == "executing" and str(key).lstrip("_").startswith("add"):
                try:
                    marker.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    graph, folder = joined_blocks(0, [300, 300], [3], density=0.9), files(tmp_path / "parts")
    for part in range(5):
        write_site(folder / f"{part}.csv", graph, slice(part * 17_000, (part + 1) * 17_000))
    write_site(folder / "5.csv", graph, slice(17_000))  # the same edges as the first file
    client.register_plugin(DieOnce(), name="die-once")
    assert_as_in_one_process(client, folder)
    assert marker.exists()


@pytest.mark.parametrize(
    ("texts", "one_worker"),
    [
        (["op,id,source,target\n+,1,a,b\n+,2,b,c\n", "op,id,source,target\n-,1,a,b\n"], False),
        (["op,source,target\n+,a,b\n+,b,c\n", "op,source,target\n-,a,b\n"], True),
        (["source,target\n1,2\n", "source,target\n2.0,3.0\n"], True),
    ],
    ids=["delete by id", "delete by ends", "7 and 7.0"],
)
def test_files_that_depend_on_each_other(client, tmp_path, capsys, texts, one_worker):
    assert_as_in_one_process(client, files(tmp_path / "parts", *texts), "--shard")
    assert ("one worker reads them all" in capsys.readouterr().err) == one_worker


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ("source,target,weight\nb,c,-1\n", "1.csv, line 2"),
        ("op,id,source,target\n-,9,a,b\n", "1.csv, line 2"),
        (None, "a worker cannot see"),
    ],
)
def test_a_fault_on_a_worker_reaches_the_user(client, tmp_path, capsys, second, message):
    folder = files(tmp_path / "parts", "source,target\na,b\n", *filter(None, [second]))
    paths, out = [str(folder / "0.csv"), str(folder / "1.csv")], tmp_path / "out"
    assert main(["sketch", *paths, "--scheduler", client.scheduler.address, "--out", str(out)]) == 1
    assert message in capsys.readouterr().err and not out.exists()


def test_analysis_commands_answer_alike_from_files_workers_and_saved_sketches(client, tmp_path):
    graph, folder = joined_blocks(1, [150, 150], [3], density=0.9), files(tmp_path / "parts")
    for part in range(3):
        write_site(folder / f"{part}.csv", graph, slice(part, None, 3))
    on_workers = [folder, "--scheduler", client.scheduler.address]
    outputs, out = set(), tmp_path / "out.csv"
    for inputs in ([folder], on_workers, [sketch(tmp_path / "saved", folder)]):
        assert main(["sparsify", *map(str, inputs), "--epsilon", "1", "--out", str(out)]) == 0
        outputs.add(out.read_text("utf-8"))
    assert len(outputs) == 1 and 300 < outputs.pop().count("\n") < len(graph) / 2
