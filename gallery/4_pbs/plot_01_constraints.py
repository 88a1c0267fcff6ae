r"""
PBS Figs. 4 to 7: Three constraints keep the result faithful
============================================================

Like LIME, PBS divides the photograph by an :term:`illumination map` :math:`S`, raised
to the power :math:`\gamma`. It adds three constraints, each against a common fault:

Colour
    No channel is :term:`clipped <clipping>`. So :math:`S^\gamma` is at least the
    brightest channel.
Detail
    No edge gets weaker, and nothing flat gains an edge.
Exposure
    What was evenly lit stays even. So :math:`S` is smooth within each region.

Fig. 4 shows the faults, in other methods. The darkness here is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np
from skimage.exposure import equalize_adapthist

import skimage_lime as lime

scene = lime.data.scene("portrait")
crop = np.s_[:300, 130:430]
image, light = scene.dark[crop] / 255, scene.light[crop]
enhanced = lime.pbs_enhance(image)

panels = {
    "Input (simulated)": image,
    "CLAHE": equalize_adapthist(image, clip_limit=0.03),
    "LIME": lime.lime_enhance(image),
    "PBS": enhanced,
}
fig, axes = plt.subplots(1, 4, figsize=(8, 2.3), layout="constrained")
for ax, (title, panel) in zip(axes, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

# %%
# CLAHE (contrast-limited adaptive histogram equalisation) lights the plain wall
# unevenly. LIME takes the sunlit wall to white, and the shuttle's nose is lost in it.
#
# Figs. 5 and 6: The maps
# -----------------------
#
# PBS starts from LIME's initial map, the brightest channel of each pixel. Each result
# below is the input divided by the map above it, with PBS's :term:`gamma` of 0.6.

maps = {
    "True light": light,
    "Initial map": lime.initial_illumination(image),
    "LIME's map": lime.lime_illumination(image),
    "PBS's map": lime.pbs_illumination(image),
}
fig, axes = plt.subplots(2, 4, figsize=(8, 4.2), layout="constrained")
for (top, bottom), (title, illumination) in zip(axes.T, maps.items(), strict=True):
    shown = top.imshow(illumination, cmap="gray", vmin=0, vmax=1)
    top.set_title(title)
    result = lime.apply_illumination(image, illumination, gamma=0.6)
    bottom.imshow(image if illumination is light else result)
    bottom.set_title("Input" if illumination is light else "Result")
fig.colorbar(shown, ax=axes[0])
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# The initial map holds every texture, so dividing by it flattens the face. Both refined
# maps drop the texture and keep the edge of the sunlight. Neither is the true light:
# they also hold the lightness of large surfaces, such as the black collar. LIME's map
# is smooth across the shuttle, whose white paint then clips. PBS's rises there.

shuttle = np.s_[130:220, 245:270]
assert maps["PBS's map"][shuttle].mean() > maps["LIME's map"][shuttle].mean()
assert (image.max(axis=-1) > maps["LIME's map"] ** 0.6)[shuttle].mean() > 0.1

# %%
# Fig. 7: One constraint off at a time
# ------------------------------------
#
# We count two kinds of harm: pixels that newly reach white in some channel, and edges
# of four grey levels or more that lose over a tenth of their height.

results = {
    "Input": image,
    "Colour off": lime.pbs_enhance(image, keep_color=False),
    "Detail off": lime.pbs_enhance(image, keep_detail=False),
    "Exposure off": lime.pbs_enhance(image, alpha=0),
    "All three on": enhanced,
}
before = image.max(axis=-1)
steps = np.abs(np.diff(before))
is_edge = steps > 3.5 / 255

clipped, weakened = {}, {}
fig, axes = plt.subplots(3, 5, figsize=(8, 5.5), layout="constrained")
for (top, middle, bottom), (title, result) in zip(axes.T, results.items(), strict=True):
    after = result.max(axis=-1)
    is_clipped = (before < 0.98) & (after > 0.998)
    is_weakened = is_edge & (np.abs(np.diff(after)) < 0.9 * steps)
    clipped[title], weakened[title] = is_clipped.mean(), is_weakened[is_edge].mean()
    top.imshow(result)
    top.set_title(title)
    middle.imshow(is_clipped, cmap="Reds", vmin=0, vmax=1)
    middle.set_title(f"{clipped[title]:.1%} of pixels", size="medium")
    bottom.imshow(is_weakened, cmap="Blues", vmin=0, vmax=1)
    bottom.set_title(f"{weakened[title]:.0%} of edges", size="medium")
for ax, label in zip(axes[:, 0], ["Result", "At white", "Weakened"], strict=True):
    ax.set_ylabel(label, size="large")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Without the colour constraint the sunlit wall burns out, and takes the shuttle's
# outline with it. Without the detail constraint more edges weaken, and a false line
# appears along the border of the sunlight. Without the exposure constraint little harm
# is counted, but the map follows the texture, and the face is flat.
#
# With all three, a few pixels still reach white, but none would go beyond it. Some
# edges still weaken, since a slope that ends near white has no room to stay as steep.

assert clipped["Colour off"] > 4 * clipped["All three on"]
assert weakened["Detail off"] > 1.5 * weakened["All three on"]
assert (before <= maps["PBS's map"] ** 0.6 + 1e-6).all()
