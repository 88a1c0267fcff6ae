"""Make Dask read an array a second time, and only once another task is done.

Chunks that two passes share would all stay in memory between the passes.
``dask.graph_manipulation.bind`` is meant for this, but leaves keys missing in many
graphs, such as any that was rechunked.
"""

import functools
from collections.abc import Callable
from typing import Any

import dask.array as da
import dask.core
from dask.highlevelgraph import HighLevelGraph, MaterializedLayer

# A cluster knows a peer-to-peer rechunk by the name of its barrier, and hands out
# each of its results once. So neither the barrier nor those results can be copied.
_BARRIER = "shuffle-barrier-"


def check_rereadable(array: Any) -> None:
    """Refuse an array of Dask's experimental planner, which has no layers to copy."""
    if not hasattr(array, "__dask_layers__"):
        raise ValueError(
            'Dask\'s experimental option "array.query-planning" is on, and it lacks '
            "functions that this needs. Turn it off before dask.array is imported, or "
            "call the array's .compute() first."
        )


def reread_after(array: Any, gate: Any) -> Any:
    """Return a copy of a Dask array whose tasks all wait for the delayed `gate`."""
    original = array.__dask_graph__()
    outputs = list(dask.core.flatten(array.__dask_keys__()))
    copied = _find_repeatable(dict(original), outputs)
    suffix = f"-after-{gate.key}"

    def rename(key: Any) -> Any:
        if key not in copied:
            return key
        return (key[0] + suffix, *key[1:]) if isinstance(key, tuple) else key + suffix

    # One copy of each layer, so that each keeps what `dask.annotate` said of it.
    layers: dict[str, Any] = {}
    dependencies: dict[str, set[str]] = {}
    for name, layer in original.layers.items():
        keys = {rename(key): key for key in layer if key in copied}
        tasks: dict[Any, Any] = {}
        for new, key in keys.items():
            run = functools.partial(_run, key, layer[key], copied[key])
            tasks[new] = (run, gate.key, *map(rename, copied[key]))
        if name == array.name:
            shared = (key for key in outputs if key not in copied)
            tasks |= {(name + suffix, *key[1:]): key for key in shared}
            keys |= {(name + suffix, *key[1:]): key for key in outputs}
        annotations = {
            kind: functools.partial(_ask, value, keys) if callable(value) else value
            for kind, value in (layer.annotations or {}).items()
        }
        layers[name + suffix] = MaterializedLayer(tasks, annotations)
        below = original.dependencies[name]
        dependencies[name + suffix] = {
            name, *gate.__dask_layers__(), *below, *(each + suffix for each in below),
        }  # fmt: skip

    copy = HighLevelGraph(layers, dependencies)
    graph = HighLevelGraph.merge(gate.__dask_graph__(), original, copy)
    return da.Array(graph, array.name + suffix, array.chunks, dtype=array.dtype)


def _find_repeatable(graph: dict[Any, Any], outputs: list[Any]) -> dict[Any, list[Any]]:
    """Return the tasks behind `outputs` that can run again, with what each needs."""
    found: dict[Any, list[Any]] = {}
    waiting = set(outputs)
    while waiting:
        key = waiting.pop()
        needs = dask.core.get_dependencies(graph, key) - {key}
        # Data that is in memory, or on a cluster, already is shared as it is.
        is_data = not needs and not dask.core.istask(graph[key])
        if not is_data and not any(str(need).startswith(_BARRIER) for need in needs):
            found[key] = list(needs)
            waiting |= {need for need in needs if need not in found}
    return found


def _ask(annotation: Callable[[Any], Any], originals: dict[Any, Any], key: Any) -> Any:
    return annotation(originals[key])


def _run(key: Any, task: Any, needs: list[Any], gate: object, *inputs: Any) -> Any:
    (result,) = dask.core.get({key: task}, [key], dict(zip(needs, inputs, strict=True)))
    return result
