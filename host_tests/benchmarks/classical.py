"""Score classical form, themes and keys, the last beside libqm-dsp's key detector.

A recording's labels are NAME.form.lab, NAME.lab and NAME.keys.lab, and a folder of chroma has its
tonics in NAME.chords.txt. Large boundaries leave out the two ends and the start of a coda.
"""

import argparse
import os
import sys
import tempfile
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import permutations
from pathlib import Path

import numpy as np
from mir_eval.util import match_events

from host_tests import qm_reference
from host_tests.benchmarks.processes import measure
from msa_core.features.recording import Features
from msa_core.keys.spelling import key_name, key_number
from msa_core.models import Models
from msa_core.results import SILENCE, Section, Structure
from msa_core.training.classical.performances import kind_of
from msa_core.training.examples import model_without
from msa_host import api
from msa_host.annotations.levels import labels_over
from msa_host.audio import find_audio, read_features
from msa_host.cli.messages import reporting_failures
from msa_host.workflows.corpus import read_corpus
from msa_host.workflows.corpus.beats import read_beats, work_of
from msa_host.workflows.train.keys import chart_keys
from msa_vamp import catalogue

_STEP = 0.25  # seconds between the times at which names and keys are compared
_ENDINGS = ("coda", "outro")
_NO_NAME = ("song", "letters")

