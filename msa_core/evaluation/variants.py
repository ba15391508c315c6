"""The readings that one reference allows (Peiszer et al., section 4.4)."""

from msa_core.evaluation.frames import Sections
from msa_core.results.annotation import Alternatives, Annotation
from msa_core.results.structure import Section

# Phrases this close to a section's edge are taken to begin or end with it.
SLACK = 0.05


def variants(annotation: Annotation) -> list[Sections]:
    """Each level with its own labels, and with every first, second, ... alternative at once.

    At the finer level a section gives way to its phrases, and stays where it has none.
    """
    structure = annotation.structure
    choices = annotation.alternatives + annotation.phrase_alternatives
    readings = []
    for rank in range(1 + max(map(len, choices), default=0)):
        sections = _relabelled(structure.sections, annotation.alternatives, rank)
        readings.append(sections)
        if structure.phrases:
            phrases = _relabelled(structure.phrases, annotation.phrase_alternatives, rank)
            parts = [*phrases, *(rest for s in sections for rest in _uncovered(s, phrases))]
            readings.append(tuple(sorted(parts, key=lambda part: part.start)))
    return list(dict.fromkeys(readings))


def _relabelled(sections: Sections, alternatives: Alternatives, rank: int) -> Sections:
    """A section with fewer than `rank` alternatives takes its last."""
    if not alternatives:
        return sections
    return tuple(
        Section(section.start, section.end, (section.label, *others)[min(rank, len(others))])
        for section, others in zip(sections, alternatives, strict=True)
    )


def _uncovered(section: Section, phrases: Sections) -> list[Section]:
    rests, reached = [], section.start
    for phrase in phrases:
        if phrase.end > section.start and phrase.start < section.end:
            rests.append(Section(reached, phrase.start, section.label))
            reached = max(reached, phrase.end)
    rests.append(Section(reached, section.end, section.label))
    return [rest for rest in rests if rest.duration > SLACK]
