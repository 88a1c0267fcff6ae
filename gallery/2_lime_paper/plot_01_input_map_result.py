"""
Figs. 1 and 17: One map lights the whole scene
==============================================

LIME estimates how much light fell on each pixel, and divides the photograph by that
:term:`illumination map`. All three colour channels share one map, so hues stay as they
were until a channel clips. The paper uses one setting for all of its photographs, and
so does this page: ``alpha=0.15``, ``sigma=2`` and ``gamma=0.8``, the defaults.

The darkness of these scenes is simulated, so we can put the true light beside the map.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

scenes = {name: lime.data.scene(name) for name in ["garage", "alley", "portrait"]}
maps = {name: lime.lime_illumination(scene.dark) for name, scene in scenes.items()}

fig, axes = plt.subplots(
    4, 3, figsize=(8, 7.5), width_ratios=[1.48, 1.42, 1], layout="constrained"
)
for column, (name, scene) in zip(axes.T, scenes.items(), strict=True):
    column[0].set_title(name)
    column[0].imshow(scene.dark)
    column[1].imshow(scene.light, cmap="gray", vmin=0, vmax=1)
    shown = column[2].imshow(maps[name], cmap="gray", vmin=0, vmax=1)
    column[3].imshow(lime.apply_illumination(scene.dark, maps[name]))
labels = ["Input", "True light", "LIME's map", "Result"]
for ax, label in zip(axes[:, 0], labels, strict=True):
    ax.set_ylabel(label, size="large")
fig.colorbar(shown, cax=axes[2, -1].inset_axes([1.04, 0, 0.05, 1]))
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# The maps find the lamp's cone and the patch of sun, and drop the gravel and nearly all
# of the mortar. Where a map is dark, the gain is large.
#
# A map is darker than the true light, because one photograph cannot tell a dark surface
# from a dimly lit one. So the map also holds the lightness of large surfaces: where the
# patch of sun falls on a black backdrop, the map misses it.

for name, scene in scenes.items():
    correlation = np.corrcoef(maps[name].ravel(), scene.light.ravel())[0, 1]
    ratio = maps[name].mean() / scene.light.mean()
    print(f"{name}: correlation {correlation:.2f}, mean {ratio:.0%} of the true light")
    assert correlation > 0.5
    assert ratio < 0.8

# %%
# Real photographs
# ----------------
#
# A real photograph has no true light to compare with. If these three can be downloaded,
# look at the last, which is dark on purpose. LIME takes the black suit for a shadow and
# turns it grey, and it burns out a face that was well lit.

names = ["garden_7", "guitar", "portrait"]
try:
    photographs = [lime.data.photograph(name, max_size=576) for name in names]
except (OSError, ImportError):
    print("The real photographs could not be downloaded, so their figure is left out.")
else:
    widths = [image.shape[1] / image.shape[0] for image in photographs]
    fig, axes = plt.subplots(
        3, 3, figsize=(8, 6.4), width_ratios=widths, layout="constrained"
    )
    for column, name, image in zip(axes.T, names, photographs, strict=True):
        illumination = lime.lime_illumination(image)
        column[0].set_title(name)
        column[0].imshow(image)
        shown = column[1].imshow(illumination, cmap="gray", vmin=0, vmax=1)
        column[2].imshow(lime.apply_illumination(image, illumination))
    for ax, label in zip(axes[:, 0], ["Input", "LIME's map", "Result"], strict=True):
        ax.set_ylabel(label, size="large")
    fig.colorbar(shown, cax=axes[1, -1].inset_axes([1.04, 0, 0.05, 1]))
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()
