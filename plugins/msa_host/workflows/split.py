"""Cut a recording into one audio file a region."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from os.path import lexists
from pathlib import Path

from msa_core.arrays import Floats
from msa_core.drawing.axis import clock
from msa_core.drawing.lanes import family
from msa_core.edits.choosing import is_called
from msa_core.errors import MsaError, warn
from msa_core.results import Annotation, Section, Structure
from msa_core.sections import GAPS
from msa_host.annotations.levels import LAYERS, only_layer
from msa_host.annotations.rows import Row
from msa_host.audio import AudioStream, open_audio
from msa_host.audio.writing import WRITABLE_SUFFIXES, encoder, encoding_for, loses_bits
from msa_host.exports.recording import (
    Recording,
    check_rereadable,
    coarsest_layer,
    one_line,
    regions_of,
)
from msa_host.files import forcing, replacing
from msa_host.tags import Tags, read_tags, write_tags

_LOSSLESS = (".wav", ".flac", ".aif", ".aiff")
# Annotations state the start and the end of the audio only roughly.
_START_SECONDS, _END_SECONDS = 0.01, 0.5
_LONGEST_NAME = 60  # characters; at four bytes each, they still fit every file system
_NEAR_AN_END, _LEAD, _TAIL = 1.0, 0.2, 0.3  # seconds
_LEAST_GAP, _GAPS_LISTED = 0.0005, 4
# libsndfile writes these where players that know no ID3 look for them in WAV and AIFF files.
_PLAIN_TAGS = ("title", "artist", "album", "date", "genre", "tracknumber")
_PART = re.compile(r"\d{2,}(-.*)?")


@dataclass(frozen=True, eq=False)
class Part:
    """The file `path` holds `region` of the recording."""

    number: int
    region: Section
    path: Path
    tags: Tags


@dataclass(frozen=True)
class Splitter:
    """Making one refuses what cannot work, so do that before the analysis.

    `format` is an extension: by default the recording's own if that is lossless, and else WAV.
    """

    audio: Path
    folder: Path
    format: str | None = None
    force: bool = False
    other_inputs: tuple[Path, ...] = ()

    def __post_init__(self) -> None:
        check_rereadable(self.audio, "splitting")
        if self.suffix not in WRITABLE_SUFFIXES:
            known = ", ".join(suffix[1:] for suffix in WRITABLE_SUFFIXES)
            raise MsaError(f"there is no audio format '{self.format}'; choose from {known}")
        existing = next(filter(Path.exists, (self.folder, *self.folder.absolute().parents)), None)
        if existing and not existing.is_dir():
            raise MsaError(f"cannot write into {self.folder}: {existing} is not a folder")

    @property
    def suffix(self) -> str:
        if self.format:
            return f".{self.format.lower().lstrip('.')}"
        own = self.audio.suffix.lower()
        return own if own in _LOSSLESS else ".wav"

    def split(
        self,
        structure: Structure,
        duration: float,
        layer: str | None,
        only: Sequence[str],
        tracks: Sequence[Row] = (),
        gaps: Sequence[Section] = (),
    ) -> list[Part]:
        """Write all the parts, or none. With `only`, each keeps the number it has among all.

        `tracks` are the rows of a sheet, whose numbers and tags go to the parts that lie in them.
        `gaps` are trimmed off the ends of each part.
        """
        regions = _fitted(regions_of(structure, layer or _layer_with(structure, only)), duration)
        if not regions:
            raise MsaError(f"there is no section within the {duration:.1f} s of {self.audio}")
        unasked = left_out(regions, duration)
        if not (regions := _trimmed(regions, gaps)):
            raise MsaError(f"found no music in {self.audio}, so trimming would leave nothing")
        for name in only:
            if not any(is_called(each, name) for each in regions):
                known = ", ".join(dict.fromkeys(_without_number(each.label) for each in regions))
                raise MsaError(f"no part of {self.audio} is called '{name}'; there are: {known}")
        every = self._parts(regions, tracks)
        parts = [p for p in every if not only or any(is_called(p.region, name) for name in only)]
        if not self.force and (taken := [part.path for part in parts if lexists(part.path)]):
            raise MsaError(f"{taken[0]} exists, so nothing is written; --force replaces it")
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise MsaError(f"cannot make the folder {self.folder}: {error.strerror}") from error
        with open_audio(self.audio, exact=True) as stream, forcing(self.force):
            if loses_bits(self.suffix, stream.encoding):
                warn(f"{self.suffix} files cannot hold every bit of {self.audio}; .wav files can")
            self._write(stream, parts)
        self._warn_of_strangers(every)
        if unasked and not (only or gaps):
            warn(unasked)
        return parts

    def _parts(self, regions: Sequence[Section], tracks: Sequence[Row]) -> list[Part]:
        source, owns = read_tags(self.audio), _own_tags(regions, tracks)
        numbers = [int(own["tracknumber"]) for own in owns]
        digits = max(2, len(str(max(numbers))))
        return [
            Part(
                number,
                region,
                self.folder / (_stem(number, digits, region.label) + self.suffix),
                source.of_a_part(own.items()),
            )
            for number, region, own in zip(numbers, regions, owns, strict=True)
        ]

    def _write(self, stream: AudioStream, parts: Sequence[Part]) -> None:
        """In one pass, since seeking in compressed audio is not exact. Parts may overlap."""
        rate, encoding = stream.sample_rate, encoding_for(self.suffix, stream.encoding)
        waiting, position = list(reversed(parts)), 0
        writing: dict[Part, tuple[Callable[[Floats], None], ExitStack]] = {}
        with ExitStack() as unfinished:
            for block in stream.blocks():
                stop = position + len(block)
                while waiting and round(waiting[-1].region.start * rate) < stop:
                    part = waiting.pop()
                    inputs = (self.audio, *self.other_inputs)
                    file = unfinished.enter_context(replacing(part.path, inputs=inputs))
                    opened = unfinished.enter_context(ExitStack())
                    opened.push(partial(_tag_if_whole, file, part.tags))
                    tags = {name: part.tags.first(name) for name in _PLAIN_TAGS}
                    write = encoder(
                        file,
                        part.path,
                        rate,
                        stream.channels,
                        encoding=encoding,
                        seconds=part.region.duration,
                        layout=stream.layout,
                        tags=tags,
                        expendable=False,  # The parts may outlive their album.
                    )
                    writing[part] = opened.enter_context(write), opened
                for part, (add, opened) in list(writing.items()):
                    first, last = round(part.region.start * rate), round(part.region.end * rate)
                    add(block[max(first - position, 0) : last - position])
                    if last <= stop:
                        opened.close()
                        del writing[part]
                position = stop
                if not waiting and not writing:
                    return
            raise MsaError(f"{self.audio} ended early: was it changed while it was being split?")

    def _warn_of_strangers(self, parts: Sequence[Part]) -> None:
        own = {part.path.stem for part in parts}
        others = sorted(
            path.name
            for path in self.folder.glob(f"*{self.suffix}")
            if _PART.fullmatch(path.stem) and path.stem not in own
        )
        if others:
            warn(f"{self.folder} also holds numbered files of another split, such as {others[0]}")


def gaps_of(structure: Structure, recording: Recording) -> list[Section]:
    """Where the structure, or else the recording's sound, says that there is no music."""
    regions = (*structure.sections, *recording.result("content").regions)
    return sorted((each for each in regions if each.label.lower() in GAPS), key=lambda e: e.start)


