"""Whatever befalls the worker or the host, nothing crashes, hangs, leaks or is left running.

`scripted.run` itself asserts a clean exit, clean sanitizers, and no descriptor or child left.
"""

import os
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from host_tests.support.scripted_host import wait_for

WHOLE_RUN = "initialise feed=25 finish"

# Code that makes a worker call `strike` at a stage, and the seconds of audio that lead past it.
STAGES = {
    "starting": ("strike()", 25),
    "feeding": ("import msa_core.features.front_end as m; m.FrontEnd.feed = strike", 600),
    "analysing": ("import msa_vamp.catalogue.spec as m; m.Plugin.run = strike", 25),
    "answering": (
        "import socket\n"
        "whole = socket.socket.sendall\n"
        "socket.socket.sendall = lambda s, b: whole(s, b[:20]) or len(b) > 20 and strike()",
        25,
    ),
}


def strike_worker(scripted, stage: str, action: str) -> str:
    """Returns the script that leads to the stage."""
    code, seconds = STAGES[stage]
    scripted.before_worker(f"import os, signal, time\ndef strike(*_, **__): {action}\n{code}")
    return f"initialise feed={seconds} finish"


def has_ended(process: psutil.Process) -> bool:
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_every_plugin_runs_clean_under_the_sanitizers(scripted, plugin, vamp_folder):
    (accepted, found), errors = scripted.run(WHOLE_RUN, plugin=plugin.identifier)
    assert (accepted, errors) == ("accepted", [])
    # The host plays held tones, which have no pulse.
    expected = "nothing" if plugin.identifier == "beats" else "features"
    assert found.startswith(expected) or plugin.identifier == "repeats"


@pytest.mark.parametrize("stage", STAGES)
@pytest.mark.parametrize(
    ("signal", "reason"), [("SIGKILL", "killed by signal 9"), ("SIGSTOP", "no sign of life")]
)
def test_a_worker_that_is_killed_or_stopped(scripted, stage, signal, reason):
    if signal == "SIGSTOP":
        scripted.environment["MSA_VAMP_PATIENCE"] = "3"
    script = strike_worker(scripted, stage, f"os.kill(os.getpid(), signal.{signal})")
    log, (line,) = scripted.run(script)
    assert log == ["refused" if stage == "starting" else "accepted", "nothing"]
    assert line.startswith("msa-vamp: ") and reason in line


def test_a_slow_worker_is_waited_for(scripted):
    scripted.environment["MSA_VAMP_PATIENCE"] = "4"
    scripted.before_worker(
        "import time, msa_vamp.catalogue.spec as m\n"
        "m.Plugin.run = lambda *given, run=m.Plugin.run, **named: "
        "time.sleep(6) or run(*given, **named)"
    )
    (_, found), errors = scripted.run(WHOLE_RUN)
    assert found.startswith("features") and not errors


@pytest.mark.parametrize(
    ("action", "reason"),
    [
        ("raise ValueError('two\\nlines')", "(ValueError: two lines)"),
        ("raise MemoryError", "not enough memory"),
        ("import no_such_package", "lacks a part of the plugins"),
    ],
)
def test_a_fault_in_the_analysis_is_one_line(scripted, action, reason):
    log, (line,) = scripted.run(strike_worker(scripted, "analysing", action))
    assert log == ["accepted", "nothing"] and reason in line


@pytest.mark.parametrize("place", ["nn.Stream._answer", "models.Models.get"])
def test_a_fault_while_the_audio_arrives_is_one_line(scripted, place):
    scripted.before_worker(
        "import msa_core.models, msa_core.nn, msa_core.voice.detector\n"
        "msa_core.voice.detector._CHUNK = 10\n"
        f"msa_core.{place} = lambda *_: 1 / 0"
    )
    log, (line,) = scripted.run(WHOLE_RUN, plugin="voice")
    assert log == ["accepted", "nothing"] and "(ZeroDivisionError: division by zero)" in line


def test_reset_recovers_from_a_lost_worker(scripted, tmp_path):
    once = str(tmp_path / "once")
    scripted.before_worker(
        f"import os, msa_vamp.catalogue.spec as m\nif not os.path.exists({once!r}):\n"
        f"    os.mkdir({once!r}); m.Plugin.run = lambda *_, **__: os._exit(3)"
    )
    (_, first, second), (line,) = scripted.run(f"{WHOLE_RUN} reset feed=25 finish")
    assert first == "nothing" and second.startswith("features") and "status 3" in line


