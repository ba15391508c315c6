"""The Vamp binary interface, as text for `cffi.FFI.cdef`."""

from pathlib import Path

HEADER = Path(__file__).with_name("vamp_abi.h")


def declarations() -> str:
    return HEADER.read_text(encoding="ascii")
