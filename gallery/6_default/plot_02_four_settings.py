"""
Four settings overrule the automatic choice
===========================================

How bright a night should look is a matter of taste. `auto_enhance` chooses four
settings, and you can give any of them yourself:

- ``stops`` brightens the whole picture. Each :term:`stop` doubles the light.
- ``shadows``, from 0 to 1, lifts the places that are still dark.
- ``white_balance``, from 0 to 1, is the share of the :term:`colour cast` to remove.
- ``saturation`` multiplies the strength of the colours.

`choose_settings` tells you what it would choose, which is a good place to start.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.data.scene("garage").dark
chosen = lime.choose_settings(image)
for name, value in chosen._asdict().items():
    print(f"{name} = {value:.2f}")

# %%
# The settings that you leave out stay as they were chosen. ``stops`` and ``shadows``
# both brighten, so to show each alone we set the other to 0.

trials = [
    {"stops": 2, "shadows": 0},
    {"stops": 0, "shadows": 1},
    {"white_balance": 0},
    {"white_balance": 1},
    {"saturation": 0.5},
    {"saturation": 1.5},
]
panels = {"Input (simulated)": image, "As chosen": lime.auto_enhance(image)}
for settings in trials:
    title = ", ".join(f"{name}={value}" for name, value in settings.items())
    panels[title] = lime.auto_enhance(image, **settings)

fig, axes = plt.subplots(4, 2, figsize=(7, 10.4), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()

_, _, by_stops, by_shadows, warm, neutral, pale, vivid = panels.values()
corner, tank = np.s_[:100, :100], np.s_[170:220, 350:450]
assert by_shadows[corner].mean() > 1.3 * by_stops[corner].mean()
assert np.ptp(neutral.mean(axis=(0, 1))) < np.ptp(warm.mean(axis=(0, 1)))
assert np.ptp(pale[tank], axis=-1).mean() < np.ptp(vivid[tank], axis=-1).mean()

# %%
# ``stops`` keeps the pattern of the lamps' light, with its dark corners. ``shadows``
# evens it out. With ``white_balance=0`` the lamps stay warm, and with 1 the floor turns
# a cool grey. ``saturation`` shows best on the red tank.
#
# White balance by itself
# -----------------------
#
# `balance_white` removes a cast without brightening. It assumes that the scene is grey
# on average, so it cannot tell an orange lamp from orange things. If you know of
# something grey or white, give it as the ``mask``.

dark, well_lit, _ = lime.data.scene("cafe", stops=3, noise=0)
rim = np.zeros(dark.shape[:2], bool)
rim[24:36, 260:320] = True

panels = {
    "Orange light (simulated)": dark / 255,
    "White light": well_lit / 255,
    "balance_white": lime.balance_white(dark),
    "balance_white, mask on the rim": lime.balance_white(dark, mask=rim),
}
fig, axes = plt.subplots(2, 2, figsize=(8, 5.8), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
axes[0, 0].contour(rim, [0.5], colors="cyan")
plt.show()

tinted, _, overdone, masked = (x[rim].mean(axis=0) for x in panels.values())
assert tinted[0] > tinted[2]  # More red than blue.
assert overdone[0] < overdone[2]
assert np.ptp(masked) < 0.05

# %%
# The table and the saucer really are orange and red, so without a mask too much is
# removed and the white cup turns blue. With the mask, outlined in cyan, its rim comes
# out neutral. This risk is why `auto_enhance` removes only part of a cast.
