r"""
Fig. 5: Weights decide what smoothing removes
=============================================

The refined map :math:`T` stays close to the first guess :math:`\hat T`, and pays for
every difference between neighbours (Eq. 8):

.. math:: \min_T \| \hat T - T \|_2^2 + \alpha \| W \cdot \nabla T \|_1.

Strategy I sets :math:`W = 1`, which is plain :term:`total variation`. Strategy II sets
:math:`W = 1 / (|\nabla \hat T| + \epsilon)`, so a strong edge costs no more than a
weak one. Like the paper, we smooth a well-lit colour picture, on which the effect is
easier to see than on a map.

One :math:`\alpha` means different things under different weights. For a fair
comparison, we search for the :math:`\alpha` at which strategy II changes the picture
by as much as strategy I does: the same difference norm, DN.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq
from skimage.data import coffee

import skimage_lime as lime

image = lime.downsample_image(coffee()[:, 130:530], max_size=128)
strategies = {
    "I": 1,
    "II": lime.rtv_weights(lime.initial_illumination(image), sigma=0),
}


def smooth(strategy, alpha):
    weights = strategies[strategy]
    result = lime.refine_illumination(
        image, weights, alpha=alpha, solver="exact", tol=1e-3
    )
    return result, np.linalg.norm(result - image)


def alpha_of_strategy_two(norm, guess):
    def excess(alpha):
        return smooth("II", alpha)[1] - norm

    return brentq(excess, guess / 5, guess, rtol=0.03)


fig, axes = plt.subplots(2, 4, figsize=(8, 4.6), layout="constrained")
for ax, name in zip(axes[:, 0], strategies, strict=True):
    ax.imshow(image)
    ax.set(title="Input", ylabel=f"Strategy {name}")
for (top, bottom), alpha in zip(axes.T[1:], [0.2, 1.0, 3.0], strict=True):
    first, norm = smooth("I", alpha)
    top.imshow(first)
    top.set_title(rf"$\alpha$ = {alpha}, DN = {norm:.0f}")
    matched = alpha_of_strategy_two(norm, guess=0.15 * alpha)
    second, matched_norm = smooth("II", matched)
    bottom.imshow(second)
    bottom.set_title(rf"$\alpha$ = {matched:.3f}, DN = {matched_norm:.0f}")
    assert abs(matched_norm / norm - 1) < 0.05
plt.setp(axes, xticks=[], yticks=[])
plt.show()

# %%
# Follow the rim of the cup and of the saucer from left to right. Strategy I wears down
# edges and texture alike. For the same amount of change, strategy II flattens whole
# regions and keeps their outlines sharp. In the last column, its strongest edges are
# clearly steeper.

steepest = [np.percentile(np.abs(np.diff(x, axis=0)), 99.5) for x in (first, second)]
assert steepest[1] > 1.25 * steepest[0]
