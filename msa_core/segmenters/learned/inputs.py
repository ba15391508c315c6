"""The names of the networks' inputs. Widths count beats.

A stored network picks its inputs by these names, so a name must keep its meaning. Add new ones.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import product

import numpy as np

from msa_core.arrays import Floats
from msa_core.naming import PART_NAMES
from msa_core.segmenters.learned.beat_features import REGISTERS

Columns = dict[str, Floats]

NOVELTY_WIDTHS = (1, 2, 4, 8, 16, 32)
RISE_WIDTHS = (1, 4, 16)
STRIPE_WIDTHS = (4, 8, 16, 32)
SINGING_WIDTHS = (1, 2, 4, 8, 16)
CONTRAST_WIDTHS = (8, 16)
MATCH_WIDTHS = (4, 16)
METRES = (4, 3)
EDGE_BEATS, EDGE_SECONDS = (2, 10, 40), (5, 25)


def stacked(columns: Mapping[str, Floats], names: Sequence[str]) -> Floats:
    """The named columns along a new last axis."""
    return np.stack([columns[name] for name in names], axis=-1, dtype=np.float32)


def prefixed(prefix: str, columns: Mapping[str, Floats]) -> Columns:
    return {f"{prefix} {name}": values for name, values in columns.items()}


def stripe_steps(width: int) -> list[int]:
    """The widths over which a stripe of this width is seen to begin or end."""
    return sorted({2, max(width // 4, 2), width})


def _names(*choices: str | Iterable[object]) -> list[str]:
    """Every name that is one word from each of the choices."""
    words = ([each] if isinstance(each, str) else each for each in choices)
    return [" ".join(map(str, name)) for name in product(*words)]


def _stripe_names(matrix: str) -> list[str]:
    names = []
    for width in STRIPE_WIDTHS:
        recurrence = ["in past", "in future", "in all", *_names("edge", stripe_steps(width))]
        ends = ["agreement", "begins", "ends", "repeats next", "repeats last", "repeated last"]
        kinds = [*_names(("after", "before"), recurrence), *ends, "as opening", "as ending"]
        names += _names(matrix, "stripe", [width], kinds)
    return names


HARMONY_INPUTS = (
    *_names(("chroma", "bass"), "novelty", NOVELTY_WIDTHS),
    *_stripe_names("chords"),
    *_names("loudness", ["level", *_names("rise", RISE_WIDTHS)]),
    *_names(("chroma", "bass"), "novelty 2 in bars of", METRES),
)
PLACE_INPUTS = (
    *_names(("near start", "near end"), EDGE_BEATS),
    *("log period", "free time"),
    *("rubato", "progress", "near either end"),
)
SOUND_INPUTS = (
    *_names(("texture", "pitch", "timbre"), "novelty", NOVELTY_WIDTHS),
    *_stripe_names("texture"),
    *_stripe_names("pitch"),
    *(
        f"{register} {kind}"
        for kind, register in product(["level", *_names("rise", RISE_WIDTHS)], REGISTERS)
    ),
    *_names(REGISTERS, "attack"),
    *_names(REGISTERS, "attack in bars of", METRES),
    *_names(("dynamics", "slow"), "novelty", NOVELTY_WIDTHS[1:]),
    *_names(("timbre", "slow"), "contrast", CONTRAST_WIDTHS),
    "downbeat",
)
VOICE_INPUTS = (
    "present",
    *_names(("before", "after", "change"), SINGING_WIDTHS),
    *_names("relative", ["level", *_names("rise", RISE_WIDTHS)]),
    *("sung earlier", "sung later"),
)

_BOTH = ("least", "most")
_MATCHES = [*_names(("best", "shortfall", "if nearly best", "unscaled"), _BOTH), "starts", "ends"]
_DISTANCES = ("distance", "relative distance")
_WARPED = ("score", "shortfall", "standing")
PAIR_INPUTS = (
    *_names("match", MATCH_WIDTHS, _MATCHES),
    *_names("alignment", ["worse", "better", "relative", *_names("shortfall", _BOTH)]),
    *_names("log length", _BOTH),
    *("sections apart", "has first", "has last", "adjacent", "logit between"),
    *_names("start logit", _BOTH),
    *("previous match", "next match", "same repeats", "match through third"),
    *_names("match shortfall", _BOTH),
    *_names(("chroma", "bass", "loudness"), _DISTANCES),
    "has sound",
    *_names("chords match 4", _MATCHES[:4]),
    *_names(("timbre", "texture"), _DISTANCES),
    *_names(("dynamics", "slow", "level", "top"), _DISTANCES),
    *_names("pitch warped", _WARPED, _BOTH),
    *_names("chords warped", _WARPED, _BOTH),
    *_names("chords match 16", _MATCHES),
    *("chords uniform", "unsure"),
    *("singing present", *_names(("sung", "sung relative"), (*_BOTH, "difference"))),
)

REVIEW_INPUTS = (
    *("logit", "logit of twins", "last logit", "next logit", "usual logit", "usual log length"),
    *("twins", "same part", "same name", "singing present", "instrumental piece"),
    *_names(("before", "after"), ("apart", "sung")),
    *_names(("before", "after", "both"), ("log length", "length prior", *PART_NAMES)),
)

_OF_SECTION = (
    *("log length", "log count", "share", "best match", "matched share", "entry", "exit"),
    "exactness",
    *_names("mean", ["loudness", *_names(("chroma", "bass"), ("typical", "held"))]),
    *_names(("opening", "closing"), ("loudness", "chroma typical", "bass typical")),
)
_IN_CONTEXT = (
    *_names(("own", "previous", "next"), _OF_SECTION),
    *("start", "end", *_names(("near start", "near end"), EDGE_SECONDS)),
    *("first of part", "last of part", "as previous", "as next"),
)
_HEARD_IN_SECTION = (
    *("sung", "sung opening", "sung closing", "sung relative", "fullness"),
    *_names((*REGISTERS, "top"), "level"),
)
_HEARD_IN_CONTEXT = (
    *_names(("own", "previous", "next"), _HEARD_IN_SECTION),
    *("singing present", "sung before", "sung after", "same previous", "same next"),
)
NAMING_INPUTS = (
    *_IN_CONTEXT,
    *_names("part", _IN_CONTEXT),
    *_HEARD_IN_CONTEXT,
    *_names("part", _HEARD_IN_CONTEXT),
    "instrumental piece",
    *_names(("heard as", "part heard as"), PART_NAMES),
)
