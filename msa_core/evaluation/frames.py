"""Bring a reference and an estimate to one span, and sample their labels."""

from collections.abc import Sequence

import numpy as np

from msa_core.arrays import Floats, Ints
from msa_core.errors import MsaError
from msa_core.results.structure import Section

Sections = tuple[Section, ...]

# No annotation uses these, since the readers refuse a NUL.
BEFORE, AFTER, GAP = "\0before", "\0after", "\0gap"


def aligned(reference: Sequence[Section], estimate: Sequence[Section]) -> tuple[Sections, Sections]:
    """Both from 0 to the reference's end, padded as by `mir_eval.segment.evaluate`."""
    end = max((section.end for section in reference if section.duration > 0), default=0.0)
    if end <= 0:
        raise MsaError("the reference has no section with a length, so nothing can be scored")
    return _spanning(reference, end), _spanning(estimate, end)


def _spanning(sections: Sequence[Section], end: float) -> Sections:
    cut = (Section(max(s.start, 0.0), min(s.end, end), s.label) for s in sections)
    kept = sorted((section for section in cut if section.duration > 0), key=lambda s: s.start)
    first = kept[0].start if kept else end
    last = max((section.end for section in kept), default=end)
    padded = [Section(0.0, first, BEFORE), *kept, Section(last, end, AFTER)]
    return tuple(section for section in padded if section.duration > 0)


def intervals(sections: Sections) -> Floats:
    """Starts and ends, of shape (sections, 2)."""
    return np.array([(section.start, section.end) for section in sections], dtype=float)


def labels_at(sections: Sections, times: Floats) -> tuple[Ints, list[str]]:
    """For each of the rising `times` an index into the labels found, and those labels.

    Where two sections hold a time, the later one counts.
    """
    numbers = {GAP: 0}
    frames = np.zeros(len(times), dtype=int)
    for section in sections:
        first = np.searchsorted(times, section.start, side="left")
        last = np.searchsorted(times, section.end, side="right")
        frames[first:last] = numbers.setdefault(section.label.lower(), len(numbers))
    found, indices = np.unique(frames, return_inverse=True)
    labels = list(numbers)
    return indices, [labels[number] for number in found]


def contingency(first: Ints, second: Ints) -> Ints:
    """How many frames have each pair of labels, of shape (labels of first, labels of second)."""
    table = np.zeros((first.max() + 1, second.max() + 1), dtype=np.int64)
    np.add.at(table, (first, second), 1)
    return table
