"""Where hosts look for Vamp plugins."""

import os
import sys
from pathlib import Path

from msa_core.errors import MsaError

LIBRARY_SUFFIX = ".dylib" if sys.platform == "darwin" else ".so"


def standard_folders(platform: str = sys.platform) -> list[Path]:
    """Those searched unless VAMP_PATH is set; the first is the user's own."""
    home = Path.home()
    if platform == "darwin":
        return [home / "Library/Audio/Plug-Ins/Vamp", Path("/Library/Audio/Plug-Ins/Vamp")]
    if platform == "win32":
        raise MsaError("the plugins need Linux or macOS; on Windows, use them under WSL")
    return [home / "vamp", home / ".vamp", Path("/usr/local/lib/vamp"), Path("/usr/lib/vamp")]


def search_path() -> list[Path]:
    """The folders that a host started from here searches, in order."""
    listed = os.environ.get("VAMP_PATH", "").split(os.pathsep)
    return [Path(folder) for folder in listed if folder] or standard_folders()
