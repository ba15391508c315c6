"""Read what vamp-simple-host prints: `time[, duration]: values label`."""

import re

from msa_host.annotations.numbers import number, optional_number, parse_time
from msa_host.annotations.rows import Row, Sheet, Track
from msa_host.annotations.source import Source, shown

FEATURE = re.compile(r"\s*(-?\d+(?:\.\d+)?)(?:\s*,\s*(\d+(?:\.\d+)?))?:(\s.*)?")


def is_host_output(source: Source) -> bool:
    """Its first line with a time has that form; messages of the host may come before."""
    timed = (text for text in source.text.split("\n") if re.match(r"\s*-?\d", text))
    return FEATURE.fullmatch(next(timed, "")) is not None


def read_host_output(source: Source) -> Sheet:
    features = []
    for index, text in enumerate(source.text.split("\n"), start=1):
        if feature := FEATURE.fullmatch(text):
            features.append((f"line {index}", feature))
        elif re.match(r"\s*-?\d", text):
            raise source.error(f"line {index}", f"{shown(text)} is not 'time, duration: label'")
    if not any("." in feature[1] + (feature[2] or "") for _, feature in features):
        cause = "the times are in sample frames; run vamp-simple-host without -s"
        raise source.error(features[0][0], cause)

    words = [(feature[3] or "").split() for _, feature in features]
    value_count = min(map(_leading_numbers, words))
    rows = []
    for (place, feature), said in zip(features, words, strict=True):
        start = number(source, place, "time", feature[1])
        duration = optional_number(source, place, "duration", feature[2])
        end = None if duration is None else round(start + duration, 9)
        # A region's value is its part, and stands in where it has no label.
        label = " ".join(said[value_count:] or (said[-1:] if duration is not None else []))
        rows.append(Row(start, end, label, place))
    return Sheet([Track(sections=rows)])


def _leading_numbers(words: list[str]) -> int:
    return next((i for i, word in enumerate(words) if parse_time(word) is None), len(words))
