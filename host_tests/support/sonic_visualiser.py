"""Drives the real Sonic Visualiser on a virtual screen, through its OSC script.

with sonic_visualiser(folder, vamp_path=plugins) as program:
    program.send(f"/open {song}")
    layer = program.transform("msa-vamp:segmenter:segmentation")
    picture = program.export_image()
"""

import bz2
import csv
import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from host_tests.support.screen import TIMEOUT, environment_at, running, virtual_screen, waiter

ALIGN_BUTTON = (503, 42)


class Program:
    def __init__(self, process: subprocess.Popen, folder: Path, display: str) -> None:
        self.process = process
        self._folder = folder
        self.display = display
        self.wait = waiter(process, folder, display)
        self._exports = count()

    def send(self, *lines: str) -> None:
        """Queue script lines, such as `/open FILE`, `/setcurrent PANE LAYER` or `/zoom fit`."""
        self.process.stdin.write("".join(f"{line}\n" for line in lines))
        self.process.stdin.flush()

    def export_layer(self) -> ElementTree.Element:
        """The current layer as the root of an .svl file, once all queued lines have run."""
        path = self._folder / f"layer-{next(self._exports)}.svl"
        self.send(f'/exportlayer "{path}"')
        self.wait(lambda: path.exists() and b"</sv>" in path.read_bytes()[-20:], f"{path}")
        return ElementTree.parse(path).getroot()

    def export_rows(self) -> list[list[str]]:
        """The current layer as CSV, which unlike .svl also holds the values of a matrix."""
        path = self._folder / f"layer-{next(self._exports)}.csv"
        self.send(f'/exportlayer "{path}"')
        self.export_layer()  # once this is there, the CSV is whole
        return list(csv.reader(path.read_text().splitlines())) if path.exists() else []

    def transform(self, key: str) -> ElementTree.Element:
        """Run LIBRARY:PLUGIN:OUTPUT, which must give features, and export its layer."""
        self.send(f"/transform vamp:{key}")
        return self.computed_layer()

    def computed_layer(self) -> ElementTree.Element:
        """The current layer, once the transform that fills it is done."""
        sizes = [0]

        def is_complete() -> bool:
            # The script has no way to wait for a transform, but features arrive all at once.
            sizes.append(len(self.export_rows()))
            return sizes[-1] > 0 and sizes[-1] == sizes[-2]

        self.wait(is_complete, "the features of a transform")
        return self.export_layer()

    def press_align(self) -> None:
        """Click Align File Timelines, which has no key or command, and wait for the path."""
        self.export_session()  # once this is there, the recordings are open
        click = ["xdotool", "mousemove", *map(str, ALIGN_BUTTON), "click", "1"]
        subprocess.run(click, env=os.environ | {"DISPLAY": self.display}, check=True)
        log = self._folder / "log.txt"
        self.wait(lambda: b"Setting alignment path" in log.read_bytes(), "the alignment")

    def export_session(self) -> ElementTree.Element:
        """The root of the session's file, once all queued lines have run."""
        path = self._folder / f"session-{next(self._exports)}.sv"
        self.send(f'/save "{path}"')
        self.wait(path.exists, f"{path}")  # It is written under another name.
        return ElementTree.fromstring(bz2.decompress(path.read_bytes()))

    def export_image(self) -> Image.Image:
        """The current pane, zoomed to the whole recording."""
        path = self._folder / f"pane-{next(self._exports)}.png"
        self.send("/zoom fit", f'/exportimage "{path}"')
        self.export_layer()  # once this is there, the picture is whole
        return Image.open(path).convert("RGB")


def band_colours(picture: Image.Image, spans: Sequence[tuple[float, float]]) -> list[int]:
    """For each span, (start, end), the first one of its colour. The picture ends with the last."""
    row = np.array(picture)[int(0.8 * picture.height)]
    edges = np.array(spans) / spans[-1][1] * len(row)
    middles = (row[int(0.7 * a + 0.3 * b) : int(0.3 * a + 0.7 * b) + 1] for a, b in edges)
    inks = 255 - np.array([np.median(middle, axis=0) for middle in middles])
    # Bands are translucent and an export paints some of them twice, so only the hue counts.
    hues = inks / inks.max(axis=1, keepdims=True)
    return (np.abs(hues[:, None] - hues).max(axis=2) < 0.05).argmax(axis=1).tolist()


def _write_settings(home: Path, in_process: bool, size: tuple[int, int]) -> None:
    asked = subprocess.run(
        ["sonic-visualiser", "--version"], capture_output=True, text=True, timeout=TIMEOUT
    )
    version = re.search(r"\d+(\.\d+)+", asked.stdout + asked.stderr)[0]
    settings = home / ".config" / "sonic-visualiser" / "Sonic Visualiser.conf"
    settings.parent.mkdir(parents=True, exist_ok=True)
    earlier = settings.read_text() if settings.exists() else ""
    settings.write_text(
        f"{earlier}"
        "[Preferences]\n"
        f"network-permission-{version}=false\n"  # unanswered, the question blocks the start
        f"run-vamp-plugins-in-process={str(in_process).lower()}\n"
        f"[MainWindow]\nsize=@Size({size[0]} {size[1]})\nposition=@Point(0 0)\n"
    )


@contextmanager
def sonic_visualiser(
    folder: Path,
    *,
    vamp_path: Path | str = "",
    in_process: bool = False,
    size: tuple[int, int] = (1400, 900),
    with_sound: bool = False,
) -> Iterator[Program]:
    """Start it with a new home in `folder`, which also takes its log and the exported layers."""
    home = folder / "home"
    _write_settings(home, in_process, size)
    command = ["sonic-visualiser", "--no-osc", "--no-splash", "--osc-script", "-"]
    if with_sound:  # Some buttons need an audio device, so it gets one that plays nothing.
        (home / ".asoundrc").write_text("pcm.!default { type null }\n")
    else:
        command.append("--no-audio")
    with virtual_screen(size) as display, (folder / "log.txt").open("w") as log:
        environment = environment_at(home, display, vamp_path) | {"QT_QPA_PLATFORM": "xcb"}
        streams = {"stdin": subprocess.PIPE, "stdout": log, "stderr": log}
        with running(command, env=environment, **streams) as process:
            program = Program(process, folder, display)
            yield program
            program.send("/quit")
            process.stdin.close()
            if status := process.wait(TIMEOUT):
                raise RuntimeError(f"Sonic Visualiser ended with status {status}")
