"""
Fig. 2: A dark photograph, inverted, looks hazy
===============================================

Darkness pulls every pixel towards black, and haze pulls every pixel towards white. So
the negative of a dark photograph looks like a foggy day. Before LIME, this was used to
brighten photographs with methods made for removing haze. Here are the simulated inputs
of :ref:`Fig. 1 <sphx_glr_auto_examples_2_lime_paper_plot_01_input_map_result.py>`.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.util import invert

import skimage_lime as lime

fig, axes = plt.subplots(
    2, 3, figsize=(8, 4.3), width_ratios=[1.48, 1.42, 1], layout="constrained"
)
for (top, bottom), name in zip(axes.T, ["garage", "alley", "portrait"], strict=True):
    image = lime.data.scene(name).dark
    top.set_title(name)
    top.imshow(image)
    bottom.imshow(invert(image))
axes[0, 0].set_ylabel("Input", size="large")
axes[1, 0].set_ylabel("Inverted", size="large")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# The darker a place was, the thicker its fog. The likeness is exact. In the
# :term:`Retinex` model, a photograph :math:`L` is a well-lit scene :math:`R` times the
# light :math:`T`. Putting :math:`L = R \cdot T` into :math:`1 - L` gives
#
# .. math:: 1 - L = (1 - R) \cdot T + (1 - T),
#
# which is the usual model of a scene :math:`1 - R` seen through pure white haze that
# lets a share :math:`T` of it through. The portrait's light is nearly white, so we can
# check this: fog over the negative of the well-lit scene gives the inverted input.

dark, well_lit, light = lime.data.scene("portrait", noise=0)
transmission = light[..., np.newaxis]
foggy = invert(well_lit) * transmission + 255 * (1 - transmission)
difference = np.abs(foggy - invert(dark)).mean()
print(f"Mean difference: {difference:.1f} of 255 levels")
assert difference < 3
