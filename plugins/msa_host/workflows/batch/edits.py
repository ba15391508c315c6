"""A batch's charts, remixes and loops, which stand on the form but are no plugin's result."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from msa_core.errors import MsaError
from msa_host.annotations.numbers import parse_time
from msa_host.audio.writing import WRITABLE_SUFFIXES
from msa_host.exports import Subject
from msa_host.exports.chart import CHART_PLUGINS, CHART_SUFFIXES, chart_bytes

# The extensions of each one's files; the first is the default.
SUFFIXES = {
    "chart": CHART_SUFFIXES,
    "remix": (*WRITABLE_SUFFIXES, ".edl", ".html", ".lab", ".txt", ".csv"),
    "loop": (*WRITABLE_SUFFIXES, ".rekordbox.xml", ".lab", ".txt", ".csv"),
}
NEEDED_PLUGINS = {"chart": CHART_PLUGINS, "remix": ("beats", "voice"), "loop": ("beats", "voice")}

_DEFAULTS: dict[str, dict[str, Any]] = {
    "chart": {},
    "remix": {"length": None, "exact": False, "keep": [], "drop": [], "order": [], "variant": 0},
    "loop": {"region": None, "whole": False},
}
_USUAL_LENGTH = 60.0


def options_of(name: str, given: Mapping[str, str]) -> dict[str, Any]:
    """The checked options of its command, from such as `--set remix.length=90`."""
    from msa_core.edits import Wishes

    options = dict(_DEFAULTS[name])
    for option, text in given.items():
        if option not in options:
            raise MsaError(
                f"{name} has no option '{option}'; it has {', '.join(options) or 'none'}"
            )
        options[option] = _value(f"{name}.{option}", text, options[option])
    if name == "remix":
        if options["length"] is None and not (options["drop"] or options["order"]):
            options["length"] = _USUAL_LENGTH
        Wishes(**options)
    return options


def content(name: str, suffix: str, subject: Subject, options: Mapping[str, Any]) -> bytes:
    """The file that the command of that name writes."""
    from msa_core.edits import Wishes
    from msa_host.workflows.edits import Editor

    if name == "chart":
        return chart_bytes(subject, Path(suffix[1:]).suffix)
    editor = Editor(subject, [subject.audio.path])
    with tempfile.TemporaryDirectory(prefix="msa-") as folder:
        file = Path(folder, suffix[1:])
        if name == "remix":
            editor.write_remix(file, editor.remix(Wishes(**options)))
        else:
            editor.write_loops(file, editor.loops(options["region"]), whole=options["whole"])
        return file.read_bytes()


def _value(name: str, text: str, default: object) -> object:
    from msa_core.edits.choosing import listed

    if isinstance(default, list):
        return listed(text)
    if name == "loop.region":
        return text
    if isinstance(default, bool):
        value: object = {"on": True, "1": True, "off": False, "0": False}.get(text)
    else:
        value = parse_time(text) if default is None else int(text) if text.isdecimal() else None
    if value is None:
        wanted = "on or off" if isinstance(default, bool) else "a number"
        raise MsaError(f"'{name}' cannot be '{text}'; it takes {wanted}")
    return value
