"""A classical movement's reading as a structure, within what the user has given and asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby, pairwise

import numpy as np

from msa_core.arrays import Floats
from msa_core.classical import method
from msa_core.classical.cues import CueModel
from msa_core.classical.movement import SECTION, Movement, Reading, Span
from msa_core.classical.sections import compared, phrase_starts, section_spans
from msa_core.clustering.linkage import average_linkage
from msa_core.features.harmony import FRAME, Harmony
from msa_core.features.recording import Features
from msa_core.keys import Tonality
from msa_core.models import Models
from msa_core.naming import OTHER
from msa_core.nn import sigmoid
from msa_core.results.structure import SILENCE, Section, Structure, lettered, sections_between
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned.decoding import Decoder
from msa_core.segmenters.learned.form import numbered, with_phrases
from msa_core.segmenters.learned.genre import is_borne_out
from msa_core.segmenters.learned.settings import Settings

_CANDIDATE_GAIN, _CANDIDATE_REACH = 2.0, 1.0  # logits and seconds
_BEAT_REACH = 0.35  # seconds by which a boundary moves to a beat
_BESIDE_SILENCE = 2.0  # seconds within which a boundary is that of the silence
_SHARED = 0.7  # of a section and of a span, for the one to stand for the other
_PART_WORTH = 20.0  # a boundary of the form is the last to go


@dataclass(frozen=True, eq=False)
class Classical:
    """A movement read as one `kind`. Its first frame is `start` seconds into the piece."""

    decoder: Decoder
    movement: Movement
    start: float
    kind: str
    reading: Reading

    @classmethod
    def read(
        cls,
        features: Features,
        harmony: Harmony,
        tonality: Tonality,
        decoder: Decoder,
        style: str,
        logit: float,
        candidates: Sequence[float],
        models: Models,
    ) -> "Classical | None":
        """None where the reading belies the `classical_logit`, or for too short or long a piece."""
        first = int(decoder.spans[0][0] / FRAME)
        last = min(int(decoder.spans[-1][1] / FRAME) + 1, len(harmony))
        if not method.SHORTEST <= last - first <= method.LONGEST:
            return None
        rows = slice(*(round(each * FRAME * features.frame_rate) for each in (first, last)))
        bands = {name: values[rows] for name, values in features.bands.items()}
        music = Features((last - first) * FRAME, features.frame_rate, bands)
        beats = decoder.beats
        singing = np.interp(FRAME * np.arange(first, last), beats.times, beats.singing)
        movement = models.get(CueModel).movement(
            music, harmony.rows(first, last), tonality.rows(first, last), singing
        )
        suggested = np.round(np.array(candidates) / FRAME).astype(int) - first
        movement.cues[suggested[(suggested > 0) & (suggested < last - first)]] += _CANDIDATE_GAIN
        kind, reading = method.read_form(movement, models.get(method.ClassicalModel), style)
        is_wanted = style in ("auto", kind) and is_borne_out(kind, reading.evidence, logit, beats)
        if not (logit == np.inf or is_wanted):
            return None
        return cls(decoder, movement, first * FRAME, kind, reading)

    def structure(self, settings: Settings, hints: Hints) -> Structure:
        spans = section_spans(self.movement, self.reading, settings.detail)
        boundaries: Sequence[float] | None = hints.boundaries
        if boundaries is None:
            boundaries = self._boundaries(spans, settings.minimum_length, hints.candidates)
        sounding = self.decoder.outline(boundaries).sounding
        edges = [0.0, *boundaries, self.decoder.duration]
        frames = [slice(*map(self._frame, pair)) for pair in pairwise(edges)]
        heard = [each for each, sounds in zip(frames, sounding, strict=True) if sounds]
        groups = iter(self._groups(heard, spans, settings.maximum_types))
        labels = hints.groups or [str(next(groups)) if each else SILENCE for each in sounding]
        sections = sections_between(boundaries, lettered(labels), self.decoder.duration)
        models = {each.label: at for each, at in zip(sections[::-1], frames[::-1], strict=True)}
        chords = self.movement.likeness.chords
        chances = np.convolve(sigmoid(self.movement.cues[:, SECTION]), np.ones(3) / 2, "same")
        unnamed = Structure(
            sections,
            confidences=tuple(
                round(min(float(chances[min(at.start, len(chances) - 1)]), 1), 3) if both else 1.0
                for at, both in zip(frames[1:], sounding[1:] & sounding[:-1], strict=True)
            ),
            phrases=with_phrases(sections, self._phrase_boundaries),
            transpositions=tuple(
                compared(chords, models[each.label], at)[1]
                if sounds and at != models[each.label]
                else 0
                for each, at, sounds in zip(sections, frames, sounding, strict=True)
            ),
            boundary_curve=self.decoder.curve,
        )
        return self._named(unnamed, spans)

    def renamed(self, structure: Structure) -> Structure:
        """Sections that were found in another way, with this reading's names and form."""
        return self._named(structure, self.reading.themes or self.reading.parts)

    def _named(self, structure: Structure, spans: Sequence[Span]) -> Structure:
        owners = self._owners(structure.sections, spans)
        names = tuple(spans[each].name or OTHER if each >= 0 else SILENCE for each in owners)
        form = self._form(structure.sections)
        return replace(structure, names=names, form=form, kinds=(self.kind,))

    def _owners(self, sections: Sequence[Section], spans: Sequence[Span]) -> list[int]:
        """For each section the span that holds most of it, or -1 for silence."""
        frames = [slice(self._frame(each.start), self._frame(each.end)) for each in sections]
        pairs = zip(sections, frames, strict=True)
        return [-1 if each.label == SILENCE else _main(spans, at) for each, at in pairs]

    def _form(self, sections: Sequence[Section]) -> tuple[Section, ...]:
        parts = self.reading.parts
        owners = self._owners(sections, parts)
        present = sorted(set(owners) - {-1})
        if self.kind == "letters":
            ends = [*(each.start for each in parts[1:]), len(self.movement)]
            own = [slice(parts[index].start, ends[index]) for index in present]
            labels = lettered(self._groups(own, parts, 0))
        else:
            labels = numbered([parts[index].name for index in present])
        named = dict(zip(present, labels, strict=True)) | {-1: SILENCE}
        regions = []
        for owner, run in groupby(zip(owners, sections, strict=True), key=lambda pair: pair[0]):
            members = [section for _, section in run]
            regions.append(Section(members[0].start, members[-1].end, named[owner]))
        return tuple(regions)

    def _frame(self, time: float) -> int:
        return int(np.clip(round((time - self.start) / FRAME), 0, len(self.movement)))

    def _time(self, frame: int, candidates: Sequence[float] = ()) -> float:
        """On a time that the user suggested, on the user's bars, or on a beat, if one is near."""
        time, beats, bars = self.start + frame * FRAME, self.decoder.beats, self.decoder.bar_lines
        places: list[tuple[Floats, float]] = [(np.array(candidates), _CANDIDATE_REACH)]
        places += [(beats.times[bars.openings], np.inf)] * bars.is_binding
        for times, reach in (*places, (beats.times, _BEAT_REACH)):
            if len(times) and np.abs(times - time).min() <= reach:
                return float(times[np.abs(times - time).argmin()])
        return time

    def _boundaries(
        self, spans: Sequence[Span], shortest: float, candidates: Sequence[float]
    ) -> list[float]:
        """The spans' starts and the edges of silence. Of a section too short, the weaker goes."""
        cues, parts = self.movement.cues[:, SECTION], {each.start for each in self.reading.parts}
        worths = {
            each.start: cues[each.start] + _PART_WORTH * (each.start in parts) for each in spans[1:]
        }
        silences, kept = np.ravel(self.decoder.spans), list[float]()
        for frame in sorted(worths, key=lambda each: -worths[each]):
            time = self._time(frame, candidates)
            is_clear = np.abs(silences - time).min() >= max(shortest, _BESIDE_SILENCE)
            if is_clear and np.searchsorted(silences, time) % 2:
                kept += [time] * all(abs(time - each) >= max(shortest, FRAME) for each in kept)
        return sorted({*kept, *silences.tolist()} - {0, self.decoder.duration})

    def _phrase_boundaries(self, start: float, end: float) -> list[float]:
        times = map(self._time, phrase_starts(self.movement, self._frame(start), self._frame(end)))
        return sorted({each for each in times if start < each < end})

    def _groups(self, sections: Sequence[slice], spans: Sequence[Span], most: int) -> list[int]:
        """Sections that stand for spans are grouped as those are, and others by their harmony."""
        ends = [*(each.start for each in spans[1:]), len(self.movement)]
        known = []
        for each in sections:
            index = _main(spans, each)
            edges = sorted([each.start, each.stop, spans[index].start, ends[index]])
            known.append(
                spans[index].group * (edges[2] - edges[1] >= _SHARED * (edges[3] - edges[0]))
            )
        same, chords = np.eye(len(sections)), self.movement.likeness.chords
        for one, other in combinations(range(len(sections)), 2):
            is_same = known[one] == known[other]
            if known[one] and known[other] and (is_same or self.kind != "letters"):
                chance = float(is_same)
            else:
                chance = compared(chords, sections[one], sections[other])[0]
            same[one, other] = same[other, one] = chance
        lengths = np.array([max(each.stop - each.start, 1) for each in sections])
        return list(average_linkage(same, np.outer(lengths, lengths), above=0.5, most=most))


def _main(spans: Sequence[Span], frames: slice) -> int:
    """The index of the span that holds most of the frames."""
    starts = np.clip([*(each.start for each in spans), np.inf], frames.start, frames.stop + 0.5)
    return int(np.diff(starts).argmax())
