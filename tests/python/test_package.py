"""The installed package: its command, its imports and its library."""

import os
import shutil
import subprocess
import sys
from dataclasses import fields
from importlib import metadata, resources
from pathlib import Path
from typing import get_args

import pytest

import kappatau
from kappatau import _header, _results

COMMAND = Path(sys.executable).with_name("kappatau")


def run(*words, **environment):
    inherited = {name: value for name, value in os.environ.items() if "OMP_" not in name}
    settings = {"capture_output": True, "text": True, "timeout": 120, "check": False}
    return subprocess.run(words, env=inherited | environment, **settings)


def python(code, **environment):
    return run(sys.executable, "-c", code, **environment)


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "kappatau"]])
def test_the_command_solves_and_keeps_its_exit_status(command, checkout):
    solved = run(*command, "solve", checkout / "examples" / "bakery.mps")
    assert (solved.returncode, "Optimal: objective 1010" in solved.stdout) == (0, True)
    refused = run(*command, "solve", "missing.mps")
    assert (refused.returncode, "missing.mps" in refused.stderr) == (2, True)


def test_the_package_is_typed_and_has_the_librarys_version():
    assert resources.files("kappatau").joinpath("py.typed").is_file()
    assert metadata.version("kappatau") == kappatau.__version__


def test_the_results_have_the_headers_statuses_and_fields():
    assert ["unsolved", *get_args(_results.Status)] == [s.name.lower() for s in _header.Status]
    for name in ("Progress", "Verification"):
        ours = [field.name for field in fields(getattr(kappatau, name)) if field.name != "primal"]
        assert ours == [field for field, _ in getattr(_header, name)._fields_]


def test_only_what_is_used_is_imported():
    outcome = python(
        "import sys, kappatau.__main__\n"
        "assert 'numpy' not in sys.modules\n"
        "from kappatau import *\n"
        "assert not {'cvxpy', 'linopy', 'mpi4py', 'optlang', 'pulp', 'pyomo'} & sys.modules.keys()"
    )
    assert outcome.returncode == 0, outcome.stderr


@pytest.mark.parametrize(("chosen", "spins"), [({}, 3000), ({"GOMP_SPINCOUNT": "7"}, 7)])
def test_openmp_spins_briefly_unless_told_otherwise_and_the_environment_stays(chosen, spins):
    code = "import os, kappatau; kappatau.__version__; print(os.getenv('GOMP_SPINCOUNT'))"
    outcome = python(code, OMP_DISPLAY_ENV="verbose", **chosen)
    assert f"GOMP_SPINCOUNT = '{spins}'" in outcome.stderr
    assert outcome.stdout == f"{chosen.get('GOMP_SPINCOUNT')}\n"


def test_a_missing_library_is_named():
    outcome = python("import kappatau; kappatau.__version__", KAPPATAU_LIBRARY="missing.so")
    assert "cannot load the kappatau library" in outcome.stderr
    assert "missing.so" in outcome.stderr


@pytest.mark.parametrize(
    ("flag", "file"),
    [
        ("--include-dir", "kappatau.h"),
        ("--lib-dir", "libkappatau.so"),
        ("--cmake-dir", "kappatauConfig.cmake"),
        ("--pkgconfig-dir", "kappatau.pc"),
    ],
)
def test_the_config_command_names_the_folders_for_a_c_build(flag, file):
    folder = run(COMMAND.with_name("kappatau-config"), flag).stdout.rstrip("\n")
    assert folder and Path(folder, file).is_file()


def needs_plugin(name):
    packaged = resources.files("kappatau") / "lib" / f"libkappatau_{name.lower()}.so"
    has_plugin = packaged.is_file() or f"KAPPATAU_{name.upper()}_PLUGIN" in os.environ
    can_run = has_plugin and shutil.which("mpirun")
    return pytest.mark.skipif(not can_run, reason=f"needs MPI and the {name} plug-in")


needs_ranks = needs_plugin("MUMPS")


def python_on_two_ranks(checkout, *words):
    launcher = checkout / "tests" / "ranks" / "mpirun.sh"
    outcome = run(launcher, "--timeout", "60", "-n", "2", sys.executable, *words)
    assert outcome.returncode == 0, outcome.stderr
    return outcome.stdout


@needs_ranks
def test_two_ranks_share_a_solve(checkout):
    files = (checkout / "examples" / name for name in ("mpi_solve.py", "bakery.mps"))
    expected = "optimal on mumps; each rank's objective: [1010.0, 1010.0]\n"
    assert python_on_two_ranks(checkout, *files) == expected


@needs_ranks
def test_an_earlier_interrupt_on_one_rank_leaves_the_ranks_in_step(checkout):
    program = """
import contextlib, sys, kappatau
from mpi4py import MPI
model = kappatau.Model.read(sys.argv[1])
if MPI.COMM_WORLD.rank == 0:
    with contextlib.suppress(ZeroDivisionError):
        model.solve(callback=lambda progress: 1 / 0)
model.set_communicator(MPI.COMM_WORLD)
if statuses := MPI.COMM_WORLD.gather(model.solve().status):
    print(*statuses)
"""
    bakery = checkout / "examples" / "bakery.mps"
    assert python_on_two_ranks(checkout, "-c", program, bakery).split() == ["optimal"] * 2


needs_petsc = needs_plugin("PETSc")


@needs_petsc
def test_two_ranks_solve_a_model_in_blocks(checkout):
    example = checkout / "examples" / "mpi_blocks.py"
    assert python_on_two_ranks(checkout, example) == "optimal: 202.00 in all\n"


@needs_petsc
def test_each_rank_gets_its_slice_and_any_rank_s_error(checkout):
    program = """
import kappatau, pytest
from mpi4py import MPI
world = MPI.COMM_WORLD
with pytest.raises(ValueError, match="row_lower must" if world.rank else "rank 1: "):
    kappatau.Block(world, [1], [[1, 1]], row_lower=[1, 2] if world.rank else 1)
with pytest.raises(ValueError, match=r"shape .rows, 2."):
    kappatau.Block(world, [1], [[1]])
row, cost = ([[1, 1]], [2]) if world.rank else ([[1, 0]], [3])
block = kappatau.Block(world, cost, row, row_lower=[1, 5][world.rank], offset=10)
solution = block.solve()
assert solution.objective == pytest.approx(21)
assert solution.primal == pytest.approx([[1], [4]][world.rank])
assert solution.row_dual == pytest.approx([[1], [2]][world.rank])
block.change_column_bounds(0, upper=2)
solution = block.solve()
assert solution.status == "infeasible" and solution.dual_ray.shape == (1,)
with pytest.raises(RuntimeError, match="needs the whole model"):
    block.write("model.mps")
"""
    python_on_two_ranks(checkout, "-c", program)
