"""Export a structure that is already known, such as one that the user has corrected."""

import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from msa_core.errors import MsaError, MsaWarning
from msa_core.results import Beats, Structure
from msa_host.exports.formats import Export
from msa_host.exports.recording import Recording, Subject, with_defaults


def export_known(
    export: Export,
    path: Path,
    structure: Callable[[float | None], Structure],
    audio: Path | None,
    layer: str | None,
    inputs: Iterable[Path] = (),
    beats: Beats | None = None,
    count: Mapping[str, str] | None = None,
) -> None:
    """`structure` is given the recording's duration, which ends a list of instants.

    `count` has parameters of the plugin `beats`.
    """
    sources = [*inputs, *filter(None, [audio])]
    export.check(path, audio, sources)
    if (beats or count) and not (audio and "beats" in export.plugins):
        raise MsaError("beats are for MIDI, rekordbox and the editor's page, with the recording")
    plugins = with_defaults(export.plugins) | ({"beats": count} if count else {})
    recording = Recording(audio, plugins, beats=beats) if audio else None
    found = structure(recording.duration if recording else None)
    if not found.sections:
        warnings.warn(f"the annotation for {path} holds no sections", MsaWarning, stacklevel=2)
    export.write(path, Subject(found, recording, layer), sources)
