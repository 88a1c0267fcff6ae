"""Build the manual and the gallery.

Run ``python -m sphinx -W --keep-going -b html doc doc/_build/html``.
"""

import sys
from pathlib import Path

import skimage_lime

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "skimage_lime"
author = "The skimage_lime developers"
copyright = author
release = version = skimage_lime.__version__

extensions = [
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.extlinks",
    "sphinx.ext.viewcode",
    "numpydoc",
    "sphinx_copybutton",
    "sphinx_gallery.gen_gallery",
    "api_coverage",
    "offline_pictures",
    "outside_links",
    "svg_math",
]
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]

# On any page, `lime_enhance` and `metrics.niqe` link to their documentation.
default_role = "py:obj"
rst_prolog = ".. py:currentmodule:: skimage_lime"
extlinks = {
    "arxiv": ("https://arxiv.org/abs/%s", "arXiv:%s"),
    "doi": ("https://doi.org/%s", "DOI:%s"),
    "github": ("https://github.com/%s", "%s"),
}
autodoc_typehints = "none"
numpydoc_show_class_members = False
intersphinx_mapping = {}  # `outside_links` fills it.
# The copy button leaves out the prompts and the output of a docstring's example.
copybutton_exclude = ".linenos, .gp, .go"

sphinx_gallery_conf = {
    "examples_dirs": "../gallery",
    "gallery_dirs": "auto_examples",
    "within_subsection_order": "FileNameSortKey",
    "backreferences_dir": "generated/backreferences",
    "doc_module": ("skimage_lime",),
    "reference_url": {"skimage_lime": None},
    "image_scrapers": ("figure_scraper.save_figures",),
    "capture_repr": (),
    "thumbnail_size": (560, 392),
    "remove_config_comments": True,
    "write_computation_times": False,
    "min_reported_time": float("inf"),
}

html_theme = "pydata_sphinx_theme"
html_title = project
html_math_renderer = "svg"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_favicon = "_static/logo.svg"
html_logo = "_static/logo.svg"
html_show_sourcelink = False
html_sidebars = {"**": ["site-nav"]}
html_theme_options = {
    "logo": {"text": project},
    "navbar_align": "left",
    "navbar_center": ["main-links"],
    "secondary_sidebar_items": ["page-toc", "sg_download_links"],
}
