"""Which files are found, what their results are called, and that nothing is lost."""

import contextlib
import errno
import functools
import os
import threading
import time
from pathlib import Path

import pytest
from numpy.testing import assert_array_equal
from PIL import Image

from skimage_lime._cli import inputs
from skimage_lime._files import atomic
from tests.files.samples import brightened, listing, load


def test_folder_with_strays(succeed, photo):
    photo("in/a.JPG", "in/é 夜.png", "in/sub/b.png", "in/.cache/c.png")
    photo("in/a.THM", "in/no suffix", format="JPEG")
    for name in (".DS_Store", "._a.JPG", "a.xmp", "a.AAE", "Thumbs.db", "BMW.txt"):
        Path("in", name).write_text("BM is not a picture, whatever it starts with")
    assert "Passed over 5 files" in succeed("in", "-o", "flat").splitlines()[-1]
    assert listing("flat") == {"a.JPG", "é 夜.png", "no suffix.jpg"}
    succeed("in", "-r", "-o", "deep")
    assert listing("deep") == listing("flat") | {"sub/b.png"}


def test_libraries_of_other_programs_are_passed_over(succeed, fail, photo):
    library = "Photos Library.photoslibrary"
    photo("a.png", f"{library}/originals/b.png", "Cut.fcpbundle/c.png", "v1.2/d.png")
    before = listing()
    assert "Passed over 2 library bundles" in succeed(".", "-r")
    fail(library, "-r")
    assert listing() - before == {"a_enhanced.png", "v1.2/d_enhanced.png"}
    succeed(library, "-r", "-o", "out")
    assert listing("out") == {"originals/b.png"}


def test_junctions_are_passed_over(succeed, photo, monkeypatch):
    photo("in/a.png", "elsewhere/b.png")
    with contextlib.suppress(OSError):
        Path("in/junction").symlink_to(Path("elsewhere").absolute())
    if not Path("in/junction").exists():  # Wine makes none, and reports success.
        pytest.skip("this user may make no links")
    # On Windows, os.walk does not take a junction for a link.
    monkeypatch.setattr(os, "walk", functools.partial(os.walk, followlinks=True))
    assert "1 linked folder" in succeed("in", "-r", "-o", "out")
    assert listing("out") == {"a.png"}


def test_unfinished_file_is_closed_before_it_is_removed(monkeypatch):
    def unlink_as_on_windows(path):
        if not file.closed:
            raise PermissionError
        os.remove(path)  # noqa: PTH107

    monkeypatch.setattr(Path, "unlink", unlink_as_on_windows)
    monkeypatch.setattr(atomic, "_creating", threading.Lock())
    writing = atomic.writing(Path("a.mp4"), overwrite=False)
    file = writing.__enter__()
    assert len(listing()) == 1
    atomic.abandon()
    assert not listing()


def test_folder_with_nothing_to_do(fail, photo):
    photo("in/sub/a.png")
    assert "--recursive" in fail("in")


@pytest.mark.parametrize("output", [[], ["-o", "."], ["-o", "out"]])
def test_second_run_leaves_its_own_results(succeed, photo, output):
    photo("a.png", "sub/b.jpg")
    words = [".", "-r", "--save-map", "--compare", "--overwrite", *output]
    succeed(*words)
    first = listing()
    succeed(*words)
    assert listing() == first
    assert len(first) == 8


def test_result_is_enhanced_only_when_named_alone(succeed, fail, photo):
    both = "a.png", "a_enhanced.png"
    photo(*both)
    assert "Passed over" in succeed(*both, "--skip-existing")
    assert "never overwritten" in fail(*both, "--overwrite", status=2)
    assert len(listing()) == 2
    succeed("a_enhanced.png")
    assert "a_enhanced_enhanced.png" in listing()


