"""Running a desktop program on a virtual screen, in a home of its own."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import ImageGrab

TIMEOUT = 180
POLL = 0.05

Wait = Callable[[Callable[[], object], str], None]


@contextmanager
def running(command: list[str], **options) -> Iterator[subprocess.Popen]:
    with subprocess.Popen(command, text=True, **options) as process:
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(20)
            except subprocess.TimeoutExpired:
                process.kill()


@contextmanager
def virtual_screen(size: tuple[int, int]) -> Iterator[str]:
    """Yields the name of a new X display."""
    screen = ["-screen", "0", f"{size[0]}x{size[1]}x24"]
    # Without -noreset, it restarts and refuses connections whenever its only client leaves.
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp", *screen]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{int(server.stdout.readline())}"


def environment_at(home: Path, display: str, vamp_path: Path | str) -> dict[str, str]:
    """Ours, without what leads to the user's own settings and desktop."""
    withheld = ("XDG_", "DBUS_", "WAYLAND_")
    kept = {name: text for name, text in os.environ.items() if not name.startswith(withheld)}
    return kept | {"HOME": str(home), "DISPLAY": display, "VAMP_PATH": str(vamp_path)}


def waiter(process: subprocess.Popen, folder: Path, display: str) -> Wait:
    """A function that waits for a condition, or fails with the program's log and screen."""

    def wait(is_done: Callable[[], object], awaited: str) -> None:
        deadline = time.monotonic() + TIMEOUT
        while not is_done():
            if process.poll() is not None or time.monotonic() > deadline:
                log = (folder / "log.txt").read_text(errors="replace")
                ImageGrab.grab(xdisplay=display).save(screen := folder / "stuck.png")
                raise RuntimeError(f"gave up waiting for {awaited}; see {screen}\n{log[-3000:]}")
            time.sleep(POLL)

    return wait
