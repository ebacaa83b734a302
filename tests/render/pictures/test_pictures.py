import threading
from concurrent.futures import ThreadPoolExecutor

import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence
from support import grow, parse

import lsys
from lsys.render.pictures import lighting
from lsys.support import progress, threads

pytestmark = pytest.mark.usefixtures("folder")


def picture(plant, **options):
    plant.render("picture.png", **{"size": 200, **options})
    return np.asarray(Image.open("picture.png")).astype(int)


def box_of(mask):
    rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
    return columns[0], columns[-1] + 1, rows[0], rows[-1] + 1


@pytest.mark.parametrize("turn", ["", "/(90)", "/(33)", "&(90)"])
def test_a_flat_plant_is_face_on_and_fills_the_frame(turn):
    left, right, top, bottom = box_of(
        picture(grow(f"width: 0.02\naxiom: {turn} F+F+F+F", 0)).min(axis=2) < 250
    )
    assert (left, right, top, bottom) == pytest.approx((10, 190, 10, 190), abs=1.5)


def test_a_picture_is_upright_lit_and_antialiased():
    pixels = picture(
        grow("axiom: @Color(1, 0, 0) @O(1) f(1.5) @Color(0, 0, 1) @O(1)", 0),
        background="transparent",
    )
    assert (pixels[45, 100, :3].argmax(), pixels[155, 100, :3].argmax()) == (2, 0)
    assert pixels[140, 85, 0] > pixels[175, 120, 0] + 30
    assert len(np.unique(pixels[..., 3])) > 5


def test_the_ground_takes_a_soft_shadow_that_fades_before_the_edge():
    plant = lsys.example("starter").grow(4)
    bare, grounded = (
        picture(plant, background="transparent", ground=g)[..., 3] for g in (False, True)
    )
    assert ((grounded > 0) & (grounded < 150)).mean() > 3 * ((bare > 0) & (bare < 150)).mean()
    assert np.ptp(grounded[-25:]) > 50
    assert not grounded[[0, -1]].any()
    assert not grounded[:, [0, -1]].any()


def test_a_picture_is_the_same_on_any_number_of_threads(monkeypatch):
    plant, pictures = lsys.example("starter").grow(4), []
    for count in (1, 2, 3):
        monkeypatch.setattr(threads, "thread_count", lambda count=count: count)
        pictures.append(picture(plant, size=(90, 101)))
    assert all(np.array_equal(pictures[0], other) for other in pictures[1:])


@pytest.mark.parametrize("count", [1, 4])
def test_the_threads_together_hold_a_bounded_number_of_samples(count, monkeypatch):
    monkeypatch.setattr(threads, "thread_count", lambda: count)
    tallest = max(band.stop - band.start for band in lighting._bands(8000, 8000))
    assert count * tallest * 8000 * lighting._SAMPLES**2 <= lighting._BAND_SAMPLES


def test_progress_is_heard_on_the_calling_thread_and_can_cancel(monkeypatch):
    heard, begun, stopping = set(), [], threading.Event()

    class Pool(ThreadPoolExecutor):
        """Its pieces after the first do not end until it has been told to stop."""

        def shutdown(self, **options):
            super().shutdown(wait=False, **options)
            stopping.set()
            super().shutdown()

    def work(piece):
        begun.append(piece)
        if piece:
            stopping.wait(60)

    def listener(task, done, total):
        heard.add(threading.current_thread())
        if done:
            raise KeyboardInterrupt

    monkeypatch.setattr(threads, "ThreadPoolExecutor", Pool)
    with progress.listening(listener), pytest.raises(KeyboardInterrupt):
        threads.for_each("Drawing", work, range(100))
    assert heard == {threading.current_thread()}
    assert len(begun) <= 1 + threads.thread_count()


def test_size_camera_and_background():
    plant = grow("axiom: F(2) -F", 0)
    assert picture(plant, size=(120, 80), background="#102030")[0, 0].tolist() == [16, 32, 48]
    assert Image.open("picture.png").size == (120, 80)
    front, back = (
        picture(plant, azimuth=a, elevation=0, ground=False).min(axis=2) < 200 for a in (0, 180)
    )
    assert np.flatnonzero(front[150]).mean() < 80 < 120 < np.flatnonzero(back[150]).mean()


