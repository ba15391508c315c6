"""The key at each moment and of the whole, from the notes that a network hears."""

from msa_core.keys.method import find_keys, section_keys
from msa_core.keys.network import KeyModel, Tonality
from msa_core.keys.notes import harmony_of

__all__ = ["KeyModel", "Tonality", "find_keys", "harmony_of", "section_keys"]
