from ._light_field import light_field
from ._photograph import photograph
from ._underexpose import underexpose

__all__ = ["light_field", "photograph", "underexpose"]
