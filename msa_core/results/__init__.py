"""The frozen result types that pass from the core to every writer. Times are in seconds."""

# The catalogue imports these, so none of them may load numpy.
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from msa_core.results.activations import Activations
    from msa_core.results.alignment import Alignment, Occurrence, Run
    from msa_core.results.annotation import Annotation, Document
    from msa_core.results.beats import Beats
    from msa_core.results.chart import ChartRow
    from msa_core.results.content import Content
    from msa_core.results.edits import Join, Loop, Remix
    from msa_core.results.keys import Keys
    from msa_core.results.novelty import Novelty
    from msa_core.results.structure import SILENCE, Boundary, Section, Structure
    from msa_core.results.summary import Summary
    from msa_core.results.thumbnail import FitnessMatrix, Repetition, Thumbnail
    from msa_core.results.voice import Voice

__all__ = [
    "SILENCE",
    "Activations",
    "Alignment",
    "Annotation",
    "Beats",
    "Boundary",
    "ChartRow",
    "Content",
    "Document",
    "FitnessMatrix",
    "Join",
    "Keys",
    "Loop",
    "Novelty",
    "Occurrence",
    "Remix",
    "Repetition",
    "Run",
    "Section",
    "Structure",
    "Summary",
    "Thumbnail",
    "Voice",
]

_MODULES = (
    *("structure", "beats", "activations", "alignment", "annotation", "chart", "content"),
    *("edits", "keys", "novelty", "summary", "thumbnail", "voice"),
)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Each type is imported on first use, as a worker needs few and its host is waiting."""
        for module in _MODULES if name in __all__ else ():
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                return found
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
