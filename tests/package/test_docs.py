"""The Python in the README and the manual runs, page by page."""

import re
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
BLOCKS = {
    ".md": re.compile(r"```python\n(.*?)```", re.DOTALL),
    ".rst": re.compile(r"code-block:: python\n((?:\n| {3}.*\n)+)"),
}


def code_of(page):
    blocks = BLOCKS[page.suffix].findall(page.read_text(encoding="utf-8"))
    return "\n".join(map(textwrap.dedent, blocks))


PAGES = [ROOT / "README.md", *ROOT.glob("doc/*.rst"), *ROOT.glob("doc/guide/*.rst")]
PAGES = sorted(filter(code_of, PAGES))


def test_the_pages_are_found():
    assert {"README.md", "images.rst"} <= {page.name for page in PAGES}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if page.name == "recipes.rst":  # .ci/run installs its libraries.
        monkeypatch.setenv("NO_ALBUMENTATIONS_UPDATE", "1")
        pytest.importorskip("torch")
        pytest.importorskip("albumentations")
        pytest.importorskip("sklearn")
    exec(compile(code_of(page), str(page), "exec"), {})


def test_the_pages_for_a_code_host_link_to_what_exists():
    linked = set()
    for page in ROOT / "README.md", ROOT / "doc/gallery.md":
        for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            linked.add((page.parent / link).resolve())
    assert [path for path in linked if not path.exists()] == []
    pictures = set((ROOT / "doc/pictures").resolve().iterdir())
    assert pictures <= linked
    assert len(pictures) > 12
    assert sum(path.stat().st_size for path in pictures) < 1_500_000
