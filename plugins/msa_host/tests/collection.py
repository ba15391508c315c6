"""A small folder of recordings, and `msa batch` on it with the quickest method to load."""

from functools import cache

import soundfile

from msa_core.synthetic import song

RATE = 8000
METHOD = ["--method", "segmenter-cluster"]
FORMS = {"one.wav": "ABA", "album/two.flac": "ABC", "album/disc 2/-trés.v2.wav": "AB"}


@cache
def _samples(form):
    return song(form, rate=RATE, bars=4)[0]


def write_song(path, form):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, _samples(form), RATE)


def write_collection(folder):
    for name, form in FORMS.items():
        write_song(folder / name, form)
    return folder


def batch_words(source, target, *options):
    return ["batch", str(source), "-o", str(target), *METHOD, *map(str, options)]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
