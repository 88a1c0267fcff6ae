"""The sizes of blocks, groups, search windows and tiles, in pixels."""

from ..._compute.simd import BLOCK, RUN

# Reference blocks lie half a block apart, so that each is made of four cells
# which it shares with its neighbours. The paper's 3 allows no such sharing.
STEP = BLOCK // 2
# One row of the search window is one vector: offsets from -RADIUS to RADIUS - 1.
WINDOW = RUN
RADIUS = WINDOW // 2
MAX_GROUP = 32

# A tile's reference blocks start within this shape. With the margin that their
# groups reach, its planes and its distances stay in a core's second-level cache.
TILE_SHAPE = (96, 96)
# A stage's result at one pixel depends on the groups that cover it, and so on
# everything that their reference blocks were compared with.
STAGE_REACH = WINDOW + BLOCK
