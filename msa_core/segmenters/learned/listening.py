"""From a piece's bands to the boundary networks' answer, before anything is decided."""

from typing import NamedTuple

import numpy as np

from msa_core.arrays import Floats
from msa_core.beats import beat_grid
from msa_core.beats.network import beat_listeners
from msa_core.content.interruptions import talk_listeners
from msa_core.features.recording import Features
from msa_core.features.silence import sounding_spans
from msa_core.keys import KeyModel
from msa_core.listeners import Listener
from msa_core.models import ModelChoice, Models
from msa_core.naming import PART_NAMES
from msa_core.naming.namer import Namer
from msa_core.nn import softmax
from msa_core.pieces import find_pieces
from msa_core.pieces.model import Model as PieceModel
from msa_core.results.activations import Activations
from msa_core.segmenters.hints import Hints
from msa_core.segmenters.learned.bar_lines import BarLines
from msa_core.segmenters.learned.beat_features import (
    BeatFeatures,
    beat_features,
    grid_for,
    with_singing,
)
from msa_core.segmenters.learned.decoding import Decoder
from msa_core.segmenters.learned.extremes import corrected
from msa_core.segmenters.learned.features import boundary_windows
from msa_core.segmenters.learned.model import Model
from msa_core.segmenters.learned.network import NAMES, embeddings, mean_logits
from msa_core.segmenters.learned.similarity import Matrices, similarities
from msa_core.threads import one_blas_thread, side_by_side
from msa_core.voice import FRAME_RATE, singing_probability
from msa_core.voice.detector import singing_listener


class Heard(NamedTuple):
    """The `decoder` has the beats and their logits. `matrices` is None for a very long piece."""

    decoder: Decoder
    matrices: Matrices | None
    embeddings: list[Floats]


def prepare(models: Models) -> list[Listener]:
    """Load what every song needs, and give the networks that can hear it as it arrives."""
    for kind in (PieceModel, KeyModel, Namer):
        models.get(kind)
    singing = [singing_listener(models)] if models.get(Model).hears_singing else []
    return [*beat_listeners(models), *singing, *talk_listeners(models)]


def listen(features: Features, spans: list[tuple[float, float]], models: Models) -> Heard | None:
    """None for a piece that is too short or too even to have a form."""
    learnt = models.get(Model)

    def on_beats() -> tuple[BeatFeatures, Matrices | None]:
        grid = grid_for(features, beat_grid(features, models), learnt.features)
        beats = beat_features(features, grid, spans, learnt.features)
        return beats, similarities(beats) if beats.varies and beats.fits_whole else None

    def singing() -> Floats:
        hears = learnt.hears_singing and "voice" in features.bands
        return singing_probability(features, models) if hears else np.zeros(0)

    prepared, sung = side_by_side(on_beats, singing)
    beats, matrices = prepared
    if not beats.varies:
        return None
    beats = with_singing(beats, sung, FRAME_RATE)
    heard = embeddings(
        learnt.boundaries, boundary_windows(beats, matrices), learnt.decoder.soundless_share
    )
    logits = corrected(mean_logits(learnt.boundaries, heard), beats, learnt.decoder)
    grid = beat_grid(features, models)
    cost = None if features.known_beats else learnt.decoder.off_bar_cost * (not beats.unsure)
    bars = BarLines.among(beats.times, grid.times[grid.places == 1], cost)
    decoder = Decoder(beats, spans, features.duration, logits, learnt.lengths, learnt.decoder, bars)
    return Heard(decoder, matrices, heard)


@one_blas_thread
def activations(
    features: Features, *, pieces: int = 0, hints: Hints | None = None, model: ModelChoice = None
) -> Activations:
    """What `segment` decides from. Each piece is heard alone; `pieces` is 0 to find how many."""
    models = Models.of(model)
    channels = sum(network.embedding_size for network in models.get(Model).boundaries)
    rows: list[tuple[Floats, ...]] = [
        (np.zeros(0), np.zeros(0), np.zeros((0, len(PART_NAMES))), np.zeros((0, channels)))
    ]
    for piece in find_pieces(features, count=pieces, hints=hints or Hints(), model=models):
        alone = piece.alone(features)
        if heard := listen(alone, sounding_spans(alone), models):
            decoder = heard.decoder
            times, names = piece.start + decoder.beats.times, softmax(decoder.logits[:, NAMES])
            rows.append((times, decoder.chances, names, np.hstack(heard.embeddings)))
    times, boundary, names, hidden = map(np.concatenate, zip(*rows, strict=True))
    return Activations(times, boundary, names, hidden, PART_NAMES)
