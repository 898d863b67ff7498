"""While a solve runs: the log, callbacks, Ctrl-C, the GIL and other threads."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from math import inf

import pytest
from pytest import approx

import kappatau
from kappatau import _handle
from kappatau._header import LogCallback, ProgressCallback
from kappatau._library import library
from problems import HARD, slow_model

PATIENCE = 120  # seconds, after which a test that would hang fails


@pytest.fixture(params=["on a new thread", "in place"])
def slow(request):
    model = slow_model()
    model._handle._uses_mpi = request.param == "in place"
    return model


def assert_usable(model):
    model.set_options(method="hsd")
    assert model.solve().status == "optimal"


def ctrl_c():
    os.kill(os.getpid(), signal.SIGINT)


def solve_and_meanwhile(model, action):
    """Another thread acts once the solve is under way."""
    is_running = threading.Event()
    other = threading.Thread(target=lambda: is_running.wait(PATIENCE) and action())
    other.start()
    try:
        return model.solve(callback=lambda _: is_running.set())
    finally:
        other.join()


@pytest.fixture
def every_solve_is_quick(monkeypatch):
    monkeypatch.setattr(_handle, "QUICK_SECONDS", inf)


def runs_in_place(model):
    before, during = set(threading.enumerate()), set()
    model.solve(callback=lambda _: during.update(threading.enumerate()))
    assert during
    return during <= before


def test_the_log_goes_to_sys_stdout_only_when_asked(bakery, capsys):
    bakery.solve()
    assert capsys.readouterr() == ("", "")
    bakery.solve(log=True)
    assert "Optimal: objective 1010" in capsys.readouterr().out


def test_callbacks_run_in_order_on_the_callers_thread(bakery):
    threads, states = set(), []
    bakery.solve(log=lambda _: threads.add(threading.current_thread()), callback=states.append)
    assert threads == {threading.current_thread()}
    assert [state.iteration for state in states] == [
        *range(int(bakery.statistic("iterations")) + 1)
    ]
    assert (states[-1].method, states[-1].dual_objective) == ("hsd", approx(1010))


def test_a_warning_comes_even_with_no_log(bakery):
    bakery.set_options(gamma=0.1)
    with pytest.warns(kappatau.SolverWarning, match="'gamma' has no effect"):
        bakery.solve()


def test_a_callback_stops_a_solve(slow):
    assert slow.solve(callback=lambda state: state.iteration == 3).status == "interrupted"
    assert slow.statistic("iterations") == 3
    assert_usable(slow)


@pytest.mark.parametrize("hook", ["log", "callback"])
def test_an_exception_in_a_callback_stops_the_solve_and_propagates(slow, hook):
    with pytest.raises(ZeroDivisionError):
        slow.solve(**{hook: lambda _: 1 / 0})
    assert slow.solution.status == "interrupted"
    assert_usable(slow)


def test_a_callback_cannot_use_its_own_model_but_may_use_another(slow, bakery):
    with pytest.raises(RuntimeError, match="a callback cannot use the model"):
        slow.solve(callback=lambda _: slow.change_costs(0, 1))
    assert slow.solve(callback=lambda _: bakery.solve().is_certified).status == "interrupted"


def test_ctrl_c_stops_a_solve_and_keeps_its_point(slow):
    with pytest.raises(KeyboardInterrupt):
        solve_and_meanwhile(slow, ctrl_c)
    assert (slow.solution.status, len(slow.solution.primal)) == ("interrupted", slow.shape[1])
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert_usable(slow)


def test_the_exception_of_any_signal_handler_stops_a_solve(slow):
    def give_up(*_):
        raise TimeoutError

    usual, hook = signal.signal(signal.SIGUSR1, give_up), sys.unraisablehook
    try:
        with pytest.raises(TimeoutError):
            solve_and_meanwhile(slow, lambda: os.kill(os.getpid(), signal.SIGUSR1))
    finally:
        signal.signal(signal.SIGUSR1, usual)
    assert (slow.solution.status, sys.unraisablehook) == ("interrupted", hook)


def test_ctrl_c_stops_a_solve_that_has_no_callback(slow):
    timer = threading.Timer(0.05, ctrl_c)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        while True:
            slow.solve()
    timer.join()
    assert_usable(slow)


@pytest.mark.usefixtures("every_solve_is_quick")
def test_a_solve_runs_in_place_after_a_quick_one_with_the_same_options(bakery, monkeypatch):
    monkeypatch.setattr(_handle, "TINY_SIZE", 0)
    assert [runs_in_place(bakery) for _ in range(2)] == [False, True]
    bakery.change_costs("cake", 60)
    assert runs_in_place(bakery)
    bakery.set_options(iteration_limit=0, presolve=False)
    bakery.set_start()
    assert [runs_in_place(bakery) for _ in range(2)] == [False, False]


def test_a_tiny_model_runs_in_place_unless_it_may_need_a_gpu(bakery):
    assert runs_in_place(bakery)
    bakery.set_options(time_limit=60, backend="cuda")
    assert not bakery._handle._is_tiny(0)
    bakery.set_options(backend="cpu")
    assert runs_in_place(bakery)
    bakery.add_columns([0] * _handle.TINY_SIZE)
    bakery.set_options(time_limit=60)
    assert not runs_in_place(bakery)


@pytest.mark.parametrize("tiny_size", [0, inf])
def test_a_callback_gets_the_iterate_only_if_it_is_asked_for(bakery, tiny_size, monkeypatch):
    monkeypatch.setattr(_handle, "TINY_SIZE", tiny_size)
    states = []
    solution = bakery.solve(callback=states.append, with_primal=True)
    assert states[-1].primal == approx(solution.primal)
    assert states[0].primal != approx(solution.primal)
    bakery.solve(callback=states.append)
    assert states[-1].primal is None


def test_ctrl_c_acts_before_the_first_iteration():
    model = slow_model()
    with pytest.raises(KeyboardInterrupt):
        model.solve(log=lambda _: ctrl_c())
    assert model.solution.status == "interrupted"
    assert model.statistic("factorizations") == 0


def test_ctrl_c_leaves_a_read_that_cannot_be_stopped(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with ThreadPoolExecutor() as pool:
        writer = pool.submit(lambda: (pipe.open("w"), ctrl_c())[0])
        with pytest.raises(KeyboardInterrupt):
            kappatau.Model.read(pipe)
        writer.result().close()


def test_ctrl_c_as_the_solve_starts_leaves_no_thread_behind(bakery, monkeypatch):
    monkeypatch.setattr(_handle, "TINY_SIZE", 0)
    start, started = threading.Thread.start, []

    def start_and_be_interrupted(thread):
        start(thread)
        started.append(thread)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(threading.Thread, "start", start_and_be_interrupted)
        bakery.solve()
    started[0].join(PATIENCE)
    assert (started[0].is_alive(), bakery.solution) == (False, None)
    assert_usable(bakery)


def test_an_interrupt_that_comes_too_late_does_not_reach_the_next_solve(bakery):
    def interrupt_at_the_end(line):
        if line.startswith("Optimal"):
            bakery.interrupt()

    bakery.interrupt()
    assert bakery.solve(log=interrupt_at_the_end).status == "optimal"
    assert bakery.solve().status == "optimal"


def test_another_thread_interrupts_a_solve(slow):
    assert solve_and_meanwhile(slow, slow.interrupt).status == "interrupted"
    assert_usable(slow)


def test_the_gil_is_released_while_the_library_solves():
    """With no callback at all, this thread can run during the call only if the GIL is free."""
    model = slow_model()
    pointer, has_begun = model._handle._pointer, threading.Event()
    model._handle._set_callbacks(LogCallback(), ProgressCallback())
    with ThreadPoolExecutor() as pool:
        solving = pool.submit(lambda: (has_begun.set(), library().kt_solve(pointer)))
        has_begun.wait()
        threading.Event().wait(0.02)
        library().kt_interrupt(pointer)
        solving.result()
    assert model.solution.status == "interrupted"


def test_two_models_solve_at_once():
    both_running = threading.Barrier(2, timeout=PATIENCE)

    def solve(model):
        return model.solve(callback=lambda _: both_running.wait() >= 0).status

    with ThreadPoolExecutor() as pool:
        assert list(pool.map(solve, [slow_model(), slow_model()])) == ["interrupted"] * 2


def test_threads_take_turns_on_one_model():
    model = HARD.model()

    def use(turn):
        model.change_entries(0, 0, HARD.matrix[0, 0])
        model.release_workspace()
        return model.solve().objective, model.matrix.nnz

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(use, range(40))) == [approx(use(0))] * 40


def solve_on_two_threads():
    model = slow_model(size=1000)
    model.set_options(method="hsd", threads=2)
    model.solve()
    model.set_start()
    return model.solve().objective


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.usefixtures("every_solve_is_quick")
def test_a_process_can_fork_after_a_solve():
    objective = solve_on_two_threads()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve_on_two_threads).get(PATIENCE) == objective


def test_a_checkpoint_may_be_a_path_object(bakery, tmp_path):
    state = tmp_path / "state"
    bakery.set_options(checkpoint=state, presolve=False, iteration_limit=2)
    assert bakery.solve().status == "iteration_limit"
    bakery.set_options(iteration_limit=-1)
    assert bakery.solve().objective == approx(1010)
    assert bakery.statistic("resumed_iterations") == 2
    state.write_bytes(state.read_bytes()[:-1])
    with pytest.raises(OSError, match="cut short"):
        bakery.solve()
