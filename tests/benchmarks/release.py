"""The release, taken from git's history, to measure against in the same run.

Each version runs in a process of its own. In one process, Numba confuses their tuple
types of the same name, and calls to the second version's kernels become slow.
"""

import contextlib
import functools
import io
import pickle
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path
from typing import NamedTuple

RELEASE, FIRST_RELEASE = "3f99c63", "44da818"
CHECKOUT = Path(__file__).parents[2]
_SERVER = """
import pickle, sys, time
import numpy as np
import skimage_lime as sl

code, names = pickle.load(sys.stdin.buffer)
while wants_value := sys.stdin.buffer.read(1):
    start = time.perf_counter()
    value = eval(code, {"np": np, "sl": sl, **names})
    answer = value if wants_value == b"v" else time.perf_counter() - start
    pickle.dump(answer, sys.stdout.buffer)
    sys.stdout.flush()
    del value, answer
"""


class Race(NamedTuple):
    """Median seconds, and the values, of this checkout and of the release."""

    ours: float
    released: float
    values: list


@functools.cache
def release_folder(commit=RELEASE):
    """A folder in which Python imports the release. Its compile cache is kept."""
    folder = Path(tempfile.gettempdir(), f"skimage-lime-{commit}")
    if not (folder / "skimage_lime").exists():
        command = ["git", "archive", commit, "skimage_lime"]
        archive = subprocess.check_output(command, cwd=CHECKOUT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def race(code, *, rounds=5, at_least=2.0, commit=RELEASE, **names):
    """Time an expression in `np`, `sl` and `names`, warm, in both versions by turns."""
    with _serving(code, names, commit) as servers:
        values = [_ask(server, b"v") for server in servers]
        times = []
        while len(times) < rounds or sum(map(sum, times)) < at_least:
            times.append([_ask(server, b"t") for server in servers])
    return Race(*map(statistics.median, zip(*times, strict=True)), values)


def results(code, *, commit=RELEASE, **names):
    """The value of such an expression in this checkout, and in the release."""
    with _serving(code, names, commit) as servers:
        return [_ask(server, b"v") for server in servers]


@contextlib.contextmanager
def _serving(code, names, commit):
    with contextlib.ExitStack() as stack:
        servers = []
        for folder in CHECKOUT, release_folder(commit):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
            server = subprocess.Popen(
                [sys.executable, "-c", _SERVER], cwd=folder, **pipes
            )
            servers.append(stack.enter_context(server))
            pickle.dump((code, names), server.stdin)
        yield servers


def _ask(server, question):
    server.stdin.write(question)
    server.stdin.flush()
    return pickle.load(server.stdout)
