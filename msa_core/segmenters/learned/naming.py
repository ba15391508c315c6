"""The name of each section, from its place, length, sound, singing and repetition."""

import numpy as np

from msa_core.arrays import Bools, Floats, Ints, median, percentile, standardised
from msa_core.naming import PART_NAMES
from msa_core.naming.ngram import NGram
from msa_core.naming.sequence import best_sequence
from msa_core.nn import softmax
from msa_core.segmenters.learned.beat_features import REGISTERS, BeatFeatures, section_means
from msa_core.segmenters.learned.inputs import (
    EDGE_SECONDS,
    NAMING_INPUTS,
    Columns,
    prefixed,
    stacked,
)
from msa_core.segmenters.learned.singing import presence, section_singing
from msa_core.segmenters.learned.stored_settings import DecoderSettings

_MOSTLY_UNSUNG = -0.2
_EDGE_BEATS = 4
_NEAREST_REPEATS = 4
_FULL = 0.4  # about halfway from a verse to a chorus
_LEAST_RANGE = 0.1  # in log power


def section_names(
    beats: BeatFeatures,
    sections: Ints,
    groups: Ints,
    logits: Floats,
    heard: Floats,
    ngram: NGram,
    settings: DecoderSettings,
) -> list[str]:
    """A name for each section, from the perceptron's `logits` and the chances `heard` beat by beat.

    A part has one name. A section departs from it for a reason (see `_departures`), or at a cost.
    """
    if not settings.one_name_a_part:
        return best_sequence(logits, ngram, weight=settings.ngram_weight)
    logits = logits + settings.framewise_share * (np.log(heard + 1e-4) - logits)
    logits += settings.pre_chorus_bias * (np.array(PART_NAMES) == "pre-chorus")
    if beats.levels:
        gain = np.interp(
            presence(beats), [0, 1], [settings.unsung_fullness_gain, settings.sung_fullness_gain]
        )
        logits[:, PART_NAMES.index("chorus")] += gain * (_fullness(beats, sections) - _FULL)
    chances, allowed = softmax(logits), _departures(beats, sections, groups, settings)
    # The time that each name is expected to get right, given that a section may depart from it
    right = np.maximum(chances, (chances * allowed).max(axis=1, keepdims=True)) + chances / 100
    totals = (groups[:, None] == groups) @ (right * np.diff(sections))
    allowed[np.arange(len(sections)), totals.argmax(axis=1)] = True
    evidence = logits - settings.departure_cost * ~allowed
    return best_sequence(evidence, ngram, weight=settings.ngram_weight)


def parts_by_name(
    beats: BeatFeatures, sections: Ints, groups: Ints, names: list[str], settings: DecoderSettings
) -> list[str]:
    """Labels for the groups, parted where names differ for no reason.

    A verse and a chorus may have the same chords, and be linked for that.
    """
    allowed = _departures(beats, sections, groups, settings)
    own = [
        "" if reasons[PART_NAMES.index(name)] else name
        for name, reasons in zip(names, allowed, strict=True)
    ]
    pairs = list(zip(groups.tolist(), own, strict=True))
    firsts = {group: name for group, name in reversed(pairs) if name}
    return [f"{group} {name or firsts.get(group)}" for group, name in pairs]


def _departures(
    beats: BeatFeatures, sections: Ints, groups: Ints, settings: DecoderSettings
) -> Bools:
    """(sections, names): an intro at the start, an outro at the end, an instrumental anywhere.

    In a song these need a section without singing. Where nobody sings, none is an instrumental
    more than the rest; but ready-made chroma may hide a singer.
    """
    singing = section_singing(beats, sections)
    in_song = singing["singing present"] > 0.5
    unsung = ~in_song | (singing["sung"] < _MOSTLY_UNSUNG)
    starts, ends = sections.T / len(beats)
    fullness = _fullness(beats, sections)
    fullest = np.where(groups[:, None] == groups, fullness, -np.inf).max(axis=1)
    stands_apart = unsung & (
        in_song | (not beats.sound) | (fullness <= fullest - settings.thinner_by)
    )
    reasons = {
        "intro": stands_apart & (starts < settings.end_share),
        "outro": stands_apart & (ends > 1 - settings.end_share),
        "instrumental": unsung & (in_song | (not beats.sound)),
    }
    return np.column_stack([reasons.get(name, np.zeros_like(unsung)) for name in PART_NAMES])


