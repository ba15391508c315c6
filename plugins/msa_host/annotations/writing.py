"""Write annotation files."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from msa_core.errors import MsaError
from msa_core.results.annotation import Annotation, Document
from msa_core.results.structure import Structure
from msa_host.annotations.jams_files import jams_text
from msa_host.annotations.own_json import own_json_text
from msa_host.annotations.segmxml import segmxml_text
from msa_host.annotations.svl import svl_text
from msa_host.annotations.tables import writing as tables
from msa_host.files import PathLike, write_text


@dataclass(frozen=True)
class Format:
    name: str
    suffix: str
    text: Callable[[Document], str]


# Of the formats that share an extension, the first is the one that the extension picks.
FORMATS = {
    each.name: each
    for each in (
        Format("lab", ".lab", tables.lab_text),
        Format("audacity", ".txt", tables.lab_text),
        Format("csv", ".csv", tables.csv_text),
        Format("sv-csv", ".csv", tables.visualiser_csv_text),
        Format("annotator-csv", ".csv", tables.annotator_csv_text),
        Format("jams", ".jams", jams_text),
        Format("json", ".json", own_json_text),
        Format("svl", ".svl", svl_text),
        Format("segmxml", ".xml", segmxml_text),
    )
}


def output_format(path: PathLike, name: str | None = None) -> Format:
    """The format called `name` (an extension will do), or else the one of the path's extension."""
    suffix = f".{name.lstrip('.')}" if name else Path(path).suffix
    for each in FORMATS.values():
        if suffix.lower() in (each.suffix, f".{each.name}"):
            return each
    if name:
        raise MsaError(f"there is no format '{name}'; the formats are {', '.join(FORMATS)}")
    suffixes = ", ".join(dict.fromkeys(each.suffix for each in FORMATS.values()))
    raise MsaError(f"cannot tell the format of {path} from its extension; use one of {suffixes}")


def write_document(
    path: PathLike,
    document: Document,
    *,
    format: str | None = None,
    inputs: Iterable[PathLike] = (),
) -> None:
    """Write as much of `document` as the format holds."""
    write_text(path, output_format(path, format).text(document), inputs=inputs)


def write_structure(
    path: PathLike,
    structure: Structure,
    *,
    format: str | None = None,
    sample_rate: int | None = None,
    duration: float | None = None,
    annotator: str = "",
    metadata: Mapping[str, str] | None = None,
    inputs: Iterable[PathLike] = (),
) -> None:
    """Write one result, whole or not at all.

    The arguments are those of `msa_host.api.write_annotation`; `path` may be none of `inputs`.
    A `.svl` file lines up with the audio only given its `sample_rate`, in Hz.
    """
    text = structure_text(
        structure,
        output_format(path, format).name,
        sample_rate=sample_rate,
        duration=duration,
        annotator=annotator,
        metadata=metadata,
    )
    write_text(path, text, inputs=inputs)


def structure_text(
    structure: Structure,
    format: str = "lab",
    *,
    sample_rate: int | None = None,
    duration: float | None = None,
    annotator: str = "",
    metadata: Mapping[str, str] | None = None,
) -> str:
    """What `write_structure` would write in the format of this name."""
    chosen = output_format("", format)
    if chosen.name == "csv":
        return tables.section_csv_text(structure)
    annotation = Annotation(structure, annotator)
    return chosen.text(Document((annotation,), metadata or {}, duration, sample_rate))
