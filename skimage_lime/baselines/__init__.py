"""The methods with which low-light papers compare, for you to measure against.

The functions named ``*_enhance`` are published methods, each checked against results
of a reference program. They are defined on whole pictures, so hidden and transparent
pixels count like any others. An all-black picture stays black. The rest are classical
corrections, made from scikit-image and SciPy.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
