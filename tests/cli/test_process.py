"""The command as a process: imports, the terminal, signals and pipes."""

import io
import os
import signal
import subprocess
import sys
import time

import numba
import pytest
import tifffile

import skimage_lime
from skimage_lime._cli import console
from skimage_lime._cli.main import main
from tests.files.samples import COMMAND, in_low_bits, listing, remarks, run_python

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("--help", "examples:"),
        ("--version", f"skimage-lime {skimage_lime.__version__}"),
    ],
)
def test_help_and_version_import_nothing_heavy(option, expected):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], option]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert expected in done.stdout
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"numba", "numpy", "scipy", "PIL"}


def test_a_jpeg_loads_no_other_decoder(photo):
    photo("a.jpg")
    script = "import sys, skimage_lime._cli.main as m; m.main(); print(*sys.modules)"
    imported = set(run_python(script, "a.jpg").stdout.split())
    assert "PIL.JpegImagePlugin" in imported
    others = {"av", "imagecodecs", "pillow_heif", "rawpy", "tifffile", "tqdm"}
    assert not imported & {*others, "PIL.ImageDraw", "PIL.WebPImagePlugin", "skimage"}


def test_one_line_when_compiling(photo, capsys, enhance_with):
    twice, thrice = numba.njit(lambda x: 2 * x), numba.njit(lambda x: 3 * x)

    def enhance(image):
        return image + twice(0) + thrice(0)

    enhance_with(enhance)
    photo("a.png", "b.png")
    for expected in (1, 0):
        assert main([".", "--method", "lime", "--overwrite"]) == 0
        assert capsys.readouterr().err.count("Compiling") == expected


@pytest.mark.parametrize(
    ("on_terminal", "delay", "shown"),
    [(True, 0, True), (True, 1000, False), (False, 0, False)],
)
def test_progress_bar(photo, monkeypatch, on_terminal, delay, shown):
    class Screen(io.StringIO):
        def isatty(self):
            return on_terminal

    monkeypatch.setattr(sys, "stderr", screen := Screen())
    monkeypatch.setattr(console, "BAR_DELAY", delay)
    photo("a.png", "b.png")
    assert main([".", "--method", "lime", "-j", "1"]) == 0
    # The percentage depends on how far the second file has come by then.
    assert ("1/2 files" in screen.getvalue()) == shown


def test_the_bar_counts_files_that_are_under_way(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(console, "BAR_DELAY", 0)
    screen = console.Console()
    screen.show_progress(1, 0.6, 4)
    screen.end_progress()
    assert "1/4 files  40%" in capsys.readouterr().err


def test_terminal_that_lacks_a_script(photo, monkeypatch):
    screen = io.TextIOWrapper(io.BytesIO(), "ascii", newline="")
    monkeypatch.setattr(sys, "stdout", screen)
    photo("夜.png")
    assert main(["夜.png", "--method", "lime"]) == 0
    assert screen.buffer.getvalue() == b"Wrote \\u591c_enhanced.png\n"


@pytest.mark.parametrize("words", [["--help"], ["a.png", "--method", "lime"]])
def test_closed_pipe(photo, words):
    photo("a.png")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *words], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.returncode == 0
    assert remarks(done.stderr.decode()) == []


STALL_WHILE_WRITING = """
import os, signal, sys, time
import skimage_lime
from skimage_lime._cli.main import main
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGHUP, signal.SIG_DFL)
os.fsync = lambda _: print(flush=True) or time.sleep(100)
sys.exit(main(["a.png", "--method", "lime"]))
"""


def signal_while_writing(number):
    command = [sys.executable, "-c", STALL_WHILE_WRITING]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        process.stdout.readline()
        assert len(listing()) == 2
        sent = time.monotonic()
        process.send_signal(number)
        errors = process.stderr.read()
    assert time.monotonic() - sent < 50, "it waited for the stalled thread"
    return process.returncode, errors


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_interruption_leaves_nothing(photo, name):
    photo("a.png")
    number = getattr(signal, name)
    status, errors = signal_while_writing(number)
    assert status == 128 + number
    assert "--skip-existing resumes" in errors
    assert "Traceback" not in errors
    assert listing() == {"a.png"}


@posix_only
def test_nohup_is_respected(photo, succeed, enhance_with):
    enhance_with(lambda image: (os.kill(os.getpid(), signal.SIGHUP), image)[1])
    photo("a.png")
    previous = signal.signal(signal.SIGHUP, signal.SIG_IGN)
    try:
        assert "Wrote" in succeed("a.png")
    finally:
        signal.signal(signal.SIGHUP, previous)


@posix_only
@pytest.mark.parametrize("resumed", ["at once", "in two runs", "from Python"])
def test_resuming_after_a_kill(photo, succeed, resumed):
    photo("a.png")
    signal_while_writing(signal.SIGKILL)
    assert "a_enhanced.png" not in listing()
    if resumed == "in two runs":  # The first finished this file, and was then stopped.
        photo("a_enhanced.png")
    if resumed == "from Python":
        skimage_lime.enhance_file("a.png", "a_enhanced.png", method="lime")
    else:
        succeed(".", "--skip-existing")
    assert listing() == {"a.png", "a_enhanced.png"}


WITHOUT_EXTRAS = """
import sys
for name in ("av", "imagecodecs", "pillow_heif", "rawpy", "dask", "distributed"):
    sys.modules[name] = None
from skimage_lime._cli.main import main
sys.exit(main(sys.argv[1:]))
"""


def test_base_install(succeed, photo, dusk):
    photo(*(f"in/a.{suffix}" for suffix in ("jpg", "png", "bmp", "webp", "avif")))
    photo("in/lzw.tif", compression="tiff_lzw")
    deep = in_low_bits(dusk)
    tifffile.imwrite("in/deep.tif", deep, compression="zlib", predictor=True)
    tifffile.imwrite("in/float.tif", dusk / 255, photometric="rgb")
    succeed("in", "-o", "full", "--format", "tif")
    tifffile.imwrite("in/deep_lzw.tif", deep, compression="lzw")

    words = ["in", "-o", "base", "--format", "tif", "--method", "lime"]
    done = run_python(WITHOUT_EXTRAS, *words)
    (line,) = remarks(done.stderr)
    assert "deep_lzw.tif" in line
    assert "[cli]" in line
    assert listing("base") == listing("full")
    for name in listing("full"):
        assert (
            tifffile.imread(f"base/{name}") == tifffile.imread(f"full/{name}")
        ).all()
