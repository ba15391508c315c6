"""Where compiled code is kept between runs."""

import os
import sys
import zlib
from pathlib import Path

VARIABLE = "MSA_VAMP_CACHE"

_PACKAGE = Path(__file__).parent
_IN_PACKAGE = _PACKAGE / "__pycache__"


def folder() -> Path:
    """The one that `VARIABLE` names; else in the package if it is writable; else the user's."""
    if named := os.environ.get(VARIABLE):
        return Path(named).absolute()
    if os.access(_IN_PACKAGE if _IN_PACKAGE.exists() else _PACKAGE, os.W_OK):
        return _IN_PACKAGE
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    caches = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual))
    return caches.absolute() / "msa-vamp" / f"{zlib.crc32(os.fsencode(_PACKAGE)):08x}"


def is_in_package() -> bool:
    return folder() == _IN_PACKAGE
