"""
PBS Fig. 9: A few iterations settle the picture
===============================================

PBS cannot find its :term:`illumination map` in one step: how much it smooths each place
depends on the map, and its constraints depend on the result. So it iterates, until an
iteration moves the map by less than ``tol``, 0.001, on average. A ``callback`` receives
each map on the way.
"""

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

scene = lime.data.scene("alley")
crop = np.s_[30:400, 60:430]
image, light = scene.dark[crop], scene.light[crop]

states = []
lime.pbs_illumination(image, callback=states.append)

maps = {"Iteration 0": lime.initial_illumination(image)}
for state in states[2], states[-1]:
    maps[f"Iteration {state.iteration}"] = state.illumination
results = [lime.apply_illumination(image, each, gamma=0.6) for each in maps.values()]

fig = plt.figure(figsize=(8, 6.4), layout="constrained")
above, below = fig.subfigures(2, height_ratios=[1, 1.8])
ax = above.subplots()
ax.semilogy([each.iteration for each in states], [each.error for each in states], "o-")
ax.axhline(1e-3, color="0.5", linestyle="--", label="tol")
ax.set(title="Mean change of the map", xlabel="iteration", ylabel="change")
ax.locator_params(axis="x", integer=True)
ax.legend()

top, bottom = below.subplots(2, 4, subplot_kw={"xticks": [], "yticks": []})
for ax, (title, each) in zip(top, ({"True light": light} | maps).items(), strict=True):
    shown = ax.imshow(each, cmap="gray", vmin=0, vmax=1)
    ax.set_title(title)
below.colorbar(shown, ax=top)
for ax, panel in zip(bottom, [image, *results], strict=True):
    ax.imshow(panel)
    ax.set_title("Input (simulated)" if panel is image else "Result")
plt.show()

# %%
# Iteration 0 is the initial map. It holds the bricks and the gravel, so its result is
# flat. Three iterations bring the picture most of the way. The rest mainly raise the
# map under the lamp, where the pale mortar would otherwise be
# :term:`clipped <clipping>`. So the final map keeps some bricks there, which the true
# light does not have.

first, third, last = results
assert np.abs(third - last).mean() < 0.4 * np.abs(first - last).mean()
assert states[-1].error <= 1e-3
