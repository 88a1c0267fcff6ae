r"""
Report Figs. 1 to 3: Algorithm 1's constants change its answer
==============================================================

LIME's map is the one that minimises a cost (Eq. 8 of the LIME paper). The paper's
Algorithm 1, an augmented Lagrangian method (:term:`ALM`), looks for it with a penalty
that starts at :math:`\mu`, and grows by a factor :math:`\rho` in each iteration.
Neither is part of the cost, so neither should change the answer. The report found that
they do, and that the best values depend on the photograph.

We try the report's values, with its 50 iterations and :math:`\alpha = 0.08`, on a
simulated scene. For each map we plot how far its cost is above the true minimum, from
``solver="exact"``.
"""

import warnings

import matplotlib.pyplot as plt
import numpy as np

import skimage_lime as lime

scene = lime.data.scene("portrait")
image = lime.downsample_image(scene.dark, max_size=224)
light = lime.downsample_image(scene.light, max_size=224)
initial = lime.initial_illumination(image)
weights = lime.rtv_weights(initial)
exact = lime.refine_illumination(initial, weights, alpha=0.08, solver="exact")


def algorithm_1(mu=0.03, rho=1.2):
    with warnings.catch_warnings():  # Stopping early is the point here.
        warnings.simplefilter("ignore", lime.ConvergenceWarning)
        return lime.refine_illumination(
            initial, weights, alpha=0.08, solver="alm", max_num_iter=50, mu=mu, rho=rho
        )


def cost(refined):
    down = np.sum(weights[0, :-1] * np.abs(refined[1:] - refined[:-1]))
    across = np.sum(weights[1, :, :-1] * np.abs(refined[:, 1:] - refined[:, :-1]))
    return np.sum((refined - initial) ** 2) + 0.08 * (down + across)


by_rho = {rho: algorithm_1(rho=rho) for rho in [1, 1.05, 1.1, 1.15, 1.2, 1.25]}
by_mu = {mu: algorithm_1(mu=mu) for mu in [0.003, 0.03, 0.3, 3, 30, 300]}

fig, (left, right) = plt.subplots(
    1, 2, figsize=(8, 3.2), sharey=True, layout="constrained"
)
for ax, maps in [(left, by_rho), (right, by_mu)]:
    excess = [100 * (cost(refined) / cost(exact) - 1) for refined in maps.values()]
    ax.semilogy(list(maps), excess, "o-")
    ax.yaxis.set_major_formatter("{x:g} %")
    ax.grid()
    assert min(excess) > 1
left.set(title=r"Growth, with $\mu$ = 0.03", xlabel=r"$\rho$")
left.set(ylabel="cost above the minimum", ylim=(1, None))
right.set(title=r"Start, with $\rho$ = 1.2", xlabel=r"$\mu$", xscale="log")
plt.show()

assert cost(by_rho[1]) > 3 * cost(exact)
assert cost(by_mu[300]) < cost(by_rho[1])

# %%
# No setting reaches the minimum, and the worst miss it many times over. Here are the
# two ways to go wrong, beside the right answer.

# sphinx_gallery_thumbnail_number = 2
maps = {
    r"Too weak: $\rho$ = 1": by_rho[1],
    r"Too strong: $\mu$ = 300": by_mu[300],
    'solver="exact"': exact,
}


def show(maps):
    columns = {"True light, and input": (light, image)}
    for title, refined in maps.items():
        columns[title] = refined, lime.apply_illumination(image, refined)
    fig, axes = plt.subplots(2, 4, figsize=(8, 4), layout="constrained")
    for (top, bottom), (title, panels) in zip(axes.T, columns.items(), strict=True):
        shown = top.imshow(panels[0], cmap="gray", vmin=0, vmax=1)
        top.set_title(title, size="medium")
        bottom.imshow(panels[1])
    fig.colorbar(shown, ax=axes[0])
    plt.setp(axes, xticks=[], yticks=[])
    plt.show()


show(maps)

# %%
# A weak penalty hardly smooths the map. The map keeps the texture, so the result loses
# it. A strong one freezes the map before its edges have become sharp. That does far
# less harm, so if in doubt, err on the strong side.
#
# Unlike these two, :math:`\alpha` belongs to the cost, and is meant to change the
# answer.

by_alpha = {
    rf"$\alpha$ = {alpha}": lime.refine_illumination(
        initial, weights, alpha=alpha, solver="exact"
    )
    for alpha in [0.0008, 0.08, 8]
}
show(by_alpha)

spreads = [refined.std() for refined in by_alpha.values()]
assert spreads[0] > spreads[1] > 5 * spreads[2]

# %%
# As :math:`\alpha` grows, regions of the map merge, until it is all but constant and
# LIME is a plain change of exposure. The report saw dark and blue bands along the
# borders there, because its Fourier transform ties the top of the picture to the
# bottom. This package's borders do not wrap round.
