"""Whatever strikes a save or a batch, nothing stored is lost or half written."""

import errno
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import replace
from itertools import count

import pytest

from tests.project.surveys import survey
from tui_sesame.errors import SesameError
from tui_sesame.formats import atomic
from tui_sesame.project.file.guard import GuardedProject
from tui_sesame.project.file.storage import load_project, save_project
from tui_sesame.project.model import Project

PROGRAM = [sys.executable, "-m", "tui_sesame"]
# The program, which sends itself a signal just before its n-th renaming of a file.
STRUCK_PROGRAM = """
import itertools, os, signal, sys
from tui_sesame.cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
signal_number, fatal = int(sys.argv.pop(1)), int(sys.argv.pop(1))
rename, calls = os.replace, itertools.count(1)
def struck(*paths):
    if next(calls) == fatal:
        signal.raise_signal(signal_number)
    rename(*paths)
os.replace = struck
main()
"""
RENAMES_PER_SITE = 4  # The stamp, then the three files that were made aside.


def struck(signal_number, rename, *arguments):
    command = [sys.executable, "-c", STRUCK_PROGRAM, int(signal_number), rename, *arguments]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    if signal_number == signal.SIGKILL:
        assert done.returncode == -signal.SIGKILL
    else:
        assert (done.returncode, "Traceback" in done.stderr) == (130, False)
        assert "run it again" in done.stderr


def outputs(folder):
    """Less the logs, which give the time of the run."""
    files = (path for path in (folder / "results").iterdir() if path.suffix in (".hv", ".csv"))
    return {path.name: path.read_bytes() for path in files}


def litter(folder):
    return list(folder.rglob("*.tmp"))


@pytest.fixture
def outdated(cli, tmp_path):
    """A project with stale results, its old outputs, and those that a sound run then gives."""
    folder = tmp_path / "p"
    project = survey(folder)
    cli("run", folder, "--jobs", 1)
    save_project(replace(project, settings=project.settings.changed({"taper": "hann"})), folder)
    old = outputs(folder)
    shutil.copytree(folder / "results", tmp_path / "old")
    cli("run", folder, "--jobs", 1)
    new = outputs(folder)
    shutil.rmtree(folder / "results")
    shutil.move(tmp_path / "old", folder / "results")
    assert all(old[name] != new[name] for name in new)
    return folder, old, new


def assert_whole_and_resumes(cli, outdated, kept):
    folder, old, new = outdated
    assert outputs(folder).keys() == new.keys()
    assert all(content in (old[name], new[name]) for name, content in outputs(folder).items())
    resumed = cli("run", folder, "--jobs", 1)
    assert (resumed.status, outputs(folder)) == (0, new)
    assert f"{kept} unchanged" in resumed.err


@contextmanager
def disk_that_fills(monkeypatch, files):
    calls, real = count(), atomic.settle

    def settle(file):
        if next(calls) >= files:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        real(file)

    with monkeypatch.context() as patch:
        patch.setattr(atomic, "settle", settle)
        yield


def test_a_full_disk_during_a_save(tmp_path, monkeypatch):
    held = GuardedProject(tmp_path)
    held.save(Project("old"))
    with disk_that_fills(monkeypatch, 0), pytest.raises(SesameError, match="Free some space"):
        held.save(Project("new"))
    assert (load_project(tmp_path).name, litter(tmp_path)) == ("old", [])
    held.save(Project("new"))
    held.close()
    assert load_project(tmp_path).name == "new"


@pytest.mark.parametrize("files", [6, 9])  # Two trial files, then four for each site.
def test_a_full_disk_during_a_batch(cli, outdated, monkeypatch, files):
    with disk_that_fills(monkeypatch, files):
        failed = cli("run", outdated[0], "--jobs", 1)
    assert (failed.status, litter(outdated[0])) == (1, [])
    assert "Free some space" in failed.err
    assert "C: " not in failed.err  # It stopped, rather than failing every site in turn.
    assert ".tmp" not in failed.err
    assert_whole_and_resumes(cli, outdated, kept=1)


def test_files_that_a_power_cut_left_empty_are_made_again(cli, outdated):
    folder, _, new = outdated
    cli("run", folder, "--jobs", 1)
    for path in (folder / "results").rglob("A.*"):
        path.write_bytes(b"")
    assert cli("run", folder, "--jobs", 1).status == 0
    assert outputs(folder) == new


