import os
import subprocess
import sys

import pytest

from msa_core import caches

MODULE = """
from msa_core.kernels import kernel

@kernel
def scaled(number):
    return {factor} * number
"""
PROGRAM = """
from msa_core.kernels import load_cached
from loops import scaled
load_cached()
print(len(scaled.signatures), scaled(7), sum(scaled.stats.cache_misses.values()))
"""
# Permissions bind root only once it has given up the right to override them.
AS_A_USER = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []


@pytest.fixture
def run(tmp_path):
    """Gives the kernels loaded ahead of the call, its result, and the kernels compiled."""
    (tmp_path / "loops.py").write_text(MODULE.format(factor=2))
    (tmp_path / "cache").mkdir()
    environment = os.environ | {caches.VARIABLE: str(tmp_path / "cache")}
    command = [*AS_A_USER, sys.executable, "-B", "-c", PROGRAM]
    return lambda: subprocess.check_output(
        command, cwd=tmp_path, env=environment, text=True
    ).split()


def test_a_cache_that_has_become_read_only_is_still_read_but_never_stale(run, tmp_path):
    assert run() == ["0", "14", "1"]
    subprocess.run(["chmod", "-R", "a-w", tmp_path / "cache"], check=True)
    assert run() == ["1", "14", "0"]
    (tmp_path / "loops.py").write_text(MODULE.format(factor=10))
    assert run() == ["0", "70", "1"]


def test_a_damaged_cache_is_made_again(run, tmp_path):
    run()
    for file in (tmp_path / "cache").rglob("*.nb?"):
        file.write_bytes(file.read_bytes()[:30])
    assert run() == ["0", "14", "1"]
    assert run() == ["1", "14", "0"]


def test_a_read_only_package_caches_in_the_users_folder(monkeypatch, tmp_path):
    monkeypatch.delenv(caches.VARIABLE, raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    assert caches.is_in_package()
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert caches.folder().parent == tmp_path / "msa-vamp"
