"""Builds the sdist and the wheel into dist/, and tries them as users would, away from the checkout.

On the oldest Python that we claim, the wheel goes into a new environment that is then made
read-only. On the newest, `uv tool` installs from a git URL. Both then run in vamp-simple-host.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from msa_core.synthetic import song
from msa_host.audio import write_audio
from msa_vamp import catalogue

ROOT = Path(__file__).resolve().parents[1]
UV = (sys.executable, "-m", "uv")
# Permissions bind root only once it has given up the right to override them.
AS_A_USER = ("setpriv", "--bounding-set=-dac_override") if os.geteuid() == 0 else ()


def require(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def run(*command: str | Path, folder: Path, **variables: str) -> str:
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHON", "MSA_VAMP"))}
    done = subprocess.run(
        command, cwd=folder, env=inherited | variables, capture_output=True, text=True, timeout=900
    )
    if done.returncode or "msa-vamp: " in done.stderr:
        sys.exit(f"FAILED: {' '.join(map(str, command))}\n{done.stdout}{done.stderr}")
    return done.stdout


def interpreter(version: str) -> Path:
    """One from pyenv or the PATH, or else one that uv fetches."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    found = [*pyenv.glob(f"versions/{version}.*/bin/python"), shutil.which(f"python{version}")]
    for python in filter(None, found):
        if subprocess.run([python, "-V"], capture_output=True).returncode == 0:
            return Path(python)
    run(*UV, "python", "install", "--no-bin", version, folder=ROOT)
    return Path(run(*UV, "python", "find", version, folder=ROOT).strip())


def committed_copy(folder: Path) -> Path:
    """A repository of what git would commit now, so that leftovers of builds hide nothing."""
    copy = folder / "source"
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", folder=ROOT)
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(ROOT / name, copy / name)
    author = ("-c", "user.name=check", "-c", "user.email=", "-c", "commit.gpgsign=false")
    for words in (("init",), ("add", "."), (*author, "commit", "-m", "Copy")):
        run("git", *words, folder=copy)
    return copy


def build(source: Path) -> Path:
    """The wheel, which is built from the sdist."""
    run(sys.executable, "-m", "build", folder=source)
    shutil.copytree(source / "dist", ROOT / "dist", dirs_exist_ok=True)
    (wheel,) = (source / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        held = {name for name in archive.namelist() if ".dist-info/" not in name}
    packages = (source / "msa_core", *source.glob("plugins/msa_*"))
    wanted = {
        str(file.relative_to(package.parent))
        for package in packages
        for file in package.rglob("*")
        if file.is_file() and not {"tests", "__pycache__"} & set(file.relative_to(package).parts)
    }
    unexpected = sorted(held ^ (wanted | {"msa_vamp/msa-vamp.so"}))
    require(not unexpected, f"{wheel.name} holds the packages and the library {unexpected or ''}")
    return wheel


def snapshot(folder: Path) -> dict[Path, int]:
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}


def try_out(msa: Path, folder: Path, *, read_only: bool) -> None:
    home = folder / "home"
    home.mkdir()

    def user(*command: str | Path) -> str:
        place = {"HOME": str(home), "VAMP_PATH": str(home / "vamp"), "XDG_CACHE_HOME": ""}
        return run(*AS_A_USER, *command, folder=folder, **place)

    user(msa, "install")
    write_audio(folder / "song.wav", song("ABABCB", rate=44_100)[0], 44_100)
    before = snapshot(folder)
    found = {
        name: user("vamp-simple-host", f"msa-vamp:{name}", "song.wav").splitlines()
        for name in catalogue.identifiers()
    }
    require(all(found.values()), "every plugin gives features in vamp-simple-host")
    require(snapshot(folder) == before, "their first runs compile nothing")

    require("All is well" in user(msa, "doctor"), "msa doctor finds all well")
    sections = user(msa, "segment", "song.wav")
    (folder / "song.lab").write_text(sections)
    labels = [line.split()[-1] for line in sections.splitlines()]
    in_host = [line.split()[-1] for line in found["segmenter"]]
    require(len(labels) > 1 and in_host == labels, f"host and command find {' '.join(labels)}")
    if read_only:
        require(any(home.rglob("*.nbc")) and any(home.rglob("*.pyc")), "the home has the caches")
        run("chmod", "-R", "a-w", home, folder=folder)
        again = user("vamp-simple-host", "msa-vamp:segmenter-fitness", "song.wav").splitlines()
        require(again == found["segmenter-fitness"], "a read-only home changes nothing")
        run("chmod", "-R", "u+w", home, folder=folder)
    user(msa, "compare", "song.wav", "--reference", "song.lab", "-o", "report.html")
    require((folder / "report.html").stat().st_size, "a report needs no extra")
    user(msa, "uninstall")
    require(not any((home / "vamp").iterdir()), "msa uninstall leaves the folder empty")


def check_wheel(wheel: Path, version: str, folder: Path) -> None:
    print(f"The wheel on Python {version}, read-only and with no bytecode:", flush=True)
    folder.mkdir()
    run(interpreter(version), "-m", "venv", "env", folder=folder)
    run(folder / "env/bin/pip", "install", "--no-compile", wheel, folder=folder)
    run("chmod", "-R", "a-w", "env", folder=folder)
    try_out(folder / "env/bin/msa", folder, read_only=True)


def check_tool(source: Path, version: str, folder: Path) -> None:
    print(f"uv tool from a git URL on Python {version}:", flush=True)
    folder.mkdir()
    places = {"UV_TOOL_DIR": str(folder / "tools"), "UV_TOOL_BIN_DIR": str(folder / "bin")}
    install = (*UV, "tool", "install", "--python", interpreter(version), f"git+{source.as_uri()}")
    run(*install, folder=folder, **places)
    try_out(folder / "bin/msa", folder, read_only=False)


def main() -> None:
    oldest, *_, newest = re.findall(r"Python :: (3\.\d+)", (ROOT / "setup.cfg").read_text())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = committed_copy(folder)
        check_wheel(build(source), oldest, folder / "wheel")
        check_tool(source, newest, folder / "tool")


if __name__ == "__main__":
    main()
