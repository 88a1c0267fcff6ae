"""
PBS Fig. 11: Solve small, apply large
=====================================

An :term:`illumination map` is smooth but for its edges, and the photograph shows where
those are. So the map can be solved on a small copy, and enlarged with the photograph as
a guide. This is *joint bilateral upsampling* (Eq. 15): each pixel averages the nearby
values of the small map, and favours those where the photograph is as bright as itself.

The photograph that is brightened is never shrunk. Here we solve on a copy an eighth as
wide, to make the errors plain. We use LIME's map, since any map can be enlarged so.
"""

import time

import matplotlib.pyplot as plt
import numpy as np
from skimage.transform import resize

import skimage_lime as lime

image, _, light = lime.data.scene("alley")
small = lime.downsample_image(image, max_size=80)
small_map = lime.lime_illumination(small, alpha=0.02)
maps = {
    "Repeated pixels": resize(small_map, light.shape, order=0),
    "Bilinear": resize(small_map, light.shape, order=1),
    "Guided": lime.upsample_illumination(small_map, image),
}
results = [lime.apply_illumination(image, each, gamma=0.6) for each in maps.values()]

zoom = np.s_[25:125, 120:220]
fig, (top, bottom) = plt.subplots(2, 4, figsize=(8, 4.2), layout="constrained")
for ax, (title, each) in zip(top, ({"True light": light} | maps).items(), strict=True):
    shown = ax.imshow(each[zoom], cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
for ax, panel in zip(bottom, [image, *results], strict=True):
    ax.imshow(panel[zoom])
    ax.set_title("Input (simulated)" if panel is image else "Result")
plt.setp([*top, *bottom], xticks=[], yticks=[])
fig.colorbar(shown, ax=top)
plt.show()

# %%
# Repeated pixels print their blocks on the wall. Bilinear enlargement hides the blocks,
# but blurs the lamp out of the map. The guided map follows the lamp's edge pixel by
# pixel, and picks up a little of the mortar too. All three are darker than the true
# light, since a map also holds the darkness of the bricks themselves.
#
# ``max_size`` does all this inside `pbs_enhance`, where it is 400 by default. The times
# below were taken as this page was built. The saving grows with the photograph.

image = lime.data.scene("garage").dark
lime.pbs_enhance(image[:64, :64], max_size=32)  # The first call may have to compile.
panels = {"Input (simulated)": image}
for max_size in [None, 400]:
    start = time.perf_counter()
    result = lime.pbs_enhance(image, max_size=max_size)
    panels[f"max_size={max_size}: {time.perf_counter() - start:.2f} s"] = result

fig, axes = plt.subplots(1, 3, figsize=(8, 2.1), layout="constrained")
for ax, (title, panel) in zip(axes, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# The two results look alike, though they are not equal: they differ by less than 10
# grey levels in 255 on average, mostly as broad changes of brightness.

_, full, reduced = panels.values()
assert np.abs(full - reduced).mean() < 10 / 255
