"""Compiles the plugin library. It needs a C compiler, and neither the Vamp SDK nor libpython."""

import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from msa_core.errors import MsaError
from msa_vamp import abi, c_tables, catalogue

NATIVE = Path(__file__).resolve().parents[1] / "plugins" / "native"
WARNINGS = ("-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Wstrict-prototypes")


def compile_c(sources: Sequence[Path], target: Path, flags: Sequence[str] = ()) -> None:
    """Compile `sources` together with the tables generated from the catalogue."""
    compiler = shlex.split(os.environ.get("CC") or "cc")
    plugins = catalogue.plugins()
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as name:
        scratch = Path(name)
        (scratch / "generated.h").write_text(c_tables.header(plugins))
        (scratch / "generated.c").write_text(c_tables.source(plugins))
        command = [*compiler, "-std=c11", "-O2", "-pthread", *WARNINGS]
        command += [f"-I{folder}" for folder in (scratch, NATIVE, abi.HEADER.parent)]
        command += [*shlex.split(os.environ.get("CFLAGS", "")), *flags]
        command += [*map(str, sources), f"{scratch}/generated.c", "-o", f"{scratch}/built"]
        command += ["-ldl"] if sys.platform == "linux" else []
        try:
            subprocess.run(command + shlex.split(os.environ.get("LDFLAGS", "")), check=True)
        except FileNotFoundError:
            raise MsaError(
                f"the plugin library needs a C compiler, but '{compiler[0]}' was not found; "
                "install gcc or clang, or name one in CC"
            ) from None
        (scratch / "built").replace(target)


def build_library(target: Path, flags: Sequence[str] = ()) -> None:
    shared = ["-shared", "-fPIC", "-fvisibility=hidden", *flags]
    compile_c(sorted(NATIVE.glob("*.c")), target, shared)


if __name__ == "__main__":
    from msa_vamp.installation import BUILT_LIBRARY

    build_library(BUILT_LIBRARY, sys.argv[1:])
