"""What speaks for a section's name: its place, length, loudness and repetition."""

import numpy as np

from msa_core.arrays import Floats, Ints, standardised
from msa_core.segmenters.learned.pairs import section_means
from msa_core.segmenters.learned.views import Views

ROLE_CUES = 134


def role_cues(views: Views, sections: Ints, groups: Ints, same_part: Floats) -> Floats:
    """(sections, cues): of the section, of its group, and of the sections on either side."""
    order = np.arange(len(sections))
    starts, ends = sections.T * views.period
    lengths, total = ends - starts, len(views) * views.period
    kin = groups[:, None] == groups
    other_kin = kin & (order[:, None] != order)
    share = kin @ lengths / total
    sound = _sound(views, sections)
    own = np.column_stack(
        [
            np.log(lengths),
            np.log(kin.sum(axis=1)),
            share / share.max(),
            (same_part * (1 - np.eye(len(order)))).max(axis=1),
            np.minimum(same_part @ lengths / total, 0.6),
            np.where(kin, starts, total).min(axis=1) / total,
            np.where(kin, ends, 0).max(axis=1) / total,
            _exactness(views, sections, other_kin),
            sound,
        ]
    )
    place = np.column_stack(
        [
            starts / total,
            ends / total,
            *(np.exp(-gone / reach) for gone in (starts, total - ends) for reach in (5, 25)),
            ~np.tril(other_kin).any(axis=1),
            ~np.triu(other_kin).any(axis=1),
            np.r_[False, groups[1:] == groups[:-1]],
            np.r_[groups[1:] == groups[:-1], False],
        ]
    )
    padded = np.pad(own, ((1, 1), (0, 0)))
    around = np.hstack([own, padded[:-2], padded[2:]])
    of_group = (kin * lengths) @ np.hstack([around, place]) / (kin @ lengths)[:, None]
    return np.hstack([around, place, of_group]).astype(np.float32)


def _sound(views: Views, sections: Ints) -> Floats:
    """Loudness, its rise, and how settled the harmony is, each against the rest of the piece."""
    loudness = views.loudness.clip(min=np.median(views.loudness) - 2.5)
    columns = [loudness]
    for name in ("chroma", "bass"):
        profiles = views.harmony[name]
        columns += [profiles @ profiles.mean(axis=0), (profiles * np.roll(profiles, 1, 0)).sum(1)]
    beats = standardised(np.column_stack(columns))
    openings = np.column_stack([sections[:, 0], np.minimum(sections[:, 0] + 4, sections[:, 1])])
    closings = np.column_stack([np.maximum(sections[:, 1] - 4, sections[:, 0]), sections[:, 1]])
    parts = [section_means(beats[:, [0, 1, 3]], spans) for spans in (openings, closings)]
    return np.hstack([section_means(beats, sections), *parts])


def _exactness(views: Views, sections: Ints, other_kin: Floats) -> Floats:
    """How closely the nearest repeats match beat for beat: choruses vary less than verses."""
    chords = views.harmony["chords"]
    matches = np.zeros(len(sections))
    for section, (low, high) in enumerate(sections):
        kin = np.flatnonzero(other_kin[section])
        for first, last in sections[kin[np.argsort(np.abs(kin - section), kind="stable")[:4]]]:
            length = min(high - low, last - first)
            match = (chords[low : low + length] * chords[first : first + length]).sum() / length
            matches[section] = max(matches[section], match)
    return np.asarray(matches / max(matches.max(), 0.05))
