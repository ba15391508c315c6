"""How the library starts a worker: the file beside it that names this Python.

After the line `FORMAT`, each line is `arg ARGUMENT` or `env NAME=VALUE`.
"""

import os
import site
import subprocess
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from msa_core import caches, system
from msa_core.errors import MsaError
from msa_vamp.catalogue import LIBRARY

FILE_NAME = f"{LIBRARY}.launch"
FORMAT = f"{LIBRARY} launch file, version 1"
WORKER = "msa_vamp.worker"
# A host's own Python or bundled libraries must not leak into the worker's.
WITHHELD = ("PYTHON", "__PYVENV", "NUMBA_", "LD_", "DYLD_")

_PACKAGES = ("msa_vamp", "msa_core", "numpy", "soxr", "numba", "llvmlite")
# Threads would fight the host for cores, and could change the order of sums from run to run.
_ONE_THREAD = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# Otherwise glibc returns each chunk's arrays to the system, and has to fetch them for the next.
_KEEP_FREED_MEMORY = {
    "MALLOC_MMAP_THRESHOLD_": str(8 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(64 << 20),
    "MALLOC_ARENA_MAX": "1",  # so that one thread can use what another has freed
}
_LOADER_PATHS = ("LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


@dataclass(frozen=True)
class Launch:
    arguments: tuple[str, ...]
    environment: dict[str, str]

    @property
    def interpreter(self) -> str:
        return self.arguments[0]

    def run(self) -> str:
        """What it prints, in the environment that launch.c gives it. An error is its last line."""
        kept = {name: text for name, text in os.environ.items() if not name.startswith(WITHHELD)}
        run = subprocess.run(
            self.arguments,
            env=kept | self.environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding=sys.getfilesystemencoding(),
            errors="replace",
        )
        if run.returncode:
            raise MsaError(run.stderr.strip().rpartition("\n")[2] or f"status {run.returncode}")
        return run.stdout

    def encode(self) -> bytes:
        lines = [FORMAT, *(f"arg {argument}" for argument in self.arguments)]
        lines += [f"env {name}={value}" for name, value in self.environment.items()]
        for line in lines:
            if "\n" in line:
                raise MsaError(f"hosts cannot be given a path with a line break: {line[4:]!r}")
        return os.fsencode("\n".join(lines) + "\n")

    @classmethod
    def read(cls, path: Path) -> "Launch":
        first, *lines = os.fsdecode(path.read_bytes()).split("\n")
        arguments = tuple(line[4:] for line in lines if line.startswith("arg "))
        if first != FORMAT or not arguments:
            raise MsaError(f"{path} is damaged or of another version")
        settings = (line[4:].partition("=") for line in lines if line.startswith("env "))
        return cls(arguments, {name: value for name, _, value in settings})


def _folders_lost_in_isolation() -> list[str]:
    """Those that hold a package of the worker's, but that `python -I` does not search."""
    specs = filter(None, map(find_spec, _PACKAGES))
    holders = {Path(spec.origin).resolve().parents[1] for spec in specs if spec.origin}
    unsearched = [*os.environ.get("PYTHONPATH", "").split(os.pathsep), site.getusersitepackages()]
    folders = [Path(folder).resolve() for folder in unsearched if folder]
    return [str(folder) for folder in folders if folder in holders]


def for_this_python(module: str = WORKER) -> Launch:
    """Calls the module's `main`, whatever the host's folder and Python settings."""
    # Where the package is read-only, Python would compile its modules again on every run.
    bytecode = [] if caches.is_in_package() else ["-X", f"pycache_prefix={caches.folder()}"]
    folders = _folders_lost_in_isolation()
    search = f"import sys; sys.path[:0] = {folders!a}; " if folders else ""
    program = f"{search}from {module} import main; main()"
    environment = dict.fromkeys(_ONE_THREAD, "1") | _KEEP_FREED_MEMORY
    environment[caches.VARIABLE] = str(caches.folder())
    environment |= {name: os.environ[name] for name in _LOADER_PATHS if name in os.environ}
    options = ("-I", *system.PYTHON_OPTIONS, *bytecode)
    return Launch((sys.executable, *options, "-c", program), environment)
