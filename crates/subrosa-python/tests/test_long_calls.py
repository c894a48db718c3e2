"""Progress, Ctrl-C, threads and forks. A call that should be stopped has a far-off limit too."""

import _thread
import gc
import multiprocessing
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import astuple
from pathlib import Path

import pytest
from games import Counting

import subrosa

ENDLESS = {"iterations": 10**12, "time_limit": 60}


@pytest.fixture(autouse=True)
def ctrl_c_raises():
    """A process that a shell starts in the background ignores Ctrl-C, and these tests need it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


class Enough(Exception):
    pass


def test_another_thread_runs_during_a_solve():
    has_begun = threading.Event()
    has_run = threading.Event()

    def report(progress):
        has_begun.set()
        if has_run.is_set():
            raise Enough

    with ThreadPoolExecutor() as pool:
        solving = pool.submit(subrosa.solve, "leduc", solver="cfr", progress=report, **ENDLESS)
        has_begun.wait()
        has_run.set()
        assert isinstance(solving.exception(), Enough)


@pytest.mark.parametrize(
    "call",
    [
        lambda: subrosa.solve("leduc", solver="cfr", **ENDLESS),
        lambda: subrosa.solve("avalon", solver="mccfr-outcome", **ENDLESS),
        lambda: subrosa.solve("resistance:players=10", refine="quasi-perfect"),
        lambda: subrosa.compare("leduc", solvers=["cfr"], **ENDLESS),
        lambda: subrosa.from_rules(Counting(depth=22, width=2)),
        lambda: subrosa.from_openspiel("tic_tac_toe"),
    ],
)
def test_ctrl_c_stops_a_call(call):
    # Python drops a KeyboardInterrupt that lands in the finalizer of earlier tests' garbage.
    gc.collect()
    # The timer's thread can only run if the call lets go of the GIL.
    timer = threading.Timer(0.2, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt) as caught:
        timer.start()
        call()
    timer.join()
    assert any("subrosa" in Path(entry.path).parent.name for entry in caught.traceback)


def test_ctrl_c_saves_the_checkpoint():
    reached = []

    def interrupt_once(progress):
        if progress.unit == "iterations" and progress.done and not reached:
            reached.append(progress.done)
            _thread.interrupt_main()

    with pytest.raises(KeyboardInterrupt):
        subrosa.solve("leduc", solver="cfr", checkpoint="run", progress=interrupt_once, **ENDLESS)
    resumed = subrosa.solve("leduc", solver="cfr", checkpoint="run", iterations=0)
    assert reached[0] <= resumed.iterations < ENDLESS["iterations"]


def test_progress_comes_on_the_callers_thread_and_ends_with_the_last_count():
    reports = []

    def report(progress):
        assert threading.current_thread() is threading.main_thread()
        reports.append(progress)

    subrosa.solve(subrosa.load("kuhn"), solver="cfr+", iterations=500, progress=report)
    assert astuple(reports[-1])[:4] == ("cfr+", 500, "iterations", 500)
    subrosa.from_rules(Counting(depth=3, width=2), progress=report)
    assert astuple(reports[-1])[:3] == ("recording", 15, "nodes")


def test_progress_is_shown_only_on_request(capfd):
    game = subrosa.load("kuhn")
    subrosa.solve(game, solver="cfr+")
    assert capfd.readouterr() == ("", "")
    subrosa.solve(game, solver="cfr+", progress=True)
    printed = capfd.readouterr()
    assert printed.out == "" and "cfr+: 1,000 of 1,000 iterations" in printed.err


def test_threads_share_a_game():
    game = subrosa.load("leduc")
    with ThreadPoolExecutor(4) as pool:
        assert len({found.exact_values for found in pool.map(subrosa.solve, [game] * 8)}) == 1


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_solves_on_threads_of_its_own():
    here = subrosa.solve("liars-dice")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        there = pool.apply_async(subrosa.solve, ["liars-dice"]).get(timeout=120)
        failing = pool.apply_async(subrosa.solve, ["missing.efg"])
        with pytest.raises(subrosa.FileError):
            failing.get(timeout=120)
    assert there.exact_values == here.exact_values
