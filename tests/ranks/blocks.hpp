// A test's model, cut into a block for each rank.
#pragma once

#include "support/lp.hpp"

#include <mpi.h>

struct World {
    explicit World(MPI_Comm communicator = MPI_COMM_WORLD) : comm(communicator)
    {
        MPI_Comm_rank(comm, &rank);
        MPI_Comm_size(comm, &ranks);
    }

    // Every rank's values, one after another.
    Vector joined(const Vector &own) const
    {
        std::vector<int> counts(ranks);
        std::vector<int> starts(ranks + 1);
        const int count = static_cast<int>(own.size());
        MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, comm);
        for (int r = 0; r < ranks; r++) starts[r + 1] = starts[r] + counts[r];
        Vector all(starts[ranks]);
        MPI_Allgatherv(own.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(),
                       MPI_DOUBLE, comm);
        return all;
    }

    MPI_Comm comm;
    int rank = 0;
    int ranks = 0;
};

// With `lopsided` the first rank has all the rows, and the last all the columns.
enum class Cut { even, lopsided };

struct Block {
    Block(const Lp &model, const World &world, Cut cut = Cut::even) : whole(model, KT_CSR)
    {
        const auto first = [&](int count, int rank, int holder) {
            return cut == Cut::even ? count * rank / world.ranks : rank > holder ? count : 0;
        };
        first_row = first(model.rows(), world.rank, 0);
        first_column = first(model.columns(), world.rank, world.ranks - 1);
        lp = whole.lp;
        lp.rows = first(model.rows(), world.rank + 1, 0) - first_row;
        lp.columns = first(model.columns(), world.rank + 1, world.ranks - 1) - first_column;
        const kt_count skipped = whole.start[first_row];
        for (int i = 0; i <= lp.rows; i++) start.push_back(whole.start[first_row + i] - skipped);
        lp.start = start.data();
        lp.index += skipped;
        lp.value += skipped;
        for (const double **by_row : {&lp.row_lower, &lp.row_upper}) *by_row += first_row;
        for (const double **by_column : {&lp.cost, &lp.column_lower, &lp.column_upper})
            *by_column += first_column;
    }

    const kt_lp *get() const { return &lp; }

    Arrays whole;
    std::vector<kt_count> start;
    kt_lp lp{};
    int first_row = 0;
    int first_column = 0;
};
