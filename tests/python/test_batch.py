"""solve_batch and linprog_batch."""

import os
import signal
import threading

import pytest
from numpy.testing import assert_array_equal
from pytest import approx

import kappatau
from problems import CASES, HARD, STALLING, slow_model


@pytest.mark.parametrize("threads", [0, 1])
def test_each_model_has_the_solution_that_it_has_alone(threads):
    models = [problem.model() for _, problem in CASES.values()]
    found = kappatau.solve_batch(iter(models), threads=threads)
    for (status, problem), model, solution in zip(CASES.values(), models, found, strict=True):
        assert solution.status == model.solution.status == status
        assert_array_equal(solution.primal, problem.model().solve().primal)


def test_a_bad_entry_spoils_no_other(bakery):
    conflicting = HARD.model()
    conflicting.set_options(mu=1, partition=True)
    bad, alien, good, repeat = kappatau.solve_batch([conflicting, "model", bakery, bakery])
    assert [type(each) for each in (bad, alien, repeat)] == [ValueError, TypeError, ValueError]
    assert "partition" in str(bad)
    assert "more than once" in str(repeat)
    assert good.objective == approx(1010)
    conflicting.set_options(mu=0, partition=False)
    assert conflicting.solve(callback=lambda _: True).status == "interrupted"


def test_no_models_and_bad_counts_of_threads():
    assert kappatau.solve_batch([]) == kappatau.linprog_batch([]) == []
    with pytest.raises(ValueError, match="threads must lie between"):
        kappatau.solve_batch([], threads=-1)


def test_warnings_reach_the_caller(bakery):
    stalling = HARD.model()
    stalling.set_options(method="hsd", **STALLING)
    with pytest.warns(kappatau.SolverWarning):
        found = kappatau.solve_batch([stalling, bakery])
    assert [solution.status for solution in found] == ["stalled", "optimal"]


def test_ctrl_c_stops_all_and_leaves_them_usable(bakery):
    """The other thread could not act unless the batch had released the GIL."""
    models = [bakery, slow_model(), slow_model()]
    c, first = kappatau._library.library(), bakery._handle.pointer()

    def interrupt_after_the_first():
        while not c.kt_get_status(first):
            os.sched_yield()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt_after_the_first, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        kappatau.solve_batch(models, threads=1)
    assert [model.solution.status for model in models[1:]] == ["interrupted"] * 2
    for model in models:
        model.set_options(method="hsd")
    assert [solution.status for solution in kappatau.solve_batch(models)] == ["optimal"] * 3


def test_linprog_batch_gives_a_result_or_an_error_for_each():
    good = {"c": [-1, -2], "A_ub": [[1, 1]], "b_ub": [4], "bounds": (0, 3)}
    problems = [good | {"b_ub": [1, 2]}, good, good | {"b_ub": [-1]}, {"cost": [1]}]
    misshapen, optimal, infeasible, misnamed = kappatau.linprog_batch(problems)
    assert (type(misshapen), type(misnamed)) == (ValueError, TypeError)
    assert (optimal.status, optimal.fun, infeasible.status) == (0, approx(-7), 2)
    assert_array_equal(optimal.x, kappatau.linprog(**good).x)


@pytest.mark.parametrize(
    ("problem", "message"),
    [
        ({"c": [1], "b": 1}, "linprog_batch takes no argument 'b' for a problem"),
        ({"c": [1], "callback": print}, "linprog_batch takes no argument 'callback' for a problem"),
        ({}, "linprog_batch needs the argument 'c' for each problem"),
        ([1], "a problem must be a mapping of linprog's arguments, not a list"),
    ],
)
def test_wrong_arguments_are_told_in_public_names(problem, message):
    (error,) = kappatau.linprog_batch([problem])
    assert (type(error), str(error)) == (TypeError, message)
