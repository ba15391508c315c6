"""A path, and the sections of several performances, as CSV."""

from collections.abc import Iterable, Iterator

from msa_host.annotations.levels import labels_over
from msa_host.annotations.tables.writing import guarded, table_text
from msa_host.workflows.performances.study import Study

_COLUMNS = ("number", "section", "performance", "start", "end", "length", "relative_tempo")


def path_text(path: Iterable[tuple[float, float]]) -> str:
    return "".join(f"{reference:.6f},{other:.6f}\n" for reference, other in path)


def section_table(study: Study) -> str:
    """One row each time that a section is played, and an empty one where it is left out."""
    return table_text([(*_COLUMNS, *["form"] * bool(study.structure.form)), *_rows(study)])


def _rows(study: Study) -> Iterator[list[str]]:
    playings = study.playings()
    sections, form = study.structure.sections, study.structure.form
    for index, (section, part) in enumerate(
        zip(sections, labels_over(form, sections), strict=True)
    ):
        within = [guarded(part)] * bool(form)
        for performance, played in zip(study.performances, playings, strict=True):
            titles = [str(index + 1), guarded(section.label), guarded(performance.name)]
            own = [each for each in played if each.index == index]
            for each in own:
                numbers = (each.start, each.end, each.length, each.tempo)
                yield [*titles, *(f"{number:.3f}" for number in numbers), *within]
            if not own:
                yield [*titles, "", "", "", "", *within]