def test_a_turntable_turns(cli):
    assert (
        cli(
            "render",
            "plant.lsys",
            "-o",
            "turn.gif",
            "--frames",
            4,
            "--size",
            100,
            "--no-ground",
            text="axiom: F(2) -F(0.5)",
        ).code
        == 0
    )
    frames = [
        np.asarray(f.convert("L")) < 200 for f in ImageSequence.Iterator(Image.open("turn.gif"))
    ]
    trunk = [np.flatnonzero(frame[70]).mean() - 49.5 for frame in frames]
    assert trunk == pytest.approx([-11, 0, 11, 0], abs=2)


@pytest.mark.parametrize(
    "rules", ["axiom: F A\nA -> F A", "axiom: F\nF -> if step == 1 then FF else F(1.5) end"]
)
def test_in_a_film_of_growth_the_base_stays_and_the_top_rises_evenly(cli, rules):
    assert (
        cli(
            "render",
            "plant.lsys",
            "-n",
            2,
            "-o",
            "grow.gif",
            "--growth",
            "--frames",
            9,
            "--size",
            200,
            text=rules,
        ).code
        == 0
    )
    boxes = np.array(
        [
            box_of(np.asarray(f.convert("L")) < 200)
            for f in ImageSequence.Iterator(Image.open("grow.gif"))
        ]
    )
    assert np.ptp(boxes[:, 3]) <= 1
    assert boxes[:, 3] - boxes[:, 2] == pytest.approx(np.linspace(60, 180, 9), abs=1.5)


def test_between_steps_old_wood_starts_where_it_was():
    text = "bending: density = 800\naxiom: !(0.01) -(80) A\nA -> F(0.3) [+(40) F(0.1) ~leaf(0.1)] A"
    model = parse(text)
    skeletons = list(model.grow(3)._grown.growth_film().skeletons(3001))
    for step in (1, 2):
        before, just_after = model.grow(step).skeleton(), skeletons[1000 * step + 1]
        assert just_after.end[-2] == pytest.approx(before.end[-2], abs=2e-3)
        assert just_after.organs.amounts[-1] < 1e-3
    assert skeletons[-1].points == pytest.approx(model.grow(3).skeleton().points)


def test_mp4(cli):
    assert (
        cli("render", "weed", "-o", "grow.mp4", "--growth", "--frames", 6, "--size", "101x75").code
        == 0
    )
    assert imageio_ffmpeg.count_frames_and_secs("grow.mp4")[0] == 6


def test_a_contact_sheet_has_each_seed(cli):
    assert cli("render", "weed", "--seeds", "1..4", "-o", "sheet.png", "--size", 400).code == 0
    tiles = (
        np.asarray(Image.open("sheet.png"))
        .reshape(2, 200, 2, 200, 3)
        .swapaxes(1, 2)
        .reshape(4, 200, 200, 3)
    )
    assert len({tile[30:].tobytes() for tile in tiles}) == 4


def test_in_a_notebook_a_plant_is_a_picture_and_an_analysis_a_table():
    model = lsys.example("weed")
    assert model.grow(2)._repr_png_().startswith(b"\x89PNG")
    assert "<td>F</td>" in model.analyze("F", 2)._repr_html_()
    assert grow("axiom: A")._repr_png_() is None


@pytest.mark.parametrize(("twig", "ground"), [(1.1, 0), (3, -2)])
def test_the_ground_is_lowered_only_for_what_hangs_well_below_it(twig, ground):
    from lsys.meshing.assembling import MeshOptions
    from lsys.render.pictures.framing import Framing
    from lsys.render.pictures.view import View

    plant = grow(f"axiom: F [ &(90) F +(90) F $ &(90) F({twig}) ] F(9)", 0)
    framing = Framing([plant.skeleton()], View(), MeshOptions(), 100)
    framing.frame(plant.mesh().vertices)
    assert plant.mesh().bounds[0, 1] == pytest.approx(1 - twig, abs=1e-6)
    assert framing.floor[0][1] == pytest.approx(ground, abs=1e-6)
