"""Under wine, whatever befalls the worker or the host, nothing crashes, hangs or is left over."""

from dataclasses import replace

import pytest

from msa_vamp import launch
from wine import wait_for

SEGMENT = ("msa-vamp:segmenter", "song.wav")
# Code that makes a worker call `strike` at a stage.
STAGES = {
    "starting": "strike()",
    "feeding": "import msa_core.features.front_end as m; m.FrontEnd.feed = strike",
    "analysing": "import msa_vamp.catalogue.spec as m; m.Plugin.run = strike",
}
KILL = "os.kill(os.getpid(), 9)"
# It keeps the interpreter's lock, so no thread of the worker gives or notices any sign.
FREEZE = "open(os.environ['MARK'], 'w').close(); ctypes.PyDLL('kernel32').Sleep(900_000)"


@pytest.fixture
def strike(download):
    """Has the worker's Python run an action at a stage."""
    path = download.plugins / launch.FILE_NAME
    sound = launch.Launch.read(path)

    def arrange(stage: str, action: str) -> None:
        *options, program = sound.arguments
        code = f"import ctypes, os\ndef strike(*_, **__): {action}\n{STAGES[stage]}"
        changed = replace(sound, arguments=(*options, f"exec({code!r}); {program}"))
        path.write_bytes(changed.encode())

    yield arrange
    path.write_bytes(sound.encode())


def complaint(download, status=0, **variables) -> str:
    """The one line of a run that finds nothing, from a host that comes to its own end."""
    printed, errors = download.host(*SEGMENT, status=status, **variables)
    assert not printed
    wait_for(lambda: not download.wine.pythons())
    (line,) = [line for line in errors.splitlines() if "msa-vamp: " in line]
    return line


@pytest.mark.parametrize("stage", STAGES)
def test_a_killed_worker(download, strike, stage):
    strike(stage, KILL)
    assert "exited with status 9" in complaint(download, status=int(stage == "starting"))


def test_a_frozen_worker(download, strike, tmp_path):
    strike("feeding", FREEZE)
    line = complaint(download, MSA_VAMP_PATIENCE="20", MARK=f"Z:{tmp_path}/mark")
    assert "no sign of life" in line and (tmp_path / "mark").exists()


def test_a_killed_host_leaves_no_worker(download, strike, tmp_path):
    strike("analysing", FREEZE)
    program, mark = download.sdk / "vamp-simple-host.exe", tmp_path / "mark"
    with download.wine.start(program, *SEGMENT, folder=download.work, MARK=f"Z:{mark}") as host:
        try:
            wait_for(lambda: mark.exists() or host.poll() is not None)
            assert len(download.wine.pythons()) == 1
        finally:
            host.kill()
    wait_for(lambda: not download.wine.pythons())


def test_the_worker_has_no_window_and_none_of_the_hosts_handles(download, strike):
    """The host's handle has a number beyond those that the worker opens for itself."""
    facts = (
        "(k := ctypes.windll.kernel32).GetConsoleWindow(), "
        "k.GetHandleInformation(int(os.environ['HANDLE']), ctypes.byref(ctypes.c_ulong()))"
    )
    strike("analysing", f"raise ValueError([{facts}])")
    host = (
        "import msvcrt, os, sys; from msa_host.cli import main; "
        "files = [open('song.lab') for _ in range(400)]; "
        "handle = msvcrt.get_osfhandle(files[-1].fileno()); "
        "os.set_handle_inheritable(handle, True); os.environ['HANDLE'] = str(handle); "
        "main(sys.argv[1:])"
    )
    assert "ValueError: [0, 0]" in download.python(host, "run", *SEGMENT)[1]


TASKS = """
import os, subprocess, sys, time

def behave(how):
    if how == "exit":
        os._exit(3)
    if how == "hang":
        subprocess.Popen([sys.executable, "-c", "import time; time.sleep(900)"])
        open("hanging", "w").close()
        time.sleep(900)
    return how
"""
RUN_TASKS = (
    "import sys; sys.path.append('.'); import tasks; "
    "from msa_host.workflows.runner import run_tasks; "
    "outcomes = run_tasks(tasks.behave, sys.argv[2:], jobs=1, timeout=float(sys.argv[1])); "
    "print(*(each.error or each.value for each in outcomes), sep=chr(10))"
)


def test_a_task_that_dies_or_hangs_costs_only_itself(download, work):
    (work / "tasks.py").write_text(TASKS)
    died, hung, last = download.python(RUN_TASKS, "20", "exit", "hang", "fine")[0].splitlines()
    assert "status 3" in died and "stopped after 20 s" in hung and last == "fine"
    wait_for(lambda: not download.wine.pythons())


def test_a_killed_batch_leaves_no_process(download, tmp_path):
    (tmp_path / "tasks.py").write_text(TASKS)
    python = download.folder / "python/python.exe"
    with download.wine.start(python, "-c", RUN_TASKS, "900", "hang", folder=tmp_path) as parent:
        try:
            wait_for(lambda: (tmp_path / "hanging").exists() and len(download.wine.pythons()) == 3)
        finally:
            parent.kill()
    wait_for(lambda: not download.wine.pythons())


def test_two_batches_cannot_share_a_folder(download, work):
    (work / "shared").mkdir()
    program = (
        "import pathlib, sys; from msa_core import system; from msa_host.cli import main; "
        "held = system.locked(pathlib.Path('shared')); held.__enter__(); "
        "sys.exit(main(['batch', 'music', '-o', 'shared']))"
    )
    assert "another 'msa batch'" in download.python(program, status=1)[1]
    assert not list((work / "shared").iterdir())


def test_only_dead_writers_files_are_swept_and_the_users_recording_is_kept(download, work):
    folder = work / "slips"
    folder.mkdir()
    (folder / "mine.flac").write_text("the user's")
    (folder / ".msa-0123.part.lock").touch()
    (folder / ".msa-0123-1.part.wav").touch()
    program = (
        "from msa_host import files, temporaries\n"
        "with files.replacing('slips/mine.flac') as own:\n"
        "    temporaries.sweep(own.parent); print(own.exists())"
    )
    printed, errors = download.python(program)
    assert printed.strip() == "True" and "mine.kept.flac" in errors
    assert sorted(path.name for path in folder.iterdir()) == ["mine.flac", "mine.kept.flac"]
