"""
PBS beside other methods, in uneven and in even darkness
========================================================

*Mirrors Figs. 2, 13, 14 and 17 of the PBS paper.*

The paper has six rivals. Two are trained networks, and the other four are here:
naturalness preserved enhancement (NPE), the weighted variational model (WVM, also
called SRIE), the joint intrinsic-extrinsic prior (JieP) and LIME. As in the paper,
nothing is denoised.

It opens with a scene that has both deep shadows and strong colour.
"""

import matplotlib.pyplot as plt
from skimage.data import astronaut

import skimage_lime as lime

methods = {
    "Input": lambda image: image,
    "NPE": lime.baselines.npe_enhance,
    "WVM": lime.baselines.srie_enhance,
    "JieP": lime.baselines.jiep_enhance,
    "LIME": lime.lime_enhance,
    "PBS": lime.pbs_enhance,
}


def compare(image):
    _, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
    for ax, (title, method) in zip(axes.flat, methods.items(), strict=True):
        ax.imshow(method(image))
        ax.set_title(title)
        ax.set_axis_off()
    plt.show()


compare(lime.data.photograph("sunset", fallback=True, max_size=432))

# %%
# NPE and LIME lift the wall so far that its purple cast and its noise take over. WVM
# leaves the foreground dark. JieP and PBS lie between, and PBS gives the lit windows
# more contrast.
#
# Two hard cases follow. The first is uneven light: a lamp, and a scene that it hardly
# reaches.

compare(lime.data.photograph("lantern", fallback=True, max_size=720)[:, 20:500])

# %%
# The test is to show the doorway without harming the lantern. NPE draws a dark rim
# round it, and WVM and JieP leave the doorway dim. LIME shows the most, and takes the
# paper and the wall to white. PBS shows nearly as much, and keeps the paper's ribs.
#
# The second case is a portrait that is dark all over. We make one by darkening a
# well-lit picture, so this input is simulated.

compare(lime.data.underexpose(astronaut()[:320, 60:380], 0.2, shot_noise=0.003))

# %%
# Look at the face. WVM and JieP leave it dull, while NPE and LIME begin to burn it out.
# PBS is between them, and keeps the skin's shading.
#
# The paper ends with four kinds of scene, all with the default settings. So do we.

scenes = {
    "garden_7": "Night, with a lamp",
    "guitar": "Indoors",
    "prudential": "Dark under the sky",
    "flowers": "Evenly dim",
}
fig, axes = plt.subplots(2, 4, figsize=(8, 4.3), layout="constrained")
for (top, bottom), (name, title) in zip(axes.T, scenes.items(), strict=True):
    image = lime.data.photograph(name, fallback=True, max_size=576)
    image = image[:, : len(image)]  # The square at its left.
    top.imshow(image)
    top.set_title(title)
    bottom.imshow(lime.pbs_enhance(image))
axes[0, 0].set_ylabel("Input", size="large")
axes[1, 0].set_ylabel("PBS", size="large")
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# In each, the shadows open while the lamp, the guitar and the petals keep their colour.
