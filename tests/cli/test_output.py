"""Writing files and pipes in the surroundings that scripts and containers provide."""

import os
import resource
import struct
import subprocess
import time

import numpy as np
import pytest
from shell import SORT4, WEFT, build, line, refusal, weft

CN = SORT4.read_text()
as_root = pytest.mark.skipif(os.getuid() != 0, reason="needs root")


def write(path, **options):
    return weft("convert", SORT4, "--to", "cn", "-o", path, **options)


@pytest.mark.parametrize("folder", ["/dev/fd", "/proc/self/fd"])
def test_an_open_descriptor_is_appended_to(tmp_path, folder):
    log = tmp_path / "log"
    log.write_text("old\n")
    with log.open("a") as opened:
        write(f"{folder}/{opened.fileno()}", pass_fds=[opened.fileno()])
    assert log.read_text() == "old\n" + CN


def test_links_stay_links(tmp_path):
    (tmp_path / "link").symlink_to("missing")
    write(tmp_path / "link")
    assert (tmp_path / "link").is_symlink() and (tmp_path / "missing").read_text() == CN
    (tmp_path / "one").write_text("old " * 100)
    os.link(tmp_path / "one", tmp_path / "two")
    write(tmp_path / "one")
    assert (tmp_path / "two").read_text() == CN
    assert len(list(tmp_path.iterdir())) == 4

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (8, 8))

    write(tmp_path / "one", code=2, preexec_fn=no_room)
    assert (tmp_path / "two").read_text() == CN


def acl_for(user):
    """Linux's form of u::rw,u:USER:r,g::-,m::r,o::-."""
    entries = [(1, 6, -1), (2, 4, user), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)


def test_attributes_and_the_acl_stay(tmp_path):
    def state(file):
        return {name: os.getxattr(file, name) for name in os.listxattr(file)}, file.stat().st_mode

    marked, plain = tmp_path / "marked", tmp_path / "plain"
    marked.write_text("old")
    plain.write_text("old")
    try:
        os.setxattr(marked, "user.origin", b"\0binary\xff")
        os.setxattr(marked, "user.empty", b"")
        os.setxattr(marked, "system.posix_acl_access", acl_for(1234))
        os.setxattr(tmp_path, "system.posix_acl_default", acl_for(4321))
    except OSError:
        pytest.skip("the file system has no extended attributes")
    for file in (marked, plain):
        before, inode = state(file), file.stat().st_ino
        write(file)
        assert (state(file), file.read_text()) == (before, CN)
        assert file.stat().st_ino != inode


@as_root
def test_the_owner_and_mode_stay(tmp_path):
    file = tmp_path / "file"
    file.write_text("old")
    os.chown(file, 1234, 4321)
    file.chmod(0o640)
    write(file)
    assert (file.stat().st_uid, file.stat().st_gid, file.stat().st_mode & 0o777) == (
        1234,
        4321,
        0o640,
    )


@as_root
def test_a_mounted_file_is_written(tmp_path):
    for name in ("real", "mounted"):
        (tmp_path / name).write_text("old")
    if subprocess.run(["unshare", "-m", "true"], capture_output=True).returncode != 0:
        pytest.skip("no mount namespace may be made")
    script = 'mount --bind real mounted && "$0" convert "$1" --to cn -o mounted'
    subprocess.run(["unshare", "-m", "sh", "-c", script, WEFT, SORT4], cwd=tmp_path, check=True)
    assert (tmp_path / "real").read_text() == CN


def test_temporary_files_go_to_tmpdir(tmp_path):
    np.save(tmp_path / "in.npy", np.arange(6))
    piped = {"input": (tmp_path / "in.npy").read_bytes(), "text": False}
    assert b"TMPDIR" in refusal("sort", "-", env={"TMPDIR": str(tmp_path / "missing")}, **piped)
    assert weft("sort", "-", env={"TMPDIR": str(tmp_path)}, **piped).stdout


def test_a_pipe_that_would_block_is_waited_for(tmp_path):
    whole = build(tmp_path / "n.json", "bitonic", "-n", 1024).read_bytes()
    source, sink = os.pipe()
    os.set_blocking(sink, False)
    with subprocess.Popen([WEFT, "build", "bitonic", "-n", "1024"], stdout=sink) as run:
        os.close(sink)
        time.sleep(0.2)
        with os.fdopen(source, "rb") as pipe:
            assert pipe.read() == whole
    assert run.returncode == 0


@pytest.mark.skipif("WEFT_SANITIZED" in os.environ, reason="sanitizers make threads")
def test_where_no_thread_may_be_made_one_does_the_work(tmp_path):
    file = build(tmp_path / "n.json", "bitonic", "-n", 26)

    # Root is exempt from the limit on processes, but not from one on the room for their stacks.
    def no_threads():
        resource.setrlimit(resource.RLIMIT_STACK, (1 << 30, 1 << 30))
        resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))

    verdict = line("verify", file, "--method", "exhaustive", "--threads", 4, preexec_fn=no_threads)
    assert verdict["inputs_checked"] == 2**26


def test_one_shard_of_several_is_undecided():
    assert line("verify", SORT4, "--method", "random", "--shard", "60/64", code=3)
    assert line("verify", SORT4, "--method", "random", "--shard", "0/1")
