"""Time whole vamp-simple-host processes: each plugin in turn with the QM reference.

A first round, which is not timed, fills the file cache and measures peak memory, the worker's
included. Each ratio is a median over the rounds of two times from the same round.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from pathlib import Path
from statistics import median

import numpy as np
import soundfile
import soxr

from host_tests import qm_reference
from host_tests.benchmarks.processes import Cost, measure
from msa_core.arrays import Floats
from msa_core.errors import MsaError
from msa_core.synthetic import song
from msa_host.audio import find_audio, read_audio
from msa_host.cli.messages import reporting_failures
from msa_host.cli.options import positive_number
from msa_vamp import catalogue

_RATE = 44_100
_SONG_MINUTES = 4.5
_COLUMNS = "{:<28}{:>8}{:>8}{:>10}{:>9}{:>9}{:>10}{:>8}"


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m host_tests.benchmarks.speed", description=__doc__
    )
    parser.add_argument(
        "audio", nargs="?", type=Path, help="a song or a folder (default: synthetic songs)"
    )
    parser.add_argument(
        "--minutes",
        nargs="+",
        type=positive_number,
        help="join the audio into a WAV file of each of these lengths, such as 4 40 180; "
        "growth is the time over that for the first length",
    )
    parser.add_argument("--plugin", action="append", choices=catalogue.identifiers())
    parser.add_argument("--rounds", type=int, default=5, help="timed rounds (default: 5)")
    parser.add_argument(
        "--alone", action="store_true", help="leave out QM, which is very slow on hours of audio"
    )
    parser.add_argument("--vamp-folder", type=Path, help="use the plugins installed there")
    args = parser.parse_args(argv)
    if args.rounds < 1:
        parser.error("--rounds must be at least 1")
    # `passage` finds nothing until it is told of a passage.
    names = args.plugin or [name for name in catalogue.identifiers() if name != "passage"]
    keys = [f"{catalogue.LIBRARY}:{name}" for name in names]
    with tempfile.TemporaryDirectory() as scratch:
        env = _prepare(Path(scratch), args.vamp_folder)
        files = list(_inputs(args.audio, args.minutes, Path(scratch)))
        costs = _rounds(keys if args.alone else [qm_reference.KEY, *keys], files, env, args.rounds)
        for audio, of_file in zip(files, costs, strict=True):
            print(f"\n{audio.name}, {soundfile.info(audio).duration:.0f} s, {args.rounds} rounds")
            print(_table(of_file, costs[0]))
    return 0


def _prepare(scratch: Path, installed: Path | None) -> dict[str, str]:
    if installed is None:
        install = [sys.executable, "-m", "msa_host", "install", "--dir", str(scratch)]
        if subprocess.run(install, stdout=subprocess.DEVNULL).returncode:
            raise MsaError("the plugins could not be installed, so nothing was timed")
    qm_reference.build(scratch)
    return {**os.environ, "VAMP_PATH": f"{installed or scratch}{os.pathsep}{scratch}"}


def _inputs(source: Path | None, lengths: Sequence[float] | None, scratch: Path) -> Iterator[Path]:
    if source and not source.is_dir() and not lengths:
        yield source
        return
    for minutes in lengths or [_SONG_MINUTES]:
        path, missing = scratch / f"{minutes:g}-minutes.wav", round(60 * minutes * _RATE)
        with soundfile.SoundFile(path, "w", _RATE, 2, "PCM_16") as sound:
            songs = _songs(source)
            while missing:
                samples = next(songs)[:missing]
                sound.write(samples[:, [0, -1]].clip(-1, 1))
                missing -= len(samples)
        yield path


def _songs(source: Path | None) -> Iterator[Floats]:
    """Songs without end. Each pass has another speed, so that none repeats an earlier exactly."""
    paths = [] if source is None else find_audio(source) if source.is_dir() else [source]
    if source and not paths:
        raise MsaError(f"there are no audio files in {source}")
    for turn in count():
        speed = 1 + 0.23 * (turn * 0.618 % 1)
        for path in paths:
            samples, rate = read_audio(path)
            yield soxr.resample(samples, rate * speed, _RATE)
        if not paths:
            form = "DAABCAABCEFBBCCD"
            yield song(form, tempo=112 * speed, rate=_RATE, seed=turn)[0][:, None]


def _rounds(
    keys: Sequence[str], files: Sequence[Path], env: Mapping[str, str], rounds: int
) -> list[dict[str, list[Cost]]]:
    """For each file, each plugin's runs. They alternate, as a shared machine's speed drifts."""
    costs: list[dict[str, list[Cost]]] = [{key: [] for key in keys} for _ in files]
    for turn, key in product(range(rounds + 1), keys):
        for audio, of_file in zip(files, costs, strict=True):
            command = ["vamp-simple-host", key, str(audio.absolute())]
            of_file[key].append(measure(command, env, watch_memory=turn == 0))
    return costs


def _table(costs: Mapping[str, list[Cost]], first: Mapping[str, list[Cost]]) -> str:
    heads = ("plugin", "wall s", "/ QM", "CPU / QM", "peak MB", "growth", "features", "spread")
    lines = [_COLUMNS.format(*heads)]
    peer = costs.get(qm_reference.KEY, [])[1:]
    for key, (watched, *timed) in costs.items():
        ratios = _ratios(timed, peer, "wall_seconds")
        lines.append(
            _COLUMNS.format(
                key,
                f"{median(cost.wall_seconds for cost in timed):.2f}",
                f"{median(ratios):.2f}" if peer else "-",
                f"{median(_ratios(timed, peer, 'cpu_seconds')):.2f}" if peer else "-",
                f"{watched.megabytes:.0f}",
                f"{median(_ratios(timed, first[key][1:], 'wall_seconds')):.1f}",
                len(watched.output.splitlines()),
                f"{np.ptp(ratios):.2f}" if peer else "-",
            )
        )
    return "\n".join(lines)


def _ratios(runs: Sequence[Cost], others: Sequence[Cost], field: str) -> list[float]:
    pairs = zip(runs, others, strict=False)
    return [getattr(run, field) / getattr(other, field) for run, other in pairs]


if __name__ == "__main__":
    sys.exit(reporting_failures(main))
