"""Solves a model with its factor shared among MPI ranks.

mpirun -n 2 python examples/mpi_solve.py examples/bakery.mps
"""

import sys

from mpi4py import MPI

import kappatau

world = MPI.COMM_WORLD
model = kappatau.Model()
if world.rank == 0:
    try:
        model = kappatau.Model.read(sys.argv[1])
    except (IndexError, OSError, ValueError) as error:
        print(f"give a model's file: {error}", file=sys.stderr)
        world.Abort(2)  # or the other ranks would wait for ever

model.set_communicator(world)
solution = model.solve()
objectives = world.gather(round(solution.objective, 3))
if world.rank == 0:
    print(f"{solution.status} on {solution.backend}; each rank's objective: {objectives}")
