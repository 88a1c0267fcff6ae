"""--sequence: the stills of a folder, steadied as one clip."""

import gc
import shutil
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
import tifffile
from distributed import Client, get_task_stream
from numpy.testing import assert_array_equal
from PIL import Image
from skimage import data

import skimage_lime as sl
from skimage_lime._files import atomic
from tests import measures
from tests.clusters import start_cluster
from tests.files.samples import listing, load, save_dng

NUM_STILLS = 12


@pytest.fixture(scope="module")
def stills(dusk):
    """An evening that darkens, with a car's light trail in every third still."""
    frames = [dusk / 255 * 0.97**index for index in range(NUM_STILLS)]
    for frame in frames[2::3]:
        frame[66:74, 10:90] = 1, 0.9, 0.8
    noisy = measures.add_sensor_noise(frames, 0.004)
    return [np.rint(255 * frame).astype(np.uint8) for frame in noisy]


def save(stills, folder="in", suffix=".png", **options):
    """Number the files without leading zeros, so that 10 sorts before 2 as text."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for index, still in enumerate(stills):
        Image.fromarray(still).save(f"{folder}/{index}{suffix}", **options)


def results(folder="out", suffix=".png", count=NUM_STILLS):
    return [load(f"{folder}/{index}{suffix}") for index in range(count)]


@pytest.fixture
def whole(stills, succeed):
    """Save the stills in "in", and return what an undisturbed run makes of them."""
    save(stills)
    succeed("in", "-o", "whole", "--sequence", "--no-denoise", method="auto")
    return results("whole")


@pytest.fixture
def sequence(run):
    return lambda *words: run(*words, "--sequence", "--no-denoise", method="auto")


def test_a_passing_car_does_not_change_the_exposure(dusk, succeed):
    frames = np.repeat(dusk[np.newaxis] // 2, 6, axis=0)
    frames[2::3, 68:74, 30:70] = 255, 220, 180
    save(frames)
    succeed("in", "-o", "out", "--sequence", method="auto")
    succeed("in", "-o", "alone", method="auto")
    steady, alone = (
        np.ptp([result[:40].mean() for result in results(name, count=6)])
        for name in ("out", "alone")
    )
    assert steady < 1.5 < 5 < alone


def test_the_order_is_natural_however_the_files_are_named(whole, stills, sequence):
    names = sorted((f"in/{index}.png" for index in range(NUM_STILLS)), reverse=True)
    assert sequence(*names, "-o", "out").errors == []
    assert_array_equal(results(), whole)
    Path("padded").mkdir()
    for index, still in enumerate(stills):
        Image.fromarray(still).save(f"padded/{'aA'[index % 2]}{index:03}.png")
    sequence("padded", "-o", "out")
    assert_array_equal(load("out/A011.png"), whole[11])


def test_each_folder_is_a_clip_and_a_video_is_not_part_of_it(whole, stills, sequence):
    pytest.importorskip("av")
    from tests.files.test_video import save_video

    save(stills, "in/again")
    save([still[::-1] // 3 for still in stills], "in/other")
    save_video("in/5.mp4", stills[0][:64, :96])
    result = sequence("in", "-r", "-o", "out", "--jobs", 3)
    assert (result.status, result.errors) == (0, [])
    assert "Enhanced 37 files" in result.out
    assert_array_equal(results(), whole)
    assert_array_equal(results("out/again"), whole)


@pytest.mark.parametrize("missing", [range(7, NUM_STILLS), [0, 5, 9]])
def test_resuming_gives_the_same_results(whole, sequence, missing):
    shutil.copytree("whole", "out")
    for index in missing:
        Path(f"out/{index}.png").unlink()
    result = sequence("in", "-o", "out", "--skip-existing")
    assert f"{NUM_STILLS - len(missing)} already done" in result.out
    assert_array_equal(results(), whole)


def test_a_still_that_is_tried_again_counts_once(whole, sequence, monkeypatch):
    writing = atomic.writing

    def lose_a_race(path, **keywords):
        if path.name == "4.png":
            shutil.copy("whole/4.png", path)
        return writing(path, **keywords)

    monkeypatch.setattr(atomic, "writing", lose_a_race)
    assert sequence("in", "-o", "out", "--skip-existing", "--compare").errors == []
    assert_array_equal(results(), whole)


def test_odd_files_get_a_line_each_and_change_no_other(whole, stills, sequence):
    turned = np.rot90(stills[0])
    for name in "!cover.png", "5b.png":
        Image.fromarray(turned).save(f"in/{name}")
    Path("in/3b.png").write_bytes(Path("in/3.png").read_bytes()[:500])
    Image.fromarray(stills[7]).save("7.jpg")
    Path("in/7b.jpg").write_bytes(Path("7.jpg").read_bytes()[:-400])
    tifffile.imwrite("in/8b.tif", np.stack(stills[:2]), photometric="rgb")
    result = sequence("in", "-o", "out")
    named = sorted(Path(line.split(": ")[1]).name for line in result.errors)
    assert named == ["!cover.png", "3b.png", "5b.png", "7b.jpg", "8b.tif"]
    assert sum("80 x 100 pixels" in line for line in result.errors) == 2
    assert result.status == 1
    assert_array_equal(results(), whole)
    alone = sl.auto_enhance(turned, denoise=False, dtype=np.uint8)
    assert_array_equal(load("out/!cover.png"), alone)


def test_maps_and_comparisons_are_those_of_the_sequence(stills, succeed):
    save(stills[:4])
    succeed("in", "-o", "out", "--sequence", "--save-map", "--compare")
    result, light = load("out/3.png"), load("out/3_map.png") / 65535
    assert_array_equal(load("out/3_compare.png"), np.hstack([stills[3], result]))
    assert measures.psnr(sl.apply_illumination(stills[3], light), result) > 55
    assert measures.psnr(sl.lime_enhance(stills[3]), result) < 50


@pytest.mark.parametrize("weight", [0, 0.5])
def test_the_temporal_weight_is_obeyed(stills, succeed, weight):
    save(stills[:4])
    succeed("in", "-o", "out", "--sequence", "--temporal-weight", weight)
    wanted = sl.enhance_video(
        stills[:4], method="lime", temporal_weight=weight, dtype=np.uint8
    )
    assert_array_equal(results(count=4), list(wanted))


def test_each_still_is_denoised_alone(noisy_dusk, succeed):
    save([noisy_dusk] * 3)
    succeed("in", "-o", "out", "--sequence", "--denoise", method="auto")
    alone = sl.auto_enhance(noisy_dusk, denoise=True, dtype=np.uint8)
    assert_array_equal(results(count=3), [alone] * 3)


def test_each_still_keeps_its_depth_and_metadata(stills, succeed):
    Path("in").mkdir()
    for index in 0, 2:
        exif = Image.Exif()
        exif[0x010E] = f"Shot {index}"
        Image.fromarray(stills[index]).save(f"in/{index}.jpg", exif=exif)
    tifffile.imwrite("in/1.tif", stills[1] * np.uint16(257), photometric="rgb")
    Image.fromarray(stills[3][..., 1]).save("in/3.png")
    succeed("in", "-o", "out", "--sequence", "--per-channel", method="pbs")
    assert tifffile.imread("out/1.tif").dtype == np.uint16
    assert load("out/3.png").ndim == 2
    for index in 0, 2:
        with Image.open(f"out/{index}.jpg") as picture:
            assert picture.getexif()[0x010E] == f"Shot {index}"


def test_raw_files_and_their_twins_are_two_clips(whole, stills, sequence):
    pytest.importorskip("rawpy")
    for index, still in enumerate(stills):
        save_dng(f"in/{index}.dng", still[::-1])
    assert sequence("in", "-o", "out").errors == []
    assert_array_equal(results(), whole)
    assert tifffile.imread("out/11.tif").dtype == np.uint16


def test_memory_does_not_grow(stills, succeed):
    peaks = []
    for count in 4, 4, 24:
        save((2 * stills)[:count], f"in{count}")
        gc.collect()
        tracemalloc.start()
        succeed(f"in{count}", "-o", f"out{len(peaks)}", "--sequence")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] - peaks[1] < 10 * stills[0].nbytes


def test_on_a_cluster_each_folder_is_one_task(whole, stills, sequence):
    save(stills, "in/again")
    Path("out").mkdir()
    Path("out/3.png").write_text("mine")
    with (
        start_cluster(1, processes=False) as cluster,
        Client(cluster, set_as_default=False) as client,
        get_task_stream(client) as tasks,
    ):
        address = cluster.scheduler_address
        result = sequence("in", "-r", "-o", "out", "--scheduler", address)
    assert len(tasks.data) == 2
    assert "Enhanced 23 files into out; 1 failed" in result.out
    assert Path("out/3.png").read_text() == "mine"
    assert_array_equal(results("out/again"), whole)
    assert_array_equal(load("out/11.png"), whole[11])
    assert len(listing("out")) == 2 * NUM_STILLS


@pytest.mark.parametrize("method", ["auto", "lime"])
def test_a_sunset_gets_darker_and_stays_so(succeed, method):
    day, light = data.chelsea()[::6, ::6], np.r_[np.geomspace(1, 0.12, 20), [0.12] * 10]
    stills = [np.rint(day * each).astype(np.uint8) for each in light]
    for still in stills[2::3]:
        still[44:48, 20:60] = 255
    save(stills)
    Image.fromarray(0 * day).save("in/23_misfire.png")
    succeed("in", "-o", "out", "--sequence", "--no-denoise", method=method)
    levels = np.array([result[:30].mean() for result in results(count=30)])
    assert (levels - np.minimum.accumulate(levels)).max() < 1.5
    assert 2 * stills[-1][:30].mean() < levels[-1] < 0.6 * levels[0]


@pytest.mark.parametrize("method", ["auto", "lime"])
def test_a_sunrise_gets_brighter(succeed, method):
    day, light = data.chelsea()[::6, ::6], np.r_[np.geomspace(0.12, 1, 24), [1] * 6]
    stills = [np.rint(day * each).astype(np.uint8) for each in light]
    for still in stills[2::3]:
        still[44:48, 20:60] = 255
    save(stills)
    succeed("in", "-o", "out", "--sequence", "--no-denoise", method=method)
    levels = np.array([result[:30].mean() for result in results(count=30)])
    assert (np.maximum.accumulate(levels) - levels).max() < 4
    assert 2 * stills[0][:30].mean() < levels[0] < 0.6 * levels[-1]


@pytest.mark.parametrize("later", ["flash", "other scene"])
def test_only_the_scenes_own_daylight_darkens_its_start(succeed, later):
    day = data.chelsea()[::6, ::6]
    stills = [day // 6] * 7 + ([day] if later == "flash" else [day[::-1]] * 7)
    save(stills)
    succeed("in", "-o", "out", "--sequence", "--no-denoise", method="lime")
    alone = 255 * sl.lime_enhance(stills[0], denoise=False).mean()
    assert results(count=1)[0].mean() == pytest.approx(alone, abs=2)
