"""Try the network once, so that the lessons do not each wait for it in vain."""

import os
from pathlib import Path

from sphinx.util import logging

from skimage_lime import data

logger = logging.getLogger(__name__)


def check_photographs(app, config):
    """Name an empty folder of photographs if they cannot be downloaded."""
    if os.environ.get("SKIMAGE_LIME_DATADIR"):
        return
    try:
        data.photograph("guitar")
    except (OSError, ImportError) as error:
        logger.info("The lessons will leave out their real photographs. %s", error)
        os.environ["SKIMAGE_LIME_DATADIR"] = str(Path(app.doctreedir, "absent"))


def setup(app):
    """Run the check before the gallery."""
    app.connect("config-inited", check_photographs)
    return {"parallel_read_safe": True}
