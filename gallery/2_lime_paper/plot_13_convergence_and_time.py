"""
Fig. 13: Algorithm 1 stops short, and the sped-up solver is quickest
====================================================================

Every solver passes a `SolverState` to its ``callback`` after each iteration. The paper
plots the quantity on which Algorithm 1 stops, and finds that 60 iterations are enough.
We plot that, and also what the solver is for: how far the objective of Eq. 8 still is
above its minimum. The inputs are two simulated scenes and an unevenly lit page, all
reduced in size.
"""

import timeit
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
from skimage.data import page

import skimage_lime as lime


def objective(refined, initial, weights, alpha=0.15):
    down = weights[0, :-1] * np.abs(np.diff(refined, axis=0))
    across = weights[1, :, :-1] * np.abs(np.diff(refined, axis=1))
    return np.sum((refined - initial) ** 2) + alpha * (down.sum() + across.sum())


images = {name: lime.data.scene(name).dark for name in ["portrait", "launch"]}
images["page"] = page()

fig, (left, right) = plt.subplots(1, 2, figsize=(8, 3.8), layout="constrained")
for color, (name, image) in zip(["C0", "C1", "C2"], images.items(), strict=True):
    initial = lime.initial_illumination(lime.downsample_image(image, max_size=160))
    weights = lime.rtv_weights(initial)
    solve = partial(lime.refine_illumination, initial, weights)
    minimum = objective(solve(solver="exact", tol=1e-6), initial, weights)
    excess = {}
    for solver, style in {"alm": "-", "exact": "--"}.items():
        states = []
        solve(solver=solver, callback=states.append)
        steps = [state.iteration for state in states]
        values = [objective(state.illumination, initial, weights) for state in states]
        excess[solver] = np.divide(values, minimum) - 1
        right.semilogy(steps, excess[solver], style, color=color)
        if solver == "alm":
            errors = [state.error for state in states]
            left.semilogy(steps, errors, color=color, label=name)
    assert len(excess["alm"]) <= 60
    assert excess["alm"][-1] > 10 * excess["exact"][-1]
left.set(title="Algorithm 1's stopping rule", xlabel="iteration", ylabel="error")
left.legend()
right.set(
    title="Objective above its minimum", xlabel="iteration", ylabel="relative excess"
)
right.set_ylim(bottom=1e-6)
right.legend(right.lines[:2], ['"alm" (Algorithm 1)', '"exact"'])
plt.show()

# %%
# Algorithm 1 (:term:`ALM`) meets its own rule within 60 iterations, but on the right
# its solid curves level off above the minimum. The rule checks that a constraint holds,
# which a growing penalty forces whether or not the map is the best one. ``"exact"``
# stops on a bound on the objective itself.
#
# Next, time against size. These times were taken as this page was built.

initial = lime.initial_illumination(lime.data.scene("portrait").dark)
sides = [64, 128, 256, 512]

fig, ax = plt.subplots(figsize=(8, 3.5), layout="constrained")
for solver, repeats in {"alm": 1, "exact": 1, "fast": 5}.items():
    lime.refine_illumination(initial[:8, :8], solver=solver)  # Compile, if need be.
    seconds = []
    for side in sides:
        small = lime.downsample_image(initial, max_size=side)
        solve = partial(lime.refine_illumination, small, solver=solver)
        seconds.append(min(timeit.repeat(solve, number=1, repeat=repeats)))
    ax.loglog(sides, seconds, "o-", label=f'"{solver}"')
ax.set(title="Time to refine a square map", xlabel="side in pixels", ylabel="seconds")
ax.set_xticks(sides, labels=sides)
ax.set_xticks([], minor=True)
ax.legend()
plt.show()

# %%
# The sped-up solver, ``"fast"``, has one linear system to solve, in a time that grows
# in proportion to the pixels. On large maps it is by far the quickest; note that both
# axes are logarithmic.
