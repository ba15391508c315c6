"""Write the reference's annotation file in the time of another performance."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from msa_core.alignment.carrying import carry_annotation, carry_instants
from msa_core.drawing.axis import clock
from msa_core.drawing.lanes import by_name
from msa_core.errors import warn
from msa_core.results import Document, Structure
from msa_core.sections import GAPS
from msa_host.annotations.conversion import holds_several, selected, write_converted
from msa_host.annotations.instants import INSTANT_WRITERS, Instant, csv_header, instants_of
from msa_host.annotations.reading import AnnotationFile
from msa_host.annotations.source import shown
from msa_host.exports import Export
from msa_host.exports.known import export_known
from msa_host.files import write_text
from msa_host.workflows.performances.study import Aligned, Performance

_LABELS_LISTED = 5


class Analysis:
    """An annotation file of the reference, read once for any number of performances."""

    def __init__(
        self, file: AnnotationFile, reference: Performance, layer: str | None, export: Export | None
    ) -> None:
        """`export` is the format to be written, which decides how many annotations are kept."""
        chosen = selected(file, None, layer, bool(export and holds_several(export.name)))
        self._name, self._export = file.source.name, export
        self._instants = instants_of(chosen, reference.duration)
        is_csv = export and export.name == "csv"
        self._header = csv_header(chosen, self._instants) if is_csv else ""
        chosen.warn_if_misfit(reference.duration)
        self._document = chosen.document(reference.duration)
        if not (self._instants or self.structure.sections):
            raise file.source.error("", "it holds no sections or instants to carry")

    @property
    def structure(self) -> Structure:
        return self._document.annotations[0].structure

    @property
    def compared(self) -> Structure:
        """What tables and figures show: the sections by name, within their form."""
        whole = self.structure
        return Structure(by_name(whole.sections, whole.names), form=whole.form)

    def write(self, path: Path, other: Aligned, inputs: Sequence[Path]) -> None:
        assert self._export
        if self._instants and (writer := INSTANT_WRITERS.get(self._export.name)):
            places = carry_instants(other.alignment, [each.time for each in self._instants])
            instants = [Instant(time, self._instants[index].label) for index, time in places]
            if not instants:
                warn(f"{other.path} has none of the instants of {self._name}")
            write_text(path, self._header + writer(instants, other.sample_rate), inputs=inputs)
        elif self._export.is_annotation:
            document = self._carried(other)
            write_converted(path, document, self._export.name, other.path, other.duration, inputs)
        else:
            structure = self._carried(other).annotations[0].structure
            export_known(self._export, path, lambda _: structure, other.path, None, inputs)

    def _carried(self, other: Aligned) -> Document:
        old = self._document
        annotations = tuple(carry_annotation(other.alignment, each) for each in old.annotations)
        kept = {each.label for each in annotations[0].structure.sections}
        pairs = zip(self.structure.sections, self.compared.sections, strict=True)
        lost = [
            f"{shown(named.label)} at {clock(each.start)}"
            for each, named in pairs
            if each.label not in kept and each.label not in GAPS
        ]
        if lost:
            listed = ", ".join(lost[:_LABELS_LISTED]) + ", ..." * (len(lost) > _LABELS_LISTED)
            warn(f"{other.path} has no counterpart to {listed}")
        # The artist and the like were the reference's.
        title = {key: value for key, value in old.metadata.items() if key == "title"}
        return replace(
            old,
            annotations=annotations,
            metadata=title,
            duration=None,
            sample_rate=other.sample_rate,
        )
