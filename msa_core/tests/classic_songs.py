"""Synthetic songs, analysed once for the tests of the clustering, state and sequence methods."""

from functools import cache

from msa_core.features.front_end import extract
from msa_core.synthetic import song

RATE = 22050
FORM = "ABACBA"
BORDERS = (16.0, 32.0, 48.0, 64.0, 80.0)


@cache
def samples_of(form=FORM):
    return song(form, rate=RATE)[0]


@cache
def features_of(form=FORM):
    return extract(samples_of(form), RATE)


def form_of(sections):
    return "".join("-" if each.label == "silence" else each.label for each in sections)


def borders_of(sections):
    return [each.start for each in sections[1:]]
