"""Link the names of NumPy, SciPy and scikit-image to their manuals, with no network.

Intersphinx normally downloads each project's list of pages, and warns if it cannot.
These projects name their pages by rule, so the lists are made from what is installed.
"""

import importlib
import inspect
import zlib
from pathlib import Path

# Each project's manual, the page of a name within it, and the modules that we use.
PROJECTS = {
    "numpy": (
        "https://numpy.org/doc/stable/",
        "reference/generated/{name}.html",
        ["numpy", "numpy.linalg", "numpy.fft"],
    ),
    "scipy": (
        "https://docs.scipy.org/doc/scipy/",
        "reference/generated/{name}.html",
        ["scipy.fft", "scipy.ndimage", "scipy.sparse", "scipy.sparse.linalg"],
    ),
    "skimage": (
        "https://scikit-image.org/docs/stable/",
        "api/{module}.html#{name}",
        [
            f"skimage.{part}"
            for part in (
                *("color", "data", "exposure", "feature", "filters", "io", "measure"),
                *("metrics", "restoration", "segmentation", "transform", "util"),
            )
        ],
    ),
}


def list_pages(page, modules):
    """Yield an inventory's line for each public function and class."""
    for module in map(importlib.import_module, modules):
        for short in module.__all__:
            value, name = getattr(module, short), f"{module.__name__}.{short}"
            is_class = inspect.isclass(value)
            # NumPy's scalar types share a page, and so do not follow the rule.
            is_scalar = is_class and module.__name__ == "numpy" and short != "ndarray"
            if callable(value) and not is_scalar:
                address = page.format(name=name, module=module.__name__)
                yield f"{name} py:{'class' if is_class else 'function'} 1 {address} -\n"


def write_inventories(app, config):
    """Write the lists, and hand them to intersphinx."""
    for project, (manual, page, modules) in PROJECTS.items():
        path = Path(app.doctreedir, f"{project}.inv")
        path.parent.mkdir(parents=True, exist_ok=True)
        header = f"# Sphinx inventory version 2\n# Project: {project}\n# Version: \n"
        header += "# The remainder of this file is compressed using zlib.\n"
        lines = "".join(list_pages(page, modules))
        path.write_bytes(header.encode() + zlib.compress(lines.encode()))
        config.intersphinx_mapping[project] = (manual, str(path))


def setup(app):
    """Run before intersphinx reads its settings."""
    app.setup_extension("sphinx.ext.intersphinx")
    app.connect("config-inited", write_inventories, priority=100)
    return {"parallel_read_safe": True}
