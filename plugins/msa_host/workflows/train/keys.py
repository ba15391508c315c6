"""Training the "key" part on sets with NAME.keys.lab, and on Billboard's charts."""

import re
from collections import Counter
from pathlib import Path

from msa_core.keys import harmony_of
from msa_core.keys.spelling import key_number
from msa_core.models import Part
from msa_core.results.structure import Section
from msa_core.training.keys import KeyExample, fit_keys
from msa_host.workflows.train.job import Fit, Fold, Job
from msa_host.workflows.train.renditions import Shares, renditions

_NO_THIRD = ("1", "5", "sus")


def trainer(job: Job, *, played: Shares, batches: int) -> Fit:
    """A set that is not among those `played` has ready-made chroma and NAME.chords.txt."""
    examples = [
        (name, e.sources[0], KeyExample.of(harmony_of(e.features, job.models), e.labels["keys"]))
        for name, shares in played.items()
        for e in renditions(job.sets, name, shares)
        if "keys" in e.labels
    ]
    for name in (each for each in job.step.sets if each not in played):
        for song in job.sets.examples([name]):
            chart = job.sets.corpus / name / f"{song.name}.chords.txt"
            if song.load and chart.exists():
                example = KeyExample.of(harmony_of(song.load(), job.models), chart_keys(chart))
                examples.append((name, song.name, example))

    def fit(fold: Fold) -> Part:
        kept = [each for each in examples if fold.keeps(each[1])]
        model = fit_keys([example for _, _, example in kept], steps=batches, seed=job.seed)
        return model.part(Counter(name for name, _ in {each[:2]: 0 for each in kept}))

    return fit


def chart_keys(chart: Path) -> list[Section]:
    """From each tonic that a Billboard chart states. The mode is that of most of its chords."""
    keys = []
    for block in chart.read_text(encoding="utf-8").split("# tonic:")[1:]:
        tonic, times = block.split()[0], re.findall(r"^(\d+\.\d+)\t", block, re.MULTILINE)
        chords = re.findall(r"([A-G][#b]?):(\w+)", block)
        thirds = [
            quality.startswith("min")
            for root, quality in chords
            if key_number(f"{root} major") == key_number(f"{tonic} major")
            and not quality.startswith(_NO_THIRD)
        ]
        mode = "minor" if 2 * sum(thirds) > len(thirds) else "major"
        keys += [Section(float(start), float("inf"), f"{tonic} {mode}") for start in times[:1]]
    return keys