def _trimmed(regions: Sequence[Section], gaps: Sequence[Section]) -> list[Section]:
    """A region that is all gap goes. A margin stays, since a last chord dies away slowly."""
    trimmed = []
    for region in regions:
        start, end = region.start, region.end
        for gap in gaps:
            start = max(start, gap.end) if gap.start <= start + _NEAR_AN_END else start
        for gap in sorted(gaps, key=lambda each: -each.end):
            end = min(end, gap.start) if gap.end >= end - _NEAR_AN_END else end
        if start < end:
            start, end = max(region.start, start - _LEAD), min(region.end, end + _TAIL)
            trimmed.append(replace(region, start=start, end=end))
    return trimmed


def left_out(regions: Iterable[Section], duration: float) -> str | None:
    """How much of the recording is in none of the regions, and where, for a message."""
    gaps, reached = [], 0.0
    for start, end in [*sorted((each.start, each.end) for each in regions), (duration, duration)]:
        if start - reached > _LEAST_GAP:
            gaps.append((reached, start))
        reached = max(reached, end)
    if not gaps:
        return None
    seconds = sum(end - start for start, end in gaps)
    places = ", ".join(
        f"{clock(start, 1)} to {clock(end, 1)}" for start, end in gaps[:_GAPS_LISTED]
    )
    places += f" and {len(gaps) - _GAPS_LISTED} more" * (len(gaps) > _GAPS_LISTED)
    return (
        f"{seconds:.{1 if seconds >= 1 else 3}f} s of the {duration:.1f} s are left out: {places}"
    )


