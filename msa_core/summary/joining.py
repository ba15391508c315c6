"""Excerpts of audio joined by overlap-add, without clicks and without clipping."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from msa_core.arrays import Floats
from msa_core.results.structure import Section

Reader = Callable[[Sequence[tuple[float, float]]], tuple[list[Floats], int]]

_OVERLAP = 0.08
_FADE_IN, _FADE_OUT = 0.03, 0.4
_CEILING = 0.98


def joined(excerpts: Iterable[Section], read: Reader) -> tuple[Floats, int]:
    """The excerpts (at least one) in a row, (samples, channels), and the sample rate.

    `read` gives the samples of spans in seconds, and their rate. Each excerpt fades in over the
    audio just before its start while the last fades out, so the beat runs on through the join, the
    downbeat keeps its attack, and the whole is as long as the excerpts are.
    """
    spans: list[tuple[float, float]] = []
    for excerpt in excerpts:
        runs_on = bool(spans) and spans[-1][1] == excerpt.start
        spans.append((spans.pop()[0] if runs_on else excerpt.start, excerpt.end))
    leads = [0.0] + [min(_OVERLAP, start) for start, _ in spans[1:]]
    pieces, rate = read(
        [(start - lead, end) for (start, end), lead in zip(spans, leads, strict=True)]
    )

    mix = np.zeros((sum(map(len, pieces)), pieces[0].shape[1]), np.float32)
    end = 0
    for piece, lead in zip(pieces, leads, strict=True):
        overlap = min(round(lead * rate), end, len(piece))
        # The two gains add up to 1, so a join is never louder than its sides.
        rise = _rise(overlap)
        mix[end - overlap : end] = (1 - rise) * mix[end - overlap : end] + rise * piece[:overlap]
        mix[end : end + len(piece) - overlap] = piece[overlap:]
        end += len(piece) - overlap
    mix = mix[:end]

    head, tail = (min(round(seconds * rate), end // 2) for seconds in (_FADE_IN, _FADE_OUT))
    mix[:head] *= _rise(head)
    mix[end - tail :] *= _rise(tail)[::-1]
    # Float files and decoded MP3s can pass full scale.
    mix *= _CEILING / max(mix.max(initial=_CEILING), -mix.min(initial=0))
    return mix, rate


def _rise(samples: int) -> Floats:
    """Half a cosine from 0 towards 1, (samples, 1)."""
    return np.asarray(np.sin(np.linspace(0, np.pi / 2, samples, endpoint=False)[:, None]) ** 2)
