r"""
Algorithm 1 depends on constants that the problem does not have
===============================================================

*Mirrors Figs. 1, 2, 3 and 11 of the replication report.*

The LIME paper's Algorithm 1 has a penalty that starts at :math:`\mu` and grows by a
factor :math:`\rho` in each iteration, and the paper gives a value for neither. They are
no part of the problem, Eq. 8, so they should not change the answer. The report found
that they do, and tuned them for each photograph.

We use the report's values, with its 50 iterations and :math:`\alpha = 0.08`. Each panel
says how far its objective is above that of ``solver="exact"``.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

image = lime.downsample_image(
    lime.data.photograph("prudential", fallback=True), max_size=240
)
initial = lime.initial_illumination(image)
weights = lime.rtv_weights(initial)


def algorithm_1(alpha=0.08, **constants):
    with warnings.catch_warnings():  # Stopping early is the point here.
        warnings.simplefilter("ignore", lime.ConvergenceWarning)
        return lime.refine_illumination(
            initial, weights, alpha=alpha, solver="alm", max_num_iter=50, **constants
        )


def objective(refined):
    down = np.sum(weights[0, :-1] * np.abs(refined[1:] - refined[:-1]))
    across = np.sum(weights[1, :, :-1] * np.abs(refined[:, 1:] - refined[:, :-1]))
    return np.sum((refined - initial) ** 2) + 0.08 * (down + across)


exact = lime.refine_illumination(initial, weights, alpha=0.08, solver="exact")


def sweep(name, values, **fixed):
    _, axes = plt.subplots(2, 3, figsize=(8, 5.8), layout="constrained")
    for ax, value in zip(axes.flat, values, strict=True):
        refined = algorithm_1(**{name: value}, **fixed)
        excess = objective(refined) / objective(exact) - 1
        ax.imshow(lime.apply_illumination(image, refined))
        ax.set_title(rf"$\{name}$ = {value}: {excess:+.0%}")
        ax.set_axis_off()
    plt.show()


sweep("rho", [1, 1.05, 1.1, 1.15, 1.2, 1.25], mu=0.03)

# %%
# With a small :math:`\rho` the penalty stays weak, the map is hardly smoothed, and the
# result is flat. Now :math:`\rho` is fixed, and the starting penalty varies.

sweep("mu", [0.003, 0.03, 0.3, 3, 30, 300], rho=1.2)

# %%
# A small :math:`\mu` also smooths too little. A very large one overshoots, and the
# growing penalty freezes the map before it recovers. No panel reaches the minimum.
#
# Unlike these two, :math:`\alpha` belongs to the problem, and is meant to change the
# answer.

alphas = [0.008, 0.08, 0.8, 8, 80, 800]
fig, axes = plt.subplots(2, 6, figsize=(8, 3), layout="constrained")
for (top, bottom), alpha in zip(axes.T, alphas, strict=True):
    best = lime.refine_illumination(initial, weights, alpha=alpha, solver="exact")
    top.imshow(lime.apply_illumination(image, algorithm_1(alpha)))
    top.set_title(rf"$\alpha$ = {alpha}")
    bottom.imshow(lime.apply_illumination(image, best))
axes[0, 0].set_ylabel("Algorithm 1")
axes[1, 0].set_ylabel('"exact"')
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# A very large :math:`\alpha` makes the map constant, and LIME a plain change of
# exposure. The report saw dark and blue bands along the borders here, where its FFT
# ties the top of the picture to the bottom. This package's borders do not wrap round.
#
# Last, the three solvers with their defaults. They look much alike, as the report
# found.

panels = {
    f'solver="{solver}"': lime.lime_enhance(image, solver=solver)
    for solver in ["fast", "alm", "exact"]
}
fig, axes = plt.subplots(1, 3, figsize=(8, 3), layout="constrained")
for ax, (title, panel) in zip(axes.flat, panels.items(), strict=True):
    ax.imshow(panel)
    ax.set_title(title)
    ax.set_axis_off()
plt.show()
