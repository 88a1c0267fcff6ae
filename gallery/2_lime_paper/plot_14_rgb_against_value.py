"""
Fig. 14: Curves on R, G and B change the colours
================================================

A pixel's hue and saturation are set by the ratios between its channels. A curve applied
to each channel changes those ratios. Applied to V, the largest channel, with the other
two scaled along, it changes only the brightness. That is why the paper runs its rivals
on V. The scene's darkness is simulated.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime
from skimage_lime import baselines

image = lime.data.scene("cafe", noise=0.5).dark[:, 90:490]


def color_change(result):
    """Return how far each channel's share of a pixel moved on average, in per cent."""
    visible = image.max(axis=-1) > 10
    before, after = image[visible], result[visible]
    shares = [pixels / pixels.sum(axis=-1, keepdims=True) for pixels in (before, after)]
    return 100 * np.abs(shares[1] - shares[0]).mean()


methods = {
    "Equalised": baselines.equalize_histogram,
    "Gamma": baselines.correct_gamma,
    "Adaptive": baselines.equalize_adaptive,
}
fig, axes = plt.subplots(2, 4, figsize=(8, 4.5), layout="constrained")
for ax, label in zip(axes[:, 0], ["On R, G and B", "On V"], strict=True):
    ax.imshow(image)
    ax.set(title="Input", ylabel=label)
for column, (name, method) in zip(axes.T[1:], methods.items(), strict=True):
    on_rgb, on_value = method(image, space="rgb"), method(image, space="hsv")
    for ax, result in zip(column, [on_rgb, on_value], strict=True):
        ax.imshow(result)
        ax.set_title(f"{name}: {color_change(result):.0f} %")
    assert color_change(on_value) < 0.1 < 2 < color_change(on_rgb)
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Each title says how far the colours moved. In the top row, equalisation turns the
# shadows blue, and the other two wash out the red saucer. The bottom row keeps the
# colours of the photograph, and with them the bulb's orange :term:`colour cast`. So
# does LIME, which divides all three channels by one map.
#
# Five ways to equalise
# ---------------------
#
# Histogram equalisation is defined for one channel, and the replication report's Fig. 8
# tries five ways to apply it to three. `baselines.equalize_histogram` offers them as
# its ``space``.

spaces = {
    "rgb_shared": "R, G and B, one curve",
    "rgb": "R, G and B, a curve each",
    "hsv": "V",
    "yuv": "Y of YUV",
    "ycbcr": "Y of YCbCr",
}
results = {space: baselines.equalize_histogram(image, space=space) for space in spaces}
changes = {space: color_change(result) for space, result in results.items()}
panels = {f"{spaces[s]}: {changes[s]:.0f} %": results[s] for s in spaces}

fig, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(
    axes.flat, ({"Input": image} | panels).items(), strict=True
):
    ax.imshow(panel)
    ax.set_title(title, size="medium")
    ax.set_axis_off()
plt.show()

assert all(changes[space] > 2 for space in spaces if space != "hsv")

# %%
# Only V keeps the colours. Equalising Y, the :term:`luma`, raises the brightness and
# leaves the :term:`chroma` as weak as it was in the dark, so those two look pale.
