"""Warn of a public name that is not on the API page, or that no example uses."""

import inspect
from pathlib import Path

from sphinx.util import logging

import skimage_lime

logger = logging.getLogger(__name__)


def public_objects(module):
    """Yield the full name and the value of each public function and class."""
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from public_objects(value)
        elif callable(value):
            yield f"{module.__name__}.{name}", value


def check_coverage(app, env):
    """Compare the public names with the pages and the gallery's back references."""
    documented = env.get_domain("py").objects
    folder = Path(app.srcdir, app.config.sphinx_gallery_conf["backreferences_dir"])
    for name, value in public_objects(skimage_lime):
        examples = folder / f"{name}.examples"
        if name not in documented:
            logger.warning("%s is missing from api.rst", name)
        elif inspect.isfunction(value) and not examples.read_text("utf-8").strip():
            logger.warning("no example in the gallery uses %s", name)


def setup(app):
    """Run the check once all pages are read."""
    app.connect("env-check-consistency", check_coverage)
    return {"parallel_read_safe": True}
