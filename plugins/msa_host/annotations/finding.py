"""Find the annotations of songs in a folder."""

import os
from dataclasses import replace
from pathlib import Path

from msa_core.errors import MsaError
from msa_core.results.annotation import Document
from msa_core.results.structure import Section
from msa_host.annotations.reading import read_document, read_structure
from msa_host.files import PathLike

# In order of preference: formats that hold more, then those that are surely annotations.
SUFFIXES = (".jams", ".xml", ".lab", ".svl", ".json", ".csv", ".tsv", ".txt")
NAMES_SUFFIX = ".names.lab"


def find_annotation(folder: PathLike, stem: str) -> Path | None:
    """The annotation of the song whose path within `folder`, without extension, is `stem`."""
    spellings = (spelling for suffix in SUFFIXES for spelling in (suffix, suffix.upper()))
    return next(filter(Path.is_file, (Path(folder, stem + each) for each in spellings)), None)


def find_annotations(folder: PathLike) -> dict[str, Path]:
    """The annotation of every song under `folder`, by its stem as for `find_annotation`."""
    stems = set()
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = (Path(parent, name) for name in files if not name.startswith("."))
        stems |= {
            path.relative_to(folder).with_suffix("").as_posix()
            for path in paths
            if path.suffix.lower() in SUFFIXES
        }
    # song.names.lab and song.beats.csv accompany a song; they are not songs themselves.
    songs = (stem for stem in sorted(stems) if not _accompanies(stem, stems))
    return {stem: path for stem in songs if (path := find_annotation(folder, stem))}


def _accompanies(stem: str, stems: set[str]) -> bool:
    song, _, kind = stem.rpartition(".")
    return song in stems and kind in ("names", "beats", "chords")


def read_reference(path: PathLike, *, duration: float | None = None) -> Document:
    """A file to score against, with the names of `STEM.names.lab` if that lies beside it."""
    document = read_document(path, duration=duration)
    annotations = tuple(
        annotation
        for annotation in document.annotations
        if any(section.duration > 0 for section in annotation.structure.sections)
    )
    if not annotations:
        raise MsaError(f"{path}: there are no sections to score against")
    first, names_file = annotations[0], Path(path).with_suffix(NAMES_SUFFIX)
    if names_file.is_file() and not first.structure.names:
        named = read_structure(names_file, duration=duration).sections
        names = tuple(_name_of(section, named) for section in first.structure.sections)
        first = replace(first, structure=replace(first.structure, names=names))
    return replace(document, annotations=(first, *annotations[1:]))


def _name_of(section: Section, named: tuple[Section, ...]) -> str:
    middle = (section.start + section.end) / 2
    return next((each.label for each in named if each.start <= middle <= each.end), "")