Scores = dict[str, float]


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m host_tests.benchmarks.classical", description=__doc__
    )
    parser.add_argument("sets", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--annotations", type=Path, help="a corpus with sets of the same names")
    parser.add_argument("--fold-models", type=Path, help="score by the model that never heard each")
    parser.add_argument("--others", type=Path, metavar="FOLDER", help="pianists to agree with")
    parser.add_argument("--qm", action="store_true", help="score QM's keys too")
    args = parser.parse_args(argv)
    with tempfile.TemporaryDirectory() as scratch:
        if args.qm:
            qm_reference.build(Path(scratch), "qm-key")
        env = {**os.environ, "VAMP_PATH": scratch} if args.qm else None
        for folder in args.sets:
            notes = args.annotations / folder.name if args.annotations else folder
            _report(folder.name, _scored(folder, notes, args.fold_models, args.others, env))
    return 0


def _scored(
    folder: Path, notes: Path, folds: Path | None, others: Path | None, qm: Mapping[str, str] | None
) -> list[tuple[str, Scores]]:
    def model(name: str) -> Models:
        return Models.of(folds and model_without(name, folds))

    def heard(path: Path) -> Features:
        return read_features(path, catalogue.find("segmenter").banks_for())

    def segmented(features: Features, name: str) -> Structure:
        return catalogue.find("segmenter").run(features, model=model(name))

    rows, found = [], {}
    for path in find_audio(folder):
        features, name = heard(path), path.stem
        form, themes, keys = (_labels(notes / f"{name}{e}.lab") for e in (".form", "", ".keys"))
        if form:
            found[name] = structure = segmented(features, name)
            composer = name.partition("_")[0] if name.startswith(("mozart", "beethoven")) else ""
            kind = kind_of(form)
            group = f"{kind}, {composer or 'others'}" if kind == "sonata" else kind
            rows.append((group, form_scores(form, themes, structure)))
        if keys:
            regions = catalogue.find("key").run(features, model=model(name)).regions
            scores = {"time right": key_accuracy(keys, regions)}
            rows.append(
                ("keys", scores | ({"QM": key_accuracy(keys, _qm(path, qm))} if qm else {}))
            )
    for song in read_corpus([folder]).examples if not rows else ():
        if song.load and (chart := notes / f"{song.name}.chords.txt").exists():
            main = catalogue.find("key").run(song.load(), model=model(song.name)).main
            tonics = [key_number(each) for each in (main, chart_keys(chart)[0].label)]
            rows.append(("tonic", {"right": len({e and e // 2 for e in tonics}) == 1}))
    again = (
        {each.stem: segmented(heard(each), each.stem) for each in find_audio(others)}
        if others
        else {}
    )
    for one, other in permutations(found, 2):
        if other in again and work_of(one) == work_of(other):
            beats = [read_beats(notes / f"{each}.beats.csv")[0] for each in (one, other)]
            forms = [_labels(notes / f"{each}.form.lab") for each in (one, other)]
            if len(beats[0]) == len(beats[1]) and len(forms[0]) == len(forms[1]):  # same repeats
                carried = np.interp(_inner(found[one].sections), *beats)
                agreement = _f_measure(carried.tolist(), _inner(again[other].sections), 1.5)
                rows.append(("two pianists", {"sections agree": agreement}))
    return rows


def form_scores(form: Sequence[Section], themes: Sequence[Section], found: Structure) -> Scores:
    kind, ours = kind_of(form), [each for each in found.form if each.label != SILENCE]
    codas = [each.start for each in form if each.label in _ENDINGS]
    edges = [
        [
            each.start
            for each in level[1:]
            if each.label not in _ENDINGS and all(abs(each.start - at) > 3 for at in codas)
        ]
        for level in (form, ours)
    ]
    scores = {"kind right": float(found.kind == kind), "large boundaries": _f_measure(*edges, 3)}
    if kind in _NO_NAME:
        return scores | {"no false name": found.kind in _NO_NAME}
    true, named = ([e.rstrip("0123456789 ") for e in _sampled(each, form)] for each in (form, ours))
    scores["named right"] = float(np.mean(np.array(true) == named))
    if kind == "sonata":
        merged = [np.char.replace(each, "coda", "recapitulation") for each in (true, named)]
        scores["with coda as recapitulation"] = float(np.mean(merged[0] == merged[1]))
        measures = api.evaluate(themes, found.sections)
        scores |= {"themes' hit F": measures["hit_f_3"], "pairwise F": measures["pairwise_f"]}
    return scores


def key_accuracy(true: Sequence[Section], found: Sequence[Section]) -> float:
    pairs = zip(_sampled(true, true), _sampled(found, true), strict=True)
    return float(np.mean([key_number(a) == key_number(b) for a, b in pairs if a]))


def _sampled(sections: Sequence[Section], whole: Sequence[Section]) -> tuple[str, ...]:
    times = np.arange(0, whole[-1].end - _STEP, _STEP).tolist()
    return labels_over(sections, [Section(time, time + _STEP, "") for time in times])


def _labels(path: Path) -> Sequence[Section]:
    return api.read_annotation(path).sections if path.exists() else ()


def _inner(sections: Sequence[Section]) -> list[float]:
    return [each.start for each in sections if each.label != SILENCE][1:]


def _f_measure(true: Sequence[float], found: Sequence[float], window: float) -> float:
    if not (true and found):
        return float(len(true) == len(found))
    return 2 * len(match_events(np.array(true), np.array(found), window)) / len([*true, *found])


def _qm(path: Path, env: Mapping[str, str]) -> list[Section]:
    command = ["vamp-simple-host", qm_reference.KEY_DETECTOR, str(path)]
    lines = measure(command, env, watch_memory=False).output.splitlines()
    times, numbers = np.array([line.split(":") for line in lines], float).T
    keys = [key_name(2 * ((each - 1) % 12) + (each > 12)) for each in numbers.astype(int).tolist()]
    return list(map(Section, times, [*times[1:], np.inf], keys))


def _report(name: str, rows: Sequence[tuple[str, Scores]]) -> None:
    groups = defaultdict(list)
    for group, scores in rows:
        groups[group].append(scores)
    for group, each in sorted(groups.items()):
        means = (f"{key} {np.mean([scores[key] for scores in each]):.3f}" for key in each[0])
        print(f"{name}, {group} ({len(each)}): {', '.join(means)}", flush=True)


if __name__ == "__main__":
    sys.exit(reporting_failures(main))
