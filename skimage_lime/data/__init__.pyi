from ._photograph import photograph
from ._scene import Scene, scene
from ._underexpose import light_field, underexpose

__all__ = ["Scene", "light_field", "photograph", "scene", "underexpose"]
