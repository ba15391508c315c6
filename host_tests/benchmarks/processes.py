"""The time and the memory of a whole process, with the processes that it starts (Linux)."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from msa_core.errors import MsaError

_POLL_SECONDS = 0.01


@dataclass(frozen=True)
class Cost:
    """`megabytes` is the sum of each process's peak resident size, or 0 if it was not watched."""

    wall_seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def measure(command: Sequence[str], env: Mapping[str, str], *, watch_memory: bool) -> Cost:
    """Watching takes a little processor time, so leave it off in runs that are timed."""
    peaks: dict[int, int] = {}
    strangers: set[int] = set()
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        began = time.perf_counter()
        process = subprocess.Popen(command, env=env, stdout=output, stderr=errors)
        while not (ended := os.wait4(process.pid, os.WNOHANG if watch_memory else 0))[0]:
            _record_peaks(process.pid, peaks, strangers)
            time.sleep(_POLL_SECONDS)
        wall = time.perf_counter() - began
        _, status, usage = ended
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        text = output.read()
        if process.returncode or not text:
            said = " ".join(errors.read().split()[-40:])
            raise MsaError(f"{' '.join(command)} gave no result: {said}")
    return Cost(wall, usage.ru_utime + usage.ru_stime, sum(peaks.values()) * 1024 / 1e6, text)


def _record_peaks(root: int, peaks: dict[int, int], strangers: set[int]) -> None:
    """Note the peak, in kB, of `root` and its descendants; other processes are read only once."""
    running = {int(name) for name in os.listdir("/proc") if name.isdecimal()}
    for pid in sorted(running - strangers):
        with suppress(OSError):  # a process may end at any moment
            status = Path(f"/proc/{pid}/status").read_bytes()
            fields = dict(re.findall(rb"^(PPid|VmHWM):\s*(\d+)", status, re.MULTILINE))
            if pid != root and pid not in peaks and int(fields[b"PPid"]) not in peaks:
                strangers.add(pid)
            elif b"VmHWM" in fields:
                peaks[pid] = int(fields[b"VmHWM"])