@pytest.mark.parametrize(
    ("names", "options", "expected"),
    [
        ("a.bmp a.png", "", "a.bmp a.png"),
        ("a.bmp a.png", "--format png", "a_bmp.png a_png.png"),
        ("x/a.png y/a.png x/b.png", "", "x_a.png y_a.png b.png"),
        ("x/s/a.png y/s/a.png", "", "x_s_a.png y_s_a.png"),
        ("x/a.png y/A.png", "", "x_a.png y_A.png"),
        ("x/a.png y/a.png x_a.png", "", "x_a.png y_a.png x_a_2.png"),
        ("a.png a_map.png", "--save-map", "a.png a_map_2.png"),
    ],
)
def test_inputs_never_share_an_output(succeed, dusk, names, options, expected):
    crops = {name: dusk[index:] for index, name in enumerate(names.split())}
    for name, crop in crops.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Image.fromarray(crop).save(name)
    succeed(*crops, "-o", "out", *options.split())
    for name, crop in zip(expected.split(), crops.values(), strict=True):
        assert_array_equal(load(f"out/{name}"), brightened(crop))


def test_file_named_twice_is_done_once(succeed, photo, folder):
    photo("a.png")
    succeed("a.png", folder / "a.png", ".", "-o", "out")
    assert listing("out") == {"a.png"}


@pytest.mark.parametrize("output", ["a.png", "sub/../a.png", "link.png"])
def test_input_is_never_overwritten(fail, photo, dusk, output):
    photo("a.png", "sub/b.png")
    os.link("a.png", "link.png")
    assert "never overwritten" in fail("a.png", "-o", output, "--overwrite", status=2)
    assert_array_equal(load("a.png"), dusk)


def test_output_folder_holding_other_inputs(succeed, photo, dusk):
    photo("x/a.png", "out/a.png")
    succeed("x/a.png", "out/a.png", "-o", "out", "--overwrite")
    assert_array_equal(load("out/a.png"), dusk)
    assert len(listing("out")) == 3


def test_existing_output(fail, succeed, photo, dusk):
    photo("a.png", "b.png")
    mine = Path("a_enhanced.png")
    mine.write_text("mine")
    assert "--overwrite" in fail("a.png")
    assert "1 already done" in succeed("a.png", "b.png", "--skip-existing")
    succeed("a.png", "--skip-existing", "--save-map")
    assert mine.read_text() == "mine"
    assert {"b_enhanced.png", "a_enhanced_map.png"} < listing()
    succeed("a.png", "--overwrite")
    assert_array_equal(load(mine), brightened(dusk))


def refuse(code):
    def call(*arguments):
        raise OSError(code, os.strerror(code))

    return call


@pytest.mark.parametrize("has_links", [True, False])
def test_output_that_appears_meanwhile(run, photo, monkeypatch, has_links):
    if not has_links:
        monkeypatch.setattr(os, "link", refuse(errno.EPERM))
    photo("a.png", "b.png")
    mine = Path("a_enhanced.png")
    monkeypatch.setattr(os, "fsync", lambda _: mine.write_text("mine"))
    result = run("a.png", "b.png", "-j", 1)
    assert result.status == 1
    assert "--skip-existing" in result.errors[0]
    assert mine.read_text() == "mine"
    assert listing() == {"a.png", "b.png", "a_enhanced.png", "b_enhanced.png"}


@pytest.mark.parametrize("clears_up", [False, True])
def test_two_runs_into_one_folder(succeed, photo, monkeypatch, clears_up):
    theirs = Path("a_enhanced.png")

    def other_run_finishes_first(_):
        if not theirs.exists():
            theirs.write_text("theirs")
            if clears_up and os.name == "posix":  # Windows removes no open file.
                next(Path().glob(".*.part")).unlink()

    monkeypatch.setattr(os, "fsync", other_run_finishes_first)
    photo("a.png")
    assert "1 already done" in succeed("a.png", "--skip-existing")
    theirs.unlink()
    assert "Wrote a_enhanced_map" in succeed("a.png", "--skip-existing", "--save-map")
    assert theirs.read_text() == "theirs"
    assert listing() == {"a.png", "a_enhanced.png", "a_enhanced_map.png"}


def test_a_drive_whose_paths_cannot_be_resolved(succeed, fail, photo, monkeypatch):
    photo("x/a.png", "y/a.png")
    succeed("x/a.png", "-o", "first.png")  # Libraries resolve paths as they load.
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", refuse(errno.EINVAL))
        succeed("x", "y", "-o", "out")
        assert "never overwritten" in fail("x/a.png", "-o", "x/a.png", status=2)
    assert listing("out") == {"x_a.png", "y_a.png"}


