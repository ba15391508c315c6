"""The audio thumbnail of Mueller, Grosche and Jiang (2011): the excerpt that explains most."""

from msa_core.thumbnail.method import find_thumbnail
from msa_core.thumbnail.settings import BANKS, Settings

__all__ = ["BANKS", "Settings", "find_thumbnail"]
