"""The compile cache, and Numbas and processors other than the one at hand."""

import functools
import importlib.util
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import skimage_lime as sl
from skimage_lime._compute.kernel_cache import imported_files
from tests.measures import psnr
from tests.package.test_layout import imports

from .processes import python

PACKAGE = Path(sl.__file__).parent
# Compiles one small kernel, and says whether that came from the cache.
BLUR = """
import skimage_lime
from skimage_lime._compute.gaussian import _blur
assert skimage_lime.rtv_weights([[0.1, 0.6]], sigma=0).round()[1, 0, 0] == 2
print(len(_blur.stats.cache_hits))
"""


@pytest.fixture
def installed(tmp_path):
    """A copy of the package, with nothing compiled."""
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(PACKAGE, tmp_path / "skimage_lime", ignore=ignore)


def test_the_cache_is_used_and_survives_damage(tmp_path):
    assert [python(BLUR, NUMBA_CACHE_DIR=tmp_path) for _ in range(2)] == ["0", "1"]
    # The second is a hole, as a power cut leaves. It would still unpickle.
    for damage in lambda old: old[:50], lambda old: old[:999] + bytes(64) + old[1063:]:
        for path in tmp_path.rglob("*.nbc"):
            path.write_bytes(damage(path.read_bytes()))
        assert python(BLUR, NUMBA_CACHE_DIR=tmp_path) == "0"
    assert python(BLUR, NUMBA_CACHE_DIR=tmp_path) == "1"


def test_works_where_no_cache_can_be_written(installed, tmp_path):
    # A file in the place of each folder stops even the superuser.
    blocked = installed / "_compute" / "__pycache__"
    blocked.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    assert python(BLUR, cwd=tmp_path, **homes) == "0"
    assert not list(tmp_path.rglob("*.nbc"))


OUTER = "from skimage_lime._compute.outer import outer\n"
REPORT = "print(outer(7), 'cached' if outer.stats.cache_hits else 'compiled')"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs forks and limits")


@pytest.fixture
def factor(installed):
    """The file of a constant that reaches the kernel `outer` through a helper."""
    folder = installed / "_compute"
    (folder / "outer.py").write_text(
        "from .inner import scale\nfrom .jit import kernel\n"
        "@kernel\ndef outer(x):\n    return scale(x)\n"
    )
    (folder / "inner.py").write_text(
        "from .factor import FACTOR\nfrom .jit import helper\n"
        "@helper\ndef scale(x):\n    return FACTOR * x\n"
    )
    (folder / "factor.py").write_text("FACTOR = 2")
    return folder / "factor.py"


@pytest.fixture
def run(tmp_path):
    """Run code beside the copy of the package, with the cache inside that."""
    return functools.partial(python, cwd=tmp_path, NUMBA_CACHE_DIR="")


def test_an_upgrade_of_a_helper_alone_runs_the_new_code(factor, run):
    assert run(OUTER + REPORT) == "14 compiled"
    factor.with_name("reread.py").write_text("# No kernel imports this.")
    assert run(OUTER + REPORT) == "14 cached"
    factor.write_text("FACTOR = 30")
    assert run(OUTER + REPORT) == "210 compiled"
    assert len(list(factor.parent.rglob("outer.outer-*"))) == 1


FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048))"
# Ends the process as it is about to name the first file of machine code.
KILL = """
import os, sys
def die(event, arguments):
    if event == "os.rename" and str(arguments[1]).endswith(".nbc"):
        print("killed", flush=True)
        os._exit(0)
sys.addaudithook(die)
"""


@pytest.mark.parametrize(
    ("mishap", "printed"),
    [pytest.param(FULL_DISK, "210 compiled", marks=posix_only), (KILL, "killed")],
    ids=["full disk", "kill"],
)
def test_a_failed_write_after_an_upgrade_leaves_no_old_code(
    factor, run, mishap, printed
):
    assert run(OUTER + REPORT) == "14 compiled"
    factor.write_text("FACTOR = 30")
    assert run(f"{OUTER}{mishap}\n{REPORT}") == printed
    assert run(OUTER + REPORT) == "210 compiled"


def test_two_processes_store_their_own_types_at_once(factor, run):
    # Each waits for the other before it names a file.
    meet = """
import pathlib, sys, time
def meet(event, arguments):
    if event == "os.rename" and "outer.outer" in str(arguments[1]):
        pathlib.Path("{0}.here").touch()
        while len(list(pathlib.Path().glob("*.here"))) < 2:
            time.sleep(0.01)
sys.addaudithook(meet)
print(outer({0}))
"""
    with ThreadPoolExecutor(2) as pool:
        scripts = [OUTER + meet.format(value) for value in (7, 0.25)]
        assert list(pool.map(run, scripts)) == ["14", "0.5"]
    both = "print(outer(7), outer(0.25), len(outer.stats.cache_hits))"
    assert run(OUTER + both) == "14 0.5 2"