def test_a_read_only_folder(cli, outdated):
    folder, old, _ = outdated
    command = PROGRAM
    if os.geteuid() == 0:
        if not shutil.which("setpriv"):
            pytest.skip("root can write anywhere, and setpriv is not here to give that up")
        command = ["setpriv", "--bounding-set", "-dac_override", *PROGRAM]
    project = (folder / "project.toml").read_bytes()
    for place in (folder, folder / "results"):
        place.chmod(0o555)
    for arguments in (["run", folder], ["new", folder, "--force"]):
        done = subprocess.run([*command, *arguments], capture_output=True, text=True)
        assert (done.returncode, done.stderr.count("Check its permissions")) == (1, 1)
    for place in (folder, folder / "results"):
        place.chmod(0o755)
    assert ((folder / "project.toml").read_bytes(), outputs(folder)) == (project, old)


@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGHUP, signal.SIGKILL])
def test_a_signal_during_a_save(tmp_path, signal_number):
    save_project(Project("old"), tmp_path)
    struck(signal_number, 1, "new", tmp_path, "--force")
    assert load_project(tmp_path).name == "old"
    assert signal_number == signal.SIGKILL or not litter(tmp_path)


@pytest.mark.parametrize(
    ("signal_number", "step"),
    [(signal.SIGINT, 1), (signal.SIGHUP, 3), *((signal.SIGKILL, step) for step in (1, 2, 4))],
)
def test_a_signal_during_a_batch(cli, outdated, signal_number, step):
    struck(signal_number, RENAMES_PER_SITE + step, "run", outdated[0], "--jobs", 1)
    assert signal_number == signal.SIGKILL or not litter(outdated[0])
    assert_whole_and_resumes(cli, outdated, kept=1)


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers in /proc")
@pytest.mark.parametrize("signal_number", [signal.SIGTERM, signal.SIGKILL])
def test_workers_end_with_the_run_that_started_them(tmp_path, signal_number):
    project = survey(tmp_path, ["A"])
    sites = tuple(replace(project.sites[0], name=f"S{number}") for number in range(1000))
    save_project(replace(project, members=sites), tmp_path)
    command = [*PROGRAM, "run", tmp_path, "--jobs", "2"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while not list(tmp_path.glob("results/*.hv")):
            assert run.poll() is None
            time.sleep(0.02)
        workers = children_of(run.pid)
        run.send_signal(signal_number)
    deadline_s = time.monotonic() + 30
    while any(map(is_running, workers)) and time.monotonic() < deadline_s:
        time.sleep(0.02)
    assert [is_running(worker) for worker in workers] == [False, False]
    assert not litter(tmp_path)
    stamps = list(tmp_path.glob("results/.stamps/*.jsonl"))
    assert 0 < len(stamps) < len(sites)
    assert all(json.loads(stamp.read_text().splitlines()[1])["hv"] for stamp in stamps)


def state_and_parent(pid):
    try:
        with open(f"/proc/{pid}/stat", errors="replace") as file:  # noqa: PTH123
            return file.read().rpartition(")")[2].split()[:2]
    except OSError:
        return ["Z", ""]


def children_of(parent):
    pids = filter(str.isdecimal, os.listdir("/proc"))  # noqa: PTH208
    return [pid for pid in pids if state_and_parent(pid)[1] == str(parent)]


def is_running(pid):
    return state_and_parent(pid)[0] != "Z"


def test_a_closed_pipe_does_not_cut_a_batch_short(outdated):
    folder, _, new = outdated
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "run", folder, "--jobs", "1"], stdout=writer, stderr=writer)
    os.close(writer)
    assert (done.returncode, outputs(folder)) == (141, new)


def test_a_closed_pipe_does_not_cut_a_save_short(tmp_path):
    survey(tmp_path, ["A"])
    reader, writer = os.pipe()
    os.close(reader)
    command = [*PROGRAM, "new", tmp_path / "new", tmp_path / "recordings"]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, b"Error" in done.stderr) == (141, False)
    assert list(load_project(tmp_path / "new").nodes) == ["S0"]
