r"""
PBS Fig. 8: Alpha sets the contrast, and gamma the brightness
=============================================================

PBS has two main settings. ``alpha`` is the smoothness of the :term:`illumination map`.
The paper calls it :math:`\lambda` and uses another scale: our default of 0.015 stands
for its 0.8, as :doc:`/how_it_works` explains. ``gamma`` is how much of the map is
divided out, from none at 0 to all at 1.

Near its default ``alpha`` has a mild effect, so we vary it far more than the paper
does.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.data.scene("garage").dark[110:410, 250:550]

by_alpha = {f"alpha={a}": lime.pbs_enhance(image, alpha=a) for a in [0, 0.015, 0.5]}
by_gamma = {f"gamma={g}": lime.pbs_enhance(image, gamma=g) for g in [0.3, 0.6, 1.0]}

fig, axes = plt.subplots(2, 4, figsize=(8, 4.5), layout="constrained")
for row, results in zip(axes, [by_alpha, by_gamma], strict=True):
    panels = {"Input (simulated)": image} | results
    for ax, (title, panel) in zip(row, panels.items(), strict=True):
        ax.imshow(panel)
        ax.set_title(title)
        ax.set_axis_off()
plt.show()

# %%
# The third column has the defaults. With ``alpha=0`` the map follows the texture, and
# the engine is flat. A smooth map leaves the local contrast in the picture. A very
# smooth one adds little more, and brightens less. Each step of :term:`gamma` is
# brighter, and at 1 the shadow under the engine is lifted, and its noise shows.

_, default, smooth = by_alpha.values()
contrast = [abs(np.diff(x, axis=1)).mean() / x.mean() for x in by_alpha.values()]
assert contrast[1] > 1.2 * contrast[0]
assert contrast[2] < 1.1 * contrast[1]
assert smooth.mean() < default.mean()
assert np.all(np.diff([each.mean() for each in by_gamma.values()]) > 0)
