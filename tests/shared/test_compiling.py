"""The compile cache, and Numbas and processors other than the one at hand."""

import importlib.util
import shutil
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
    for pattern in "*.nbc", "*.nbi":
        for path in tmp_path.rglob(pattern):
            path.write_bytes(path.read_bytes()[:50])
        assert python(BLUR, NUMBA_CACHE_DIR=tmp_path) == "0"
    assert python(BLUR, NUMBA_CACHE_DIR=tmp_path) == "1"


def test_works_where_no_cache_can_be_written(installed, tmp_path):
    # A file in the place of each folder stops even the superuser.
    blocked = installed / "_compute" / "__pycache__"
    blocked.touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], blocked)
    assert python(BLUR, cwd=tmp_path, **homes) == "0"
    assert not list(tmp_path.rglob("*.nbi"))


def test_an_upgrade_of_a_helper_alone_runs_the_new_code(installed, tmp_path):
    shared = installed / "_compute"
    (shared / "outer.py").write_text(
        "from .inner import scale\nfrom .jit import kernel\n"
        "@kernel\ndef outer(x):\n    return scale(x)\n"
    )
    (shared / "inner.py").write_text(
        "from .factor import FACTOR\nfrom .jit import helper\n"
        "@helper\ndef scale(x):\n    return FACTOR * x\n"
    )
    code = (
        "from skimage_lime._compute.outer import outer\n"
        "print(outer(7), 'cached' if outer.stats.cache_hits else 'compiled')"
    )
    for name, source, expected in [
        ("factor.py", "FACTOR = 2", "14 compiled"),
        ("reread.py", "# No kernel imports this.", "14 cached"),
        ("factor.py", "FACTOR = 30", "210 compiled"),
    ]:
        (shared / name).write_text(source)
        assert python(code, cwd=tmp_path, NUMBA_CACHE_DIR="") == expected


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
