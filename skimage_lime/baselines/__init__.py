"""The simple methods with which the LIME paper and its replication compare.

They are here to be measured against, and are thin compositions of scikit-image
and SciPy. The paper's other rivals (CVC, LDR, MF, NPE and SRIE) are not included.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