def _own_tags(regions: Sequence[Section], tracks: Sequence[Row]) -> list[dict[str, str]]:
    """Each region has those of its track. It has the track's number if it is all of the track."""
    ordered = sorted(tracks, key=lambda row: row.start)
    starts = [row.start for row in ordered]
    found = [bisect_right(starts, (each.start + each.end) / 2) - 1 for each in regions]
    owns = [dict(ordered[index].tags) if index >= 0 else {} for index in found]
    numbers = {own.get("tracknumber", "") for own in owns}
    are_tracks = len(numbers) == len(owns) and all(map(str.isdecimal, numbers))
    for number, (own, region) in enumerate(zip(owns, regions, strict=True), start=1):
        if not are_tracks:
            own |= {"tracknumber": str(number), "tracktotal": str(len(regions)), "isrc": ""}
        own["title"] = one_line(region.label)
    last = max(int(own["tracknumber"]) for own in owns)
    return [{"tracktotal": str(last)} | own for own in owns]


def _tag_if_whole(file: Path, tags: Tags, failure: type[BaseException] | None, *_: object) -> None:
    if failure is None:
        write_tags(file, tags)


def _layer_with(structure: Structure, names: Sequence[str]) -> str:
    """The coarsest layer, or the first other one that has more of `names`."""

    def found(layer: str) -> int:
        regions = only_layer(Annotation(structure), layer).structure.sections
        return sum(any(is_called(each, name) for each in regions) for name in names)

    return max((coarsest_layer(structure), "form", *LAYERS), key=found)


def _without_number(label: str) -> str:
    return label[: len(family(label))]


def _fitted(regions: Iterable[Section], duration: float) -> list[Section]:
    """In order, within the audio, and reaching its ends if they nearly do."""
    lasting = sorted((each for each in regions if each.duration > 0), key=lambda each: each.start)
    inside = [replace(e, end=min(e.end, duration)) for e in lasting if e.start < duration - 1e-3]
    if not inside:
        return []
    if len(inside) < len(lasting):
        warn(f"the sections past the end of the audio ({duration:.1f} s) are left out")
    if inside[0].start < _START_SECONDS:
        inside[0] = replace(inside[0], start=0.0)
    if duration - inside[-1].end < _END_SECONDS:
        inside[-1] = replace(inside[-1], end=duration)
    return inside


def _stem(number: int, digits: int, label: str) -> str:
    """Only letters, digits and hyphens; and the number keeps it from being a device on Windows."""
    text = unicodedata.normalize("NFC", label)
    words = "".join(c if unicodedata.category(c)[0] in "LMN" else " " for c in text)
    return "-".join([f"{number:0{digits}}", *words[:_LONGEST_NAME].split()])
