"""Save the gallery's figures: stills as JPEG, and animations as GIF.

sphinx-gallery's own animation player loads its icons from the network.
"""

from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.animation import Animation
from sphinx_gallery.scrapers import figure_rst

# An 8-inch figure is then 1200 pixels wide, which is sharp on dense screens.
STILL_DPI = 150
ANIMATION_DPI = 100
# Fine enough to keep the noise and the colour fringes that lessons point at.
JPEG_OPTIONS = {"quality": 93, "subsampling": 0}


def save_figures(block, block_vars, gallery_conf):
    """Save and close the figures of one block of code, and return their markup."""
    variables = block_vars["example_globals"].values()
    animations = {each._fig: each for each in variables if isinstance(each, Animation)}
    markup = []
    for figure in map(plt.figure, plt.get_fignums()):
        path = Path(next(block_vars["image_path_iterator"]))
        if figure in animations:
            path = path.with_suffix(".gif")
            animations[figure].save(path, writer="pillow", dpi=ANIMATION_DPI)
        else:
            path = path.with_suffix(".jpg")
            figure.savefig(path, dpi=STILL_DPI, pil_kwargs=JPEG_OPTIONS)
        titles = filter(None, (axes.get_title() for axes in figure.axes))
        markup.append(figure_rst([path], gallery_conf["src_dir"], "; ".join(titles)))
    plt.close("all")
    return "\n".join(markup)
