"""Solves the ring of blocks.c, which no rank holds whole.

mpirun -n 4 python examples/mpi_blocks.py
"""

import numpy as np
from mpi4py import MPI
from scipy import sparse

import kappatau

STATIONS = 101  # on each rank

world = MPI.COMM_WORLD
everywhere = STATIONS * world.size
own = np.arange(STATIONS) + STATIONS * world.rank
columns = np.column_stack([own, (own + 1) % everywhere]).ravel()
starts = np.arange(0, len(columns) + 1, 2)
rows = sparse.csr_array((np.ones(len(columns)), columns, starts), (STATIONS, everywhere))

block = kappatau.Block(world, cost=np.ones(STATIONS), matrix=rows, row_lower=2)
solution = block.solve()
if world.rank == 0:
    print(f"{solution.status}: {solution.objective:.2f} in all")
