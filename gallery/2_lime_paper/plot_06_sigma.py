r"""
Fig. 6: Sigma sets the size of what counts as texture
=====================================================

Strategy II keeps any strong difference, however thin. Strategy III, the default, first
averages the differences over a Gaussian window of width :math:`\sigma` (Eq. 22). The
two sides of a thin line then cancel, and the line is smoothed away even if it is
strong. These are the weights of :term:`relative total variation`. With
:math:`\sigma = 0` the two strategies are the same. As in Fig. 5, we smooth a well-lit
picture and not a map.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.data.scene("garage").well_lit[150:450, 380:680] / 255
initial = lime.initial_illumination(image)

panels = {"Input": image}
for sigma in [0, 1, 2, 3, 4]:
    weights = lime.rtv_weights(initial, sigma=sigma)
    smooth = lime.refine_illumination(image, weights, alpha=0.15 * 0.2)
    panels[rf"$\sigma$ = {sigma}"] = smooth

fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# With :math:`\sigma = 0` the lettering on the tank and the thin lines of the engine
# stay, since each is a strong edge. As :math:`\sigma` grows they melt away, while the
# mudguard keeps its outline. LIME uses :math:`\sigma = 2`. It is a width in pixels, so
# the same scene at a higher resolution needs a larger one.
#
# Each step in :math:`\sigma` leaves less detail, measured as the mean difference
# between neighbours:

detail = [np.abs(np.diff(panel, axis=1)).mean() for panel in panels.values()]
print("Levels of 255, panel by panel:", np.round(255 * np.array(detail), 1))
assert np.all(np.diff(detail) < 0)
