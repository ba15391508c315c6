"""Take one layer of an annotation by itself. The layers are named as the plugins' outputs are."""

from collections.abc import Sequence
from dataclasses import replace

from msa_core.results.annotation import Annotation
from msa_core.results.structure import Structure

LAYERS = {"segmentation": "labels", "sections": "names", "phrases": "phrases"}


def only_layer(annotation: Annotation, layer: str) -> Annotation:
    structure, who = annotation.structure, annotation.annotator
    if layer == "phrases":
        return Annotation(Structure(structure.phrases), who, annotation.phrase_alternatives)
    if layer == "sections":
        confidences = structure.confidences
        return Annotation(Structure(structure.named_sections, confidences=confidences), who)
    return Annotation(replace(structure, names=(), phrases=()), who, annotation.alternatives)


def lanes_of(annotations: Sequence[Annotation]) -> dict[str, Structure]:
    """Every layer that is not empty, under a title of its own."""
    lanes = {}
    for number, annotation in enumerate(annotations, start=1):
        prefix = f"{number} " * (len(annotations) > 1) + annotation.annotator
        for layer, content in LAYERS.items():
            structure = only_layer(annotation, layer).structure
            if structure.sections:
                lanes[f"{prefix.strip()} {content}".strip()] = structure
    return lanes
