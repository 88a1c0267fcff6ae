"""Brighten dark photographs by estimating their illumination.

`auto_enhance` needs no tuning. `lime_enhance` and `pbs_enhance` follow their
papers, and are short compositions of the other functions, so that any one
step can be replaced.
"""

import lazy_loader

__version__ = "0.2.0"

# The public names are listed in __init__.pyi, and imported on first use.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