def naming_features(
    beats: BeatFeatures, sections: Ints, groups: Ints, same: Floats, heard: Floats
) -> Floats:
    """(sections, `NAMING_INPUTS`): of the section, of those on either side, and of its part."""
    order = np.arange(len(sections))
    starts, ends = sections.T * beats.period
    lengths, total = ends - starts, len(beats) * beats.period
    in_part = groups[:, None] == groups
    repeats = in_part & (order[:, None] != order)
    share = in_part @ lengths / total
    singing = section_singing(beats, sections)
    sung = lengths * (singing["singing present"] + singing["sung"]) / total
    own = {
        "log length": np.log(lengths),
        "log count": np.log(in_part.sum(axis=1)),
        "share": share / share.max(),
        "best match": (same * (1 - np.eye(len(order)))).max(axis=1),
        "matched share": np.minimum(same @ lengths / total, 0.6),
        "entry": np.where(in_part, starts, total).min(axis=1) / total,
        "exit": np.where(in_part, ends, 0).max(axis=1) / total,
        "exactness": _exactness(beats, sections, repeats),
        **_sound(beats, sections),
        **_levels(beats, sections),
        **singing,
        "fullness": _fullness(beats, sections),
    }
    columns = {
        **prefixed("own", own),
        **{f"previous {name}": np.r_[0, values[:-1]] for name, values in own.items()},
        **{f"next {name}": np.r_[values[1:], 0] for name, values in own.items()},
        "start": starts / total,
        "end": ends / total,
        **{f"near start {reach}": np.exp(-starts / reach) for reach in EDGE_SECONDS},
        **{f"near end {reach}": np.exp((ends - total) / reach) for reach in EDGE_SECONDS},
        "first of part": ~np.tril(repeats).any(axis=1),
        "last of part": ~np.triu(repeats).any(axis=1),
        "as previous": np.r_[False, groups[1:] == groups[:-1]],
        "as next": np.r_[groups[1:] == groups[:-1], False],
        "singing present": singing["singing present"],
        **prefixed("heard as", dict(zip(PART_NAMES, heard.T, strict=True))),
        "instrumental piece": bool(beats.levels) * (1 - singing["singing present"]),
        "sung before": np.tanh(10 * (sung.cumsum() - sung)),
        "sung after": np.tanh(10 * (sung.sum() - sung.cumsum())),
        # A pre-chorus always leads to one part, and a chorus mostly follows one.
        "same previous": _always_beside(np.r_[-1, groups[:-1]], repeats),
        "same next": _always_beside(np.r_[groups[1:], -1], repeats),
    }
    by_length = in_part * lengths / (in_part @ lengths)[:, None]
    columns |= {f"part {name}": by_length @ values for name, values in columns.items()}
    return stacked(columns, NAMING_INPUTS)


def _sound(beats: BeatFeatures, sections: Ints) -> Columns:
    """Loudness, and how settled the harmony is, each against the rest of the piece."""
    by_beat = {"loudness": beats.loudness.clip(min=median(beats.loudness) - 2.5)}
    for name in ("chroma", "bass"):
        profiles = beats.harmony[name]
        by_beat[f"{name} typical"] = profiles @ profiles.mean(axis=0)
        by_beat[f"{name} held"] = (profiles * np.roll(profiles, 1, 0)).sum(axis=1)
    values = standardised(np.column_stack(list(by_beat.values())))
    firsts, lasts = sections.T
    spans = {
        "mean": sections,
        "opening": np.column_stack([firsts, np.minimum(firsts + _EDGE_BEATS, lasts)]),
        "closing": np.column_stack([np.maximum(lasts - _EDGE_BEATS, firsts), lasts]),
    }
    return {
        f"{where} {name}": means
        for where, rows in spans.items()
        for name, means in zip(by_beat, section_means(values, rows).T, strict=True)
    }


def _levels(beats: BeatFeatures, sections: Ints) -> Columns:
    """The level of each register against the rest of the piece; zero for ready-made chroma."""
    names = [f"{register} level" for register in (*REGISTERS, "top")]
    if not beats.levels:
        return dict.fromkeys(names, np.zeros(len(sections)))
    levels = np.hstack([beats.levels["level"], beats.levels["top"]])
    means = section_means(levels - median(levels), sections)
    return dict(zip(names, np.tanh(means).T, strict=True))


def _fullness(beats: BeatFeatures, sections: Ints) -> Floats:
    """From 1 for the section that has most in all registers, down to -1; zero for chroma."""
    if not beats.levels:
        return np.zeros(len(sections))
    levels = np.hstack([beats.levels["level"], beats.levels["top"]]).mean(axis=1)
    means = section_means(levels, sections)
    usual = percentile(levels, 80) - percentile(levels, 30) + _LEAST_RANGE
    return np.asarray(2 * np.exp((means - means.max()) / usual) - 1)


def _always_beside(beside: Ints, repeats: Bools) -> Floats:
    """The share of a section's repeats that have the same part beside them as it has."""
    agreeing = (repeats & (beside[:, None] == beside)).sum(axis=1)
    return np.asarray(agreeing / np.maximum(repeats.sum(axis=1), 1))


def _exactness(beats: BeatFeatures, sections: Ints, repeats: Floats) -> Floats:
    """How closely the nearest repeats match beat for beat: choruses vary less than verses."""
    chords = beats.harmony["chords"]
    matches = np.zeros(len(sections))
    for section, (low, high) in enumerate(sections):
        others = np.flatnonzero(repeats[section])
        nearest = np.argsort(np.abs(others - section), kind="stable")[:_NEAREST_REPEATS]
        for first, last in sections[others[nearest]]:
            length = min(high - low, last - first)
            match = (chords[low : low + length] * chords[first : first + length]).sum() / length
            matches[section] = max(matches[section], match)
    return np.asarray(matches / max(matches.max(), 0.05))