def test_full_disk_keeps_the_old_output(fail, photo, monkeypatch):
    photo("a.png")
    Path("b.png").write_text("old")
    monkeypatch.setattr(os, "fsync", refuse(errno.ENOSPC))
    assert "Free some space" in fail("a.png", "-o", "b.png", "--overwrite")
    assert listing() == {"a.png", "b.png"}
    assert Path("b.png").read_text() == "old"


def test_output_that_cannot_be_written(fail, photo):
    photo("a.png")
    assert "Cannot write" in fail("a.png", "-o", "a.png/b.png")
    name = str(Path("a.png", "my `dog` b.png"))
    assert name in fail("a.png", "-o", name)
    Path("a_enhanced.png").mkdir()
    assert "not a file" in fail("a.png", "--overwrite")


def test_batch_goes_on_after_failures(run, photo):
    photo("a.jpg", "z.jpg")
    Path("cut.jpg").write_bytes(Path("a.jpg").read_bytes()[:300])
    Path("empty.png").touch()
    Path("text.jpg").write_text("404")
    result = run(".", "missing.png", "-o", "out")
    assert result.status == 1
    named = sorted(line.split(": ")[1] for line in result.errors)
    assert named == ["cut.jpg", "empty.png", "missing.png", "text.jpg"]
    assert listing("out") == {"a.jpg", "z.jpg"}
    assert "2 files into out; 4 failed" in result.out


def test_out_of_memory(fail, photo, enhance_with):
    enhance_with(lambda *_, **__: bytes(2**62))
    photo("a.png")
    assert "--max-size" in fail("a.png")


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_pipe_is_not_waited_on(fail):
    os.mkfifo("a.png")
    assert "not a regular file" in fail(".")


def test_large_pictures_take_turns(succeed, photo, monkeypatch, enhance_with):
    solving = threading.Lock()

    def enhance(image):
        assert solving.acquire(blocking=False)
        time.sleep(0.1)
        solving.release()
        return image

    enhance_with(enhance)
    monkeypatch.setattr("skimage_lime._cli.job.SHARED_PIXELS", 10_000)
    photo("a.png", "b.png")
    succeed(".", "--jobs", 2)


def test_jobs_run_side_by_side(succeed, photo, enhance_with):
    meeting = threading.Barrier(3, timeout=20)

    def enhance(image):
        meeting.wait()
        return image

    enhance_with(enhance)
    photo("a.png", "b.png", "c.png")
    succeed(".", "--jobs", 3)


@pytest.mark.parametrize(
    ("stem", "shown"),
    [
        ("-rf", "-rf"),
        ("a  `b` %d {c} [d] @e", "a  `b` %d {c} [d] @e"),
        ("a\x1b[2J\nb\u202e", r"a\x1b[2J\nb\u202e"),
        ("caf\udce9", r"caf\xe9"),
        ("n" * 240, "n" * 240),
    ],
    ids=["dash", "patterns", "controls", "undecodable", "long"],
)
@pytest.mark.parametrize("suffix", [".png", ".tif"])
def test_names_stay_text(succeed, fail, photo, stem, shown, suffix):
    try:
        photo(stem + suffix)
    except (OSError, UnicodeError):
        pytest.skip("this file system refuses the name")
    assert succeed("--", stem + suffix) == f"Wrote {shown}_enhanced{suffix}\n"
    assert f"{shown}_enhanced{suffix} already exists" in fail("--", stem + suffix)
    assert listing() == {stem + suffix, f"{stem}_enhanced{suffix}"}


def test_patterns_where_the_shell_leaves_them(succeed, photo, monkeypatch):
    monkeypatch.setattr(inputs, "_SHELL_EXPANDS_PATTERNS", False)
    photo("[x]/a.png", "[x]/b.png", "[x]/c.jpg", "x/d.png")
    succeed("[x]/*.png", "-o", "out")
    assert listing("out") == {"a.png", "b.png"}
