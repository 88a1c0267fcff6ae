"""Released names and signatures are kept for good."""

import inspect
from pathlib import Path

import pytest

import skimage_lime as sl

PINNED = Path(__file__).with_name("signatures.txt")


def public_objects(module=sl):
    for name in sorted(module.__all__):
        member = getattr(module, name)
        if inspect.ismodule(member):
            yield from public_objects(member)
        else:
            yield f"{module.__name__}.{name}".removeprefix("skimage_lime."), member


def describe(name, member):
    if inspect.isclass(member):
        parts = getattr(member, "_fields", [member.__base__.__name__])
        return f"{name}: {', '.join(parts)}"
    parameters = inspect.signature(member).parameters.values()
    bare = inspect.Signature([p.replace(annotation=p.empty) for p in parameters])
    return f"{name}{bare}"


def test_names_and_signatures_are_pinned():
    found = [describe(*item) for item in public_objects()]
    assert found == PINNED.read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize(("name", "member"), list(public_objects()))
def test_docstrings_cover_every_parameter(name, member):
    text = inspect.getdoc(member)
    assert ">>>" in text
    if inspect.isfunction(member):
        heads = [line.split(" : ")[0] for line in text.splitlines() if line[:1] != " "]
        documented = {word.strip("* ") for head in heads for word in head.split(",")}
        assert set(inspect.signature(member).parameters) <= documented


@pytest.mark.parametrize(("name", "member"), list(public_objects()))
def test_help_shows_types_by_their_short_names(name, member):
    """Its module needs ``from __future__ import annotations`` for that."""
    if inspect.isfunction(member):
        assert "numpy." not in str(inspect.signature(member))
