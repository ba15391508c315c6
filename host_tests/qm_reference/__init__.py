"""The QM segmenter, built from Debian's libqm-dsp, as the peer in tests and benchmarks."""

import os
import subprocess
from pathlib import Path

KEY = "qm-reference:segmenter"
TUNED_KEY = "qm-reference:segmenter-tuned"


def build(folder: Path) -> Path:
    """Compile the plugin library into `folder`, and return its path."""
    folder.mkdir(parents=True, exist_ok=True)
    library = folder / "qm-reference.so"
    compiler = [os.environ.get("CXX", "c++"), "-std=c++17", "-O2", "-Wall", "-Wextra", "-Werror"]
    source = Path(__file__).with_name("qm_reference.cpp")
    # The library's headers include each other relative to their own folder.
    paths = ["-isystem", "/usr/include/qm-dsp", str(source), "-o", str(library)]
    subprocess.run([*compiler, "-shared", "-fPIC", *paths, "-lqm-dsp", "-lvamp-sdk"], check=True)
    return library
