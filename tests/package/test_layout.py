"""Imports go one way, from the command down to what all subjects share."""

import ast
import graphlib
import importlib.util
from pathlib import Path

import pytest

import skimage_lime as sl

PACKAGE = Path(sl.__file__).parent
# Each folder may import itself and those in later rows.
LAYERS = [
    {"_cli", "_napari"},
    {"_files"},
    {"_methods", "baselines", "metrics"},
    {"data"},
    {"_runners"},
    {"_exposure"},
    {"_illumination"},
    {"_denoising"},
    {"_shared"},
    {"_compute"},
]
COMPILING = ("numba", "_compute.jit", "_compute.simd")
STRANGERS = {
    "_cli": ("_files.pictures", "_files.videos", "_illumination.solvers"),
    "_methods": (*COMPILING, "dask", "_runners.chunked"),
    "_exposure": ("_denoising",),
    "_illumination": ("_denoising",),
}
FOLDERS = sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py"))


def imports(source, package):
    """Yield the full name of whatever is imported, in any of Python's spellings."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            module = importlib.util.resolve_name(relative, package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


def home(name):
    """Name a module from within the package. A public name stands for its own."""
    first = name.removeprefix("skimage_lime.").partition(".")[0]
    if name.startswith("skimage_lime.") and first in set(sl.__all__) - set(FOLDERS):
        name = getattr(sl, first).__module__
    return name.removeprefix("skimage_lime.")


def offences(source, package):
    folder = package.split(".")[1]
    (row,) = (index for index, layer in enumerate(LAYERS) if folder in layer)
    above = set().union(*LAYERS[: row + 1]) - {folder}
    barred = tuple(f"{name}." for name in (*above, *STRANGERS.get(folder, ())))
    names = imports(source, package)
    return [name for name in names if f"{home(name)}.".startswith(barred)]


@pytest.mark.parametrize("folder", FOLDERS)
def test_imports_go_one_way(folder):
    for path in (PACKAGE / folder).rglob("*.py"):
        package = ".".join(path.parent.relative_to(PACKAGE.parent).parts)
        assert not offences(path.read_text(encoding="utf-8"), package), path


def find_circle(sources):
    """Return modules that import each other, given each file's text by its path."""
    names = {path: ".".join(path.with_suffix("").parts) for path in sources}
    graph = {}
    for path, source in sources.items():
        wanted = list(imports(source, ".".join(path.parent.parts)))
        graph[names[path]] = {*wanted, *(name.rpartition(".")[0] for name in wanted)}
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_no_modules_import_each_other():
    paths = {path.relative_to(PACKAGE.parent): path for path in PACKAGE.rglob("*.py")}
    sources = {name: path.read_text("utf-8") for name, path in paths.items()}
    assert find_circle(sources) is None


def test_a_circle_through_a_late_import_is_caught():
    sources = {
        Path("a/one.py"): "from .two import late",
        Path("a/two.py"): "def late():\n    from . import one",
    }
    assert set(find_circle(sources)) == {"a.one", "a.two"}


@pytest.mark.parametrize(
    "line",
    [
        "import skimage_lime._cli.main",
        "from .. import _methods",
        "from .. import lime_enhance",
        "from skimage_lime import _runners",
        "from .._denoising.noise import anything",
        "def late():\n    from .._files.formats import JPEG",
    ],
)
def test_every_spelling_is_caught(line):
    assert offences(line, "skimage_lime._illumination")
