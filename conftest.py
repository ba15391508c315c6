"""Gives each test process its own cache for the oracles' compiled code.

When two processes fill librosa's at once, its pieces get mixed and crash whoever loads them next.
"""

import os
from pathlib import Path

_PROCESS = os.environ.get("PYTEST_XDIST_WORKER", "main")
os.environ["NUMBA_CACHE_DIR"] = str(Path(__file__).parent / "build" / "numba" / _PROCESS)