@pytest.mark.parametrize("moment", ["idle", "analysing", "stopped"])
def test_a_killed_host_leaves_no_worker(scripted, moment, tmp_path):
    reached = tmp_path / "reached"
    script = "initialise feed=5 wait"
    if moment == "analysing":
        script = strike_worker(scripted, moment, f"os.mkdir({str(reached)!r}); time.sleep(600)")
    with scripted.start(script, start_new_session=True) as host:
        try:
            wait_for(lambda: reached.exists() or "waiting" in scripted.log())
            (worker,) = psutil.Process(host.pid).children()
            if moment == "stopped":
                worker.suspend()
                wait_for(lambda: worker.status() == psutil.STATUS_STOPPED)
        finally:
            host.kill()
    wait_for(lambda: has_ended(worker))


def test_the_worker_holds_nothing_of_the_hosts(scripted):
    with scripted.start("initialise wait", stdin=subprocess.PIPE, stdout=subprocess.PIPE) as host:
        try:
            wait_for(lambda: "waiting" in scripted.log())
            (worker,) = psutil.Process(host.pid).children()
            streams = [os.readlink(f"/proc/{worker.pid}/fd/{number}") for number in range(3)]
            assert streams == ["/dev/null"] * 3
            assert not [file for file in worker.open_files() if file.path.endswith("/log")]
            assert worker.cwd() == "/"
        finally:
            host.kill()


def test_hosts_with_odd_habits_get_the_same_features(scripted):
    usual = scripted.run(WHOLE_RUN)
    for habit in ("ignore-sigchld", "close-streams", "timer-signals"):
        assert scripted.run(f"{habit} {WHOLE_RUN}") == usual
    assert scripted.run("initialise feed=25 fork-and-clean-up finish") == usual


@pytest.mark.parametrize(
    "habit", ["ignore-sigchld", "close-streams", "break-stderr", "timer-signals"]
)
def test_hosts_with_odd_habits_survive_a_lost_worker(scripted, habit):
    scripted.start_worker_as("/bin/sh", "-c", "kill -9 $$")
    assert scripted.run(f"{habit} {WHOLE_RUN}")[0] == ["refused", "nothing"]


def test_calls_out_of_order_are_harmless(scripted):
    script = f"feed=1 finish reset initialise {WHOLE_RUN} finish feed=1 finish reset feed=1"
    log, errors = scripted.run(script)
    assert log[3].startswith("features") and not errors
    assert log[:3] + log[4:] == ["nothing", "accepted", "accepted", "nothing", "nothing"]


def test_sixteen_instances_on_threads_agree(scripted):
    scripted.environment["MSA_VAMP_PATIENCE"] = "120"
    log, errors = scripted.run(WHOLE_RUN, threads=16)
    found = [line for line in log if line.startswith("features")]
    assert len(found) == 16 and len(set(found)) == 1 and not errors


def test_two_hundred_load_and_unload_cycles(scripted):
    assert scripted.run("initialise feed=1", cycles=200) == (["accepted"] * 200, [])


def test_a_python_that_has_gone(scripted, tmp_path):
    scripted.start_worker_as(str(tmp_path / "moved" / "python"))
    log, (line,) = scripted.run(WHOLE_RUN)
    assert log == ["refused", "nothing"] and "moved/python" in line and "msa install" in line


def test_a_python_that_has_lost_the_package(scripted):
    scripted.start_worker_as(sys.executable, "-I", "-S", "-c", "import msa_vamp.worker")
    log, (line,) = scripted.run(WHOLE_RUN)
    assert log == ["refused", "nothing"] and "status 1" in line and "msa doctor" in line


def test_a_worker_of_another_version(scripted):
    scripted.before_worker("import msa_core; msa_core.__version__ = '99.0'")
    log, (line,) = scripted.run(WHOLE_RUN)
    assert log == ["refused", "nothing"] and "99.0" in line and "msa install" in line


@pytest.mark.parametrize(
    "damage",
    [None, lambda _: b"", lambda text: text[:40], lambda text: text + b"arg x\n" * 99_999],
    ids=["missing", "empty", "cut", "huge"],
)
def test_a_damaged_launch_file(scripted, damage):
    content = scripted.launch_file.read_bytes()
    scripted.launch_file.unlink()
    if damage:
        scripted.launch_file.write_bytes(damage(content))
    log, (line,) = scripted.run(WHOLE_RUN)
    assert log == ["refused", "nothing"] and "msa-vamp.launch" in line and "msa install" in line
