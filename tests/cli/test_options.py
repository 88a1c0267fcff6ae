import re
import shlex
from pathlib import Path

import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from skimage import data

import skimage_lime
from skimage_lime._cli.arguments import build_parser, parse_arguments
from skimage_lime._methods import lime
from skimage_lime._shared import iteration
from tests.files.samples import brightened, listing, load, load_png


@pytest.mark.parametrize(
    ("method", "options", "keywords"),
    [
        (None, "", {}),
        ("auto", "--strength 0.5 --no-denoise", {"strength": 0.5, "denoise": False}),
        ("auto", "--stops 1.5 --shadows 0", {"stops": 1.5, "shadows": 0}),
        (
            "auto",
            "--white-balance 1 --saturation 0.5",
            {"white_balance": 1, "saturation": 0.5},
        ),
        ("auto", "--denoise --denoise-amount 2", {"denoise": 2}),
        ("lime", "", {}),
        ("lime", "--alpha 0.5 --sigma 1", {"alpha": 0.5, "sigma": 1}),
        ("lime", "--gamma 0.5 --max-size 40", {"gamma": 0.5, "max_size": 40}),
        ("lime", "--solver exact", {"solver": "exact"}),
        ("lime", "--denoise", {"denoise": True}),
        ("pbs", "", {}),
        ("pbs", "--per-channel", {"per_channel": True}),
        (
            "pbs",
            "--no-keep-color --no-keep-detail",
            {"keep_color": False, "keep_detail": False},
        ),
    ],
)
def test_result_is_the_librarys(succeed, photo, dusk, method, options, keywords):
    photo("a.png")
    out = succeed("a.png", *options.split(), method=method)
    enhance = getattr(skimage_lime, f"{method or 'auto'}_enhance")
    expected = enhance(dusk, dtype=np.uint8, **keywords)
    assert_array_equal(load("a_enhanced.png"), expected)
    assert out == "Wrote a_enhanced.png\n"


def test_highlights(succeed, fail):
    glaring = np.uint8(255 * (data.chelsea()[::3, ::3] / 255) ** 0.3)
    Image.fromarray(glaring).save("a.png")
    succeed("a.png", "--highlights", method=None)
    expected = skimage_lime.auto_enhance(glaring, highlights=True, dtype=np.uint8)
    assert expected.mean() < glaring.mean() - 10
    assert_array_equal(load("a_enhanced.png"), expected)
    skimage_lime.enhance_file("a.png", "b.png", highlights=True)
    assert_array_equal(load("b.png"), expected)
    assert "--method auto" in fail("a.png", "--highlights", status=2)


@pytest.mark.parametrize(
    ("method", "option", "keywords"),
    [
        ("auto", "--strength", {"strength": 0.3}),
        ("lime", "--gamma", {}),
        ("pbs", "--gamma", {"gamma": 0.3}),
    ],
)
def test_map_has_16_bits(succeed, photo, dusk, method, option, keywords):
    photo("a.png")
    succeed("a.png", "--save-map", option, 0.3, method=method)
    expected = getattr(skimage_lime, f"{method}_illumination")(dusk, **keywords)
    assert_allclose(load_png("a_enhanced_map.png") / 65535, expected, atol=1e-4)


def test_the_map_is_solved_once(succeed, photo, monkeypatch):
    calls, weigh = [], lime.rtv_weights
    monkeypatch.setattr(
        lime, "rtv_weights", lambda *a, **k: calls.append(a) or weigh(*a, **k)
    )
    photo("a.png")
    succeed("a.png", "--save-map", "--compare")
    assert len(calls) == 1


def test_map_for_each_channel(succeed, photo, dusk):
    photo("a.png")
    succeed("a.png", "--save-map", "--per-channel", method="pbs")
    expected = skimage_lime.pbs_illumination(dusk, per_channel=True)
    assert_allclose(tifffile.imread("a_enhanced_map.tif") / 65535, expected, atol=1e-4)


def test_comparison(succeed, photo, dusk):
    photo("a.png")
    succeed("a.png", "--compare", "-o", "b.png")
    assert_array_equal(load("b_compare.png"), np.hstack([dusk, brightened(dusk)]))


def test_picture_above_the_solve_limit(remark, photo, dusk, monkeypatch):
    monkeypatch.setattr(iteration, "MAX_SOLVE_PIXELS", 5000)
    monkeypatch.setattr("skimage_lime._files.enhancer.FALLBACK_MAX_SIZE", 40)
    photo("a.png")
    assert "--max-size 40" in remark("a.png")
    assert_array_equal(load("a_enhanced.png"), brightened(dusk, max_size=40))


def test_library_errors_name_options(fail, photo, monkeypatch):
    monkeypatch.setattr(iteration, "MAX_SOLVE_PIXELS", 5000)
    photo("a.png")
    assert "--max-size" in fail("a.png", "--max-size", 1000)


def test_unconverged_solve_is_a_remark(remark, photo, enhance_with):
    def enhance(image):
        initial = skimage_lime.initial_illumination(image)
        skimage_lime.refine_illumination(initial, max_num_iter=1)
        return image

    enhance_with(enhance)
    photo("a.png")
    assert "a.png: The solver stopped" in remark("a.png")


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("", "--demo"),
        ("a.png --gamma 0.5", "--method lime or pbs"),
        ("a.png --method lime --strength 2", "--method auto"),
        ("a.png --method pbs --solver exact", "--method lime"),
        ("a.png --method lime --gamma nan", "at least 0"),
        ("a.png --data-range 0", "above 0"),
        ("a.png --jobs 0", "at least 1"),
        ("a.png --max-pixels inf", "whole number"),
        ("a.png --quality 101", "1 to 100"),
        ("a.png --overwrite --skip-existing", "not allowed"),
        ("a.png -o b.xyz", ".png"),
        ("a.png -o b.mp4", ".png"),
        ("a.png -o b.dng", ".png"),
        ("a.png -o b.png --format jpg", "contradicts"),
        ("a.png -o -", "needs a name"),
        ("a.png ''", "needs a name"),
        (". -o b.png", "folder"),
        ("-x.png", "./-name"),
        ("a.png --demo", "--demo takes only"),
        ("--demo -o b.jpg", ".png"),
    ],
)
def test_wrong_usage(fail, photo, words, remedy):
    photo("a.png")
    assert remedy in fail(*shlex.split(words), method=None, status=2)
    assert listing() == {"a.png"}


def test_names_on_both_sides_of_options(succeed, photo):
    photo("a.png", "b.png")
    succeed("a.png", "-o", "out", "b.png")
    assert listing("out") == {"a.png", "b.png"}


def test_examples_are_valid_and_options_are_documented():
    text = build_parser().format_help()
    guide = (Path(__file__).parents[2] / "doc/guide/command.rst").read_text("utf-8")
    examples = re.findall(r"^ +skimage-lime (.+?)(?:  .*)?$", text + guide, re.M)
    assert len(examples) > 10
    for example in examples:
        parse_arguments(example.split())
    options = set(re.findall(r"--[a-z-]+", text))
    assert options - set(re.findall(r"--[a-z-]+", guide)) == set()
