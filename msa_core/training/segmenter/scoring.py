"""The figures of a model on an example that it has not learnt from."""

from msa_core.evaluation import HEADLINE, MEASURES, boundary_scores, grouping_scores
from msa_core.models import Part
from msa_core.results.structure import sections_between
from msa_core.segmenters.learned.method import part_labels
from msa_core.segmenters.learned.model import Model
from msa_core.training.segmenter.dataset import AugmentedExample
from msa_core.training.segmenter.sections import Found


def score(part: Part, example: AugmentedExample) -> dict[str, float]:
    model, variant = Model.from_part(part), example.variants[0]
    draft = Found.of(variant, model).draft
    labels = part_labels(draft.decoder, draft.outline, draft.same(model.pairs))
    estimate = sections_between(draft.boundaries, labels, variant.duration)
    annotated = variant.labels or [""] * (len(variant.edges) - 1)
    reference = sections_between(variant.edges[1:-1], annotated, variant.edges[-1])
    scores = boundary_scores(reference, estimate)
    if variant.labels:
        scores |= grouping_scores(reference, estimate)
    return {MEASURES[key]: scores[key] for key in HEADLINE if key in scores}
