"""Where the melody track of a MIDI file plays, which stands in for singing in its rendering."""

from pathlib import Path

import mido

from msa_host.files import write_text

_BREATH = 0.5  # seconds; a shorter rest is part of the phrase


def melody_spans(path: Path) -> list[list[float]]:
    """The phrases of the tracks whose names hold "melo", in seconds."""
    midi = mido.MidiFile(path, clip=True)
    for number, track in enumerate(midi.tracks):
        if "melo" not in track.name.lower():
            midi.tracks[number] = _tempo_changes(track)
    spans: list[list[float]] = []
    time, held = 0.0, set[tuple[int, int]]()
    for message in midi:
        time += message.time
        if _starts_note(message):
            if not held and (not spans or time - spans[-1][1] > _BREATH):
                spans.append([time, time])
            held.add((message.channel, message.note))
        elif message.type in ("note_on", "note_off") and held:
            held.discard((message.channel, message.note))
            spans[-1][1] = time
    return spans


def _tempo_changes(track: mido.MidiTrack) -> mido.MidiTrack:
    kept, ticks = mido.MidiTrack(), 0
    for message in track:
        ticks += message.time
        if message.type == "set_tempo":
            kept.append(message.copy(time=ticks))
            ticks = 0
    return kept


def _starts_note(message: mido.Message) -> bool:
    return bool(message.type == "note_on" and message.velocity)


def write_melody(midi: Path, output: Path) -> None:
    """As a `.sung.tsv` file, unless there is no such track."""
    if spans := melody_spans(midi):
        write_text(output, "".join(f"{start:.3f}\t{end:.3f}\n" for start, end in spans))
