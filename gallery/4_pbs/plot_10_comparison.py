"""
PBS Figs. 2 and 13 to 15: PBS beside its rivals
===============================================

The paper compares PBS with six methods. Two are trained networks, which this package
lacks. The other four rest on the :term:`Retinex` model, as PBS does: naturalness
preserved enhancement (NPE), the weighted variational model (WVM, also called SRIE), the
joint intrinsic-extrinsic prior (JieP) and LIME. As in the paper, each has its default
settings, and nothing is denoised. The darkness is simulated.

Fig. 2: Deep shadows and strong colour
--------------------------------------
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

methods = {
    "NPE": lime.baselines.npe_enhance,
    "WVM": lime.baselines.srie_enhance,
    "JieP": lime.baselines.jiep_enhance,
    "LIME": lime.lime_enhance,
    "PBS": lime.pbs_enhance,
}


def compare(image):
    """Show and return the input and each method's result."""
    panels = {"Input": image / 255}
    panels |= {title: method(image) for title, method in methods.items()}
    _, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
    for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
        ax.imshow(panel)
        ax.set_title(title)
        ax.set_axis_off()
    plt.show()
    return panels


garage = compare(lime.data.scene("garage").dark[40:440, 290:690])

# %%
# WVM and JieP leave the shelves dim. NPE lifts the shadow on the floor until its noise
# shows. LIME is the brightest, and burns out the engine and the fork. PBS opens the
# shelves and keeps the shading of the metal.
#
# Fig. 13: Uneven light
# ---------------------

launch = compare(lime.data.scene("launch").dark[67:, 130:490])

# %%
# The test is to show the masts without harming what the floodlights reach. NPE turns
# the night to a grainy day, and tints the brightest parts. LIME takes the rocket and
# the glow round it to white. WVM, JieP and PBS keep the night, and PBS is the brightest
# of the three.
#
# Fig. 14: A portrait that is dark all over
# -----------------------------------------

portrait = compare(lime.data.scene("portrait").dark[10:270, 60:320])

# %%
# Look at the face. WVM and JieP leave it dull. NPE and LIME make it pale, and NPE fills
# the black collar with noise. In all three scenes, PBS is brighter than WVM and JieP,
# and darker than LIME.

for panels in garage, launch, portrait:
    mean = {title: panel.mean() for title, panel in panels.items()}
    assert max(mean["WVM"], mean["JieP"]) < mean["PBS"] < mean["LIME"]

# %%
# Fig. 15: What the viewers were asked to judge
# ---------------------------------------------
#
# The paper asked 100 people to rate the results. We have asked nobody, but three of the
# things that they were told to look for can be measured:
#
# Clear detail in the shadows
#     How many times larger the steps between neighbouring pixels become, in the darker
#     half of the picture. Noise counts too, so more is not always better.
# Natural colour
#     How far the shares of red, green and blue move, on average.
# No over-exposure
#     How many pixels newly reach white in some channel.


def shadow_detail(before, after):
    before, after = before.max(axis=-1), after.max(axis=-1)
    shadow = before[:, 1:] <= np.median(before)
    return np.abs(np.diff(after))[shadow].sum() / np.abs(np.diff(before))[shadow].sum()


def color_shift(before, after):
    visible = (before.max(axis=-1) > 0.02) & (after.max(axis=-1) > 0)
    old, new = before[visible], after[visible]
    shift = new / new.sum(axis=1, keepdims=True) - old / old.sum(axis=1, keepdims=True)
    return 100 * np.abs(shift).sum(axis=1).mean() / 2


def burnt_out(before, after):
    return 100 * np.mean((before.max(axis=-1) < 0.98) & (after.max(axis=-1) > 0.998))


measures = {
    "Shadow detail, times": shadow_detail,
    "Shift of colour, %": color_shift,
    "Pixels burnt out, %": burnt_out,
}
scenes = [garage, launch, portrait]
means = []
fig, axes = plt.subplots(1, 3, figsize=(8, 2.8), layout="constrained")
for ax, (heading, measure) in zip(axes, measures.items(), strict=True):
    scores = {
        title: np.mean([measure(scene["Input"], scene[title]) for scene in scenes])
        for title in methods
    }
    ax.bar_label(ax.bar(list(scores), scores.values()), fmt="%.2f")
    ax.set_title(heading)
    ax.margins(y=0.15)
    means.append(scores)
fig.suptitle("Means over the three scenes")
plt.show()

# %%
# LIME and NPE bring out the most detail. LIME pays with the most burnt-out pixels, and
# where one channel :term:`clips <clipping>` before the others, the colour shifts too.
# PBS gains more detail than WVM or JieP, shifts no colour, and burns out a small part
# of what LIME does. Whether a picture looks real, the viewers' fourth question, has no
# such number.

detail, shift, burnt = means
assert max(detail["WVM"], detail["JieP"]) < detail["PBS"]
assert detail["PBS"] < min(detail["NPE"], detail["LIME"])
assert shift["PBS"] < 0.01 < shift["LIME"]
assert max(burnt, key=burnt.get) == "LIME"
assert burnt["PBS"] < burnt["LIME"] / 5
