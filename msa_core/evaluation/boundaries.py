"""Boundary hit rates and deviations, by mir_eval."""

import warnings
from collections.abc import Sequence

import mir_eval

from msa_core.evaluation.frames import aligned, intervals
from msa_core.evaluation.measures import RATES, WINDOWS, Scores, hit_key
from msa_core.results.structure import Section


def boundary_scores(reference: Sequence[Section], estimate: Sequence[Section]) -> Scores:
    """Hit rates at 0.5 s and 3 s, with and without the piece's two ends, and median deviations."""
    true, found = map(intervals, aligned(reference, estimate))
    scores: Scores = {}
    with warnings.catch_warnings():
        # One section has no boundary left once trimmed. That scores 0 and needs no warning.
        warnings.filterwarnings("ignore", message=".* intervals are empty")
        for trimmed in (False, True):
            for window in WINDOWS:
                rates = mir_eval.segment.detection(true, found, window=window, trim=trimmed)
                for rate, value in zip(RATES, rates, strict=True):
                    scores[hit_key(rate, window, trimmed)] = float(value)
    to_estimate, to_reference = mir_eval.segment.deviation(true, found)
    scores["deviation_ref_to_est"] = float(to_estimate)
    scores["deviation_est_to_ref"] = float(to_reference)
    return scores
