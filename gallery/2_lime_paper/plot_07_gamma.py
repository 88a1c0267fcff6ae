r"""
Fig. 7: Gamma sets how much of the darkness is removed
======================================================

LIME divides by :math:`T^\gamma`, its map to the power :term:`gamma`. With
:math:`\gamma = 1` all of the estimated light is divided out, and with 0 none. So a
lower gamma brightens *less*, which is the opposite of ordinary gamma correction. The
scene's darkness is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image, _, light = lime.data.scene("portrait")
illumination = lime.lime_illumination(image)

results = {
    gamma: lime.apply_illumination(image, illumination, gamma=gamma)
    for gamma in [0.5, 0.8, 1.0]
}
panels = {"True light": light}
panels |= {rf"Map, $\gamma$ = {gamma}": illumination**gamma for gamma in results}
panels |= {"Input": image}
panels |= {rf"Result, $\gamma$ = {gamma}": results[gamma] for gamma in results}

fig, axes = plt.subplots(2, 4, figsize=(8, 4.2), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
    ax.set_axis_off()
fig.colorbar(axes[0, 0].images[0], ax=axes[0])
plt.show()

# %%
# At 0.5 the astronaut is still in shade. At 1 her face is burnt out, and about half of
# the picture clips: the map is a local average, so every pixel that is brighter than
# its surroundings goes past white. The paper's 0.8 lies between, with less
# :term:`clipping`.

means = [result.mean() for result in results.values()]
clipped = [np.mean(result.max(axis=-1) >= 1) for result in results.values()]
for gamma, mean, share in zip(results, means, clipped, strict=True):
    print(f"gamma = {gamma}: mean {mean:.2f}, {share:.0%} of the pixels clipped")
assert means[0] < means[1] < means[2]
assert clipped[0] < clipped[1] < 0.4 < clipped[2] < 0.6

# %%
# The rest of the paper's Fig. 7 is about the noise that the division brings up. It is
# in the lesson for
# :ref:`Fig. 12 <sphx_glr_auto_examples_2_lime_paper_plot_12_denoising.py>`.