def test_an_upgrade_under_a_running_program_stores_no_old_code(factor, run):
    upgrade = f"""
import pathlib, time, skimage_lime._compute.inner
time.sleep(0.05)
pathlib.Path({str(factor)!r}).write_text("FACTOR = 30")
"""
    assert run(upgrade + OUTER + REPORT) == "14 compiled"
    assert run(OUTER + REPORT) == "210 compiled"


def test_tuples_that_differ_only_in_their_fields_are_told_apart(installed, run):
    (installed / "_compute" / "first.py").write_text(
        "from .jit import kernel\n@kernel\ndef first(pair):\n    return pair.a\n"
    )
    code = """
from collections import namedtuple
from skimage_lime._compute.first import first
Pair = namedtuple("Pair", {!r})
print(first(Pair(a=1, b=2)))
"""
    assert [run(code.format(fields)) for fields in ("a b", "b a")] == ["1", "1"]


@posix_only
def test_a_fork_while_another_thread_compiles(factor, run):
    code = """
import gc, os, signal, threading, time
from numba.core import event
compiling = threading.Event()
class Slow(event.Listener):
    def on_start(self, _):
        compiling.set()
        time.sleep(0.2)
    def on_end(self, _):
        pass
event.register("numba:compile", Slow())
threading.Thread(target=outer, args=[7]).start()
compiling.wait()
if os.fork() == 0:
    signal.alarm(60)
    print(outer(0.25), gc.isenabled(), flush=True)
    os._exit(0)
os.wait()
print(outer(1j))
"""
    quietly = "import warnings; warnings.filterwarnings('ignore', '.*fork')\n"
    assert run(quietly + OUTER + code).split() == ["0.5", "True", "2j"]


def test_the_cache_knows_every_import_of_every_kernel():
    sources = {path: path.read_text("utf-8") for path in PACKAGE.rglob("*.py")}
    kernels = [path for path, source in sources.items() if "kernel\ndef " in source]
    assert len(kernels) > 5
    for known in map(imported_files, kernels):
        for path in known:
            package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
            for name in imports(sources[path], package):
                stem = PACKAGE.parent.joinpath(*name.split("."))
                for module in stem, stem.parent:
                    files = {module.with_suffix(".py"), module / "__init__.py"}
                    assert files & set(sources) <= known, (path, name)


def test_a_cached_kernel_runs_without_loading_the_compiler(tmp_path):
    compiler = "numba.np.linalg"
    assert importlib.util.find_spec(compiler)
    code = f"{BLUR}import sys; print({compiler!r} in sys.modules)"
    runs = [python(code, NUMBA_CACHE_DIR=tmp_path).split() for _ in range(2)]
    assert runs == [["0", "True"], ["1", "False"]]


@pytest.mark.parametrize(
    ("change", "hits"),
    [
        ("del caching.FunctionCache", ["0", "0"]),
        ("del caching.Cache._index_key", ["0", "0"]),
        ("del cpu.CPUTargetOptions.__base__._nrt", ["0", "1"]),
    ],
)
def test_works_on_a_numba_without_its_private_parts(tmp_path, change, hits):
    code = f"from numba.core import caching, ccallback, cpu\n{change}{BLUR}"
    assert [python(code, NUMBA_CACHE_DIR=tmp_path) for _ in hits] == hits


def test_a_disabled_compiler_is_named():
    code = """
import skimage_lime
try:
    skimage_lime.lime_enhance([[0.1, 0.6]])
except RuntimeError as error:
    print(error)
"""
    assert "Unset NUMBA_DISABLE_JIT" in python(code, NUMBA_DISABLE_JIT=1)


def test_every_method_runs_on_a_generic_processor(tmp_path, noisy_dusk):
    """Without AVX or fused multiply-add, the results differ by rounding only."""
    calls = [
        "sl.lime_enhance(image)",
        "sl.lime_enhance(image, solver='exact')",
        "sl.pbs_enhance(image, max_size=40)",
        "sl.auto_enhance(image)",
    ]
    np.save(tmp_path / "image.npy", noisy_dusk)
    code = f"""
import numpy as np, skimage_lime as sl
from skimage_lime._compute.gaussian import _blur
image = np.load({str(tmp_path / "image.npy")!r})
np.save({str(tmp_path / "results.npy")!r}, [{", ".join(calls)}])
print("ymm" in "".join(_blur.inspect_asm().values()))
"""
    assert python(code, NUMBA_CPU_NAME="generic", NUMBA_CACHE_DIR=tmp_path) == "False"
    for call, result in zip(calls, np.load(tmp_path / "results.npy"), strict=True):
        assert psnr(result, eval(call, {"sl": sl, "image": noisy_dusk})) > 55, call


def test_compiling_changes_nothing_for_the_rest_of_the_process(tmp_path):
    code = f"""
import gc, numba.core.event as event
from numba import types
state = lambda: (gc.isenabled(), types.Function.get_call_type)
seen = [state()]
class Watcher(event.Listener):
    on_start = on_end = lambda self, _: seen.append(state())
event.register("numba:run_pass", Watcher())
{BLUR}
print(len(seen) > 10, len(set(seen)))
"""
    assert python(code, NUMBA_CACHE_DIR=tmp_path).split() == ["0", "True", "1"]
