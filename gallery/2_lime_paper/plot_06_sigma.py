r"""
Sigma sets the size of what counts as texture
=============================================

*Mirrors Fig. 6 of the LIME paper.*

Strategy II keeps any strong difference, however thin. Strategy III, the default, first
averages the differences over a Gaussian window of width :math:`\sigma` (Eq. 22). The
two sides of a thin line then cancel, and the line is smoothed away even if it is
strong. With :math:`\sigma = 0` the two strategies are the same.
"""

import matplotlib.pyplot as plt

import skimage_lime as lime

image = lime.data.photograph("city", fallback=True)[200:500, 150:450]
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
# With :math:`\sigma = 0` the rows of windows stay, since each is a strong edge. As
# :math:`\sigma` grows they melt into their walls, while the buildings keep their
# outlines. LIME uses :math:`\sigma = 2`. It is a width in pixels, so the same scene at
# a higher resolution needs a larger one.
