"""Tasks for the runner's tests. Workers import this module, so it is kept light."""

import os
import resource
import signal
import subprocess
import time
import warnings
from pathlib import Path

from msa_core.errors import MsaError, MsaWarning


def behave(how):
    if how == "refuse":
        raise MsaError("no good")
    if how == "bug":
        return 1 / 0
    if how == "crash":
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.kill(os.getpid(), signal.SIGSEGV)
    if how == "exit":
        os._exit(3)
    if how == "unpicklable":
        return lambda: None
    if how == "warn":
        warnings.warn("mind this", MsaWarning, stacklevel=1)
    if how == "print":
        print("noise", flush=True)
    return how


def process_id(_):
    return os.getpid()


def hang(path):
    """Given a file, start a child, write both process ids there, and ignore polite requests."""
    if path is None:
        return "done"
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    child = subprocess.Popen(["sleep", "600"])
    Path(path).write_text(f"{os.getpid()} {child.pid}\n")
    time.sleep(600)
