"""Warnings, pictures, progress and the stubs."""

import _thread
import inspect
import io
import pickle
import runpy
import signal
import threading
import time
from pathlib import Path

import numpy as np
import pytest
from cocoon import SETUP
from matplotlib import image, pyplot
from numpy.testing import assert_array_equal

import pradkit

SHOT = SETUP | {"cocoon": "5T,250um", "box": "2mm", "pixels": 64, "pixel": "450um"}
ENDLESS = SHOT | {"protons": 1e13}


@pytest.fixture
def shot():
    return pradkit.simulate(**SHOT, method="deposit", protons=1e9)


def test_a_doubt_is_a_warning_at_the_caller_s_line(shot):
    hot = shot.image.copy()
    hot[10:50:7, 12] *= 400
    with pytest.warns(pradkit.DoubtWarning) as caught:
        found = pradkit.reconstruct(hot, **SETUP)
    doubts = [own.message for own in caught if own.category is pradkit.DoubtWarning]
    assert [doubt.code for doubt in doubts] == found.doubts
    assert len(caught) == len(found.warnings)
    assert caught[0].filename == __file__
    assert not any("--" in str(warning.message) for warning in caught)


def test_a_doubt_s_place_indexes_the_image(shot):
    stalk = shot.image.astype(float)
    stalk[:24, 48:54] *= 0.3
    with pytest.warns(pradkit.DoubtWarning) as caught:
        pradkit.reconstruct(stalk.round(), **SETUP | {"pixel": "450um"})
    doubt = caught[0].message
    assert (stalk / shot.image)[doubt.place].mean() < 0.6
    rows, columns = doubt.place
    assert f"[{rows.start}:{rows.stop}, {columns.start}:{columns.stop}]" in str(doubt)


def test_an_idle_setting_is_a_warning(shot):
    with pytest.warns(UserWarning, match="`channel` has no effect"):
        pradkit.reconstruct(shot, channel="red")


def test_a_notebook_gets_the_report(shot):
    found = pradkit.reconstruct(shot)
    assert image.imread(io.BytesIO(found._repr_png_())).std() > 0.1
    assert "verdict" in str(found)
    again = pickle.loads(pickle.dumps(pradkit.reconstruct(shot)))
    assert_array_equal(again.bx, found.bx)
    assert again.report == found.report


def test_no_report_is_drawn_from_a_changed_array(shot):
    found = pradkit.reconstruct(shot)
    shot.image[:] = shot.image[::-1] + 1000
    with pytest.raises(ValueError, match="has changed"):
        found._repr_png_()


@pytest.mark.filterwarnings("ignore::pradkit.DoubtWarning")
def test_plots_have_their_axes_in_millimetres(shot):
    figure, (first, second, third) = pyplot.subplots(1, 3)
    found = pradkit.reconstruct(shot, depth="1mm")
    assert shot.plot(first).get_xlim() == pytest.approx((-14.4, 14.4))
    assert found.plot(second).get_ylim() == pytest.approx((-0.72, 0.72))
    assert_array_equal(second.images[0].get_array(), np.hypot(found.bx, found.by))
    assert found.plot_spectrum(third).get_yscale() == "log"
    pyplot.close(figure)


def test_progress_is_reported_and_can_stop_a_call():
    shares = []

    def listen(task, share):
        shares.append(share)
        if len(shares) == 3:
            raise ValueError("--seed")

    with pytest.raises(ValueError, match="--seed"):
        pradkit.simulate(**ENDLESS, progress=listen)
    assert 0 <= shares[0] < shares[2] < 1


def test_another_thread_runs_and_can_interrupt():
    # A script's background job starts with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    deadline = time.monotonic() + 60

    def watch(task, share):
        assert time.monotonic() < deadline

    threading.Timer(0.3, _thread.interrupt_main).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            pradkit.simulate(**ENDLESS, progress=watch)
    finally:
        signal.signal(signal.SIGINT, before)


def test_every_keyword_is_documented():
    for name in pradkit.__all__:
        if inspect.isfunction(function := getattr(pradkit, name)):
            heads = [
                line.split(" : ")[0] for line in inspect.getdoc(function).splitlines()
            ]
            listed = {word for head in heads for word in head.split(", ")}
            assert set(inspect.signature(function).parameters) <= listed


def test_the_stubs_are_current():
    root = Path(__file__).parents[1]
    text = runpy.run_path(str(root / "tools/stubs.py"))["text"]()
    assert text == (root / "pradkit/__init__.pyi").read_text()
