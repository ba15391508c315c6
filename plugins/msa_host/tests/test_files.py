"""Files are written whole or not at all, and never over an input."""

import errno
import os

import pytest

from msa_core.errors import MsaError
from msa_host.files import replacing, write_text


@pytest.mark.parametrize(
    ("fault", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "full"), MsaError)],
)
def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(fault, seen, tmp_path):
    path = tmp_path / "result.lab"
    path.write_text("old")
    with pytest.raises(seen), replacing(path) as temporary:
        temporary.write_text("half")
        raise fault
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_not_overwritten_under_another_name(link, tmp_path):
    (tmp_path / "input").write_text("precious")
    link(tmp_path / "input", tmp_path / "output")
    with pytest.raises(MsaError, match="will not write over the input"):
        write_text(tmp_path / "output", "new", inputs=[tmp_path / "input"])
    assert (tmp_path / "input").read_text() == "precious"


def test_replacing_keeps_links_and_permissions(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link").symlink_to("real")
    write_text(tmp_path / "link", "new")
    assert (tmp_path / "link").is_symlink()
    assert (tmp_path / "real").read_text() == "new"
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        write_text(tmp_path / "pipe", "ré")
        assert pipe.read() == "ré".encode()
    assert (tmp_path / "pipe").is_fifo()


@pytest.mark.parametrize(("name", "cause"), [("", "it is a folder"), ("no/x", "does not exist")])
def test_an_impossible_output_is_named(name, cause, tmp_path):
    with pytest.raises(MsaError, match=cause):
        write_text(tmp_path / name, "text")


def test_a_redirected_descriptor_is_added_to(tmp_path):
    (tmp_path / "log").write_text("old ")
    with (tmp_path / "log").open("a") as log:
        write_text(f"/dev/fd/{log.fileno()}", "new")
    assert (tmp_path / "log").read_text() == "old new"
