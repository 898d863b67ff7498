// What one iteration asks of the device.
#include "emulated.hpp"
#include "support/files.hpp"
#include "support/generate.hpp"

#include <algorithm>

namespace
{

using Traffic = OnEmulator;

// For each iteration in turn. Set-up comes before the first, and the last candidate after the last.
std::vector<emulator::Counters> traffic_of(const Lp &lp, const char *correctors = "-1")
{
    Solver solver(lp);
    solver.set("correctors", correctors);
    std::vector<emulator::Counters> seen;
    const auto note = [](void *list, const kt_progress *) {
        static_cast<std::vector<emulator::Counters> *>(list)->push_back(emulator::counters());
        return 0;
    };
    kt_set_progress_callback(solver, note, &seen);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    std::vector<emulator::Counters> each;
    for (size_t k = 1; k < seen.size(); k++) {
        const emulator::Counters &now = seen[k];
        const emulator::Counters &before = seen[k - 1];
        each.push_back({now.calls - before.calls, now.launches - before.launches,
                        now.waits - before.waits, now.bytes - before.bytes,
                        now.allocations - before.allocations});
    }
    return each;
}

Lp chain(int rows, int dense_columns)
{
    Random random(1);
    Lp lp;
    for (int i = 0; i < rows; i++) lp.row(random.uniform(1, 2), {}, inf);
    for (int j = 0; j < 2 * rows + dense_columns; j++) {
        const bool dense = j >= 2 * rows;
        lp.column(random.uniform(1, 2) * (dense ? rows / 3 : 1));
        const int end = dense ? rows : std::min(rows, j / 2 + 2);
        for (int i = dense ? 0 : j / 2; i < end; i++)
            lp.entries.push_back({i, j, random.uniform(0.5, 1)});
    }
    return lp;
}

TEST_P(Traffic, AnIterationMovesUnder4KBOrABackupAndAllocatesNothingAtAnySize)
{
    for (const int rows : {10, 1000, 30000}) {
        SCOPED_TRACE(std::to_string(rows) + " rows");
        const auto iterations = traffic_of(chain(rows, 3));
        ASSERT_GE(iterations.size(), 5U);
        const long point = long{sizeof(double)} * (3L * rows + 3);
        long backups = 0; // one for each digit that the error gains
        for (size_t k = 0; k < iterations.size(); k++) {
            const bool backs_up = iterations[k].bytes >= 4096;
            backups += backs_up;
            EXPECT_LT(iterations[k].bytes - backs_up * point, 4096) << "iteration " << k;
            // cuDSS allocates its factor in its first factorization.
            const bool is_first_of_cudss = k == 0 && GetParam().kkt == std::string("cudss");
            EXPECT_EQ(iterations[k].allocations, is_first_of_cudss ? 1 : 0) << "iteration " << k;
        }
        EXPECT_LE(backups, 10);
    }
}

// An iteration with no backup moves the least.
std::string table_row(const std::string &label, const std::vector<emulator::Counters> &iterations)
{
    const emulator::Counters &c =
        *std::min_element(iterations.begin() + 1, iterations.end() - 1,
                          [](const auto &a, const auto &b) { return a.bytes < b.bytes; });
    return "| " + label + " | " + std::to_string(c.launches) + " | " + std::to_string(c.waits) +
           " | " + std::to_string(c.bytes) + " |";
}

TEST_P(Traffic, TheManualHasTheCounts)
{
    const std::string manual = read_file(example("../docs/internals/cuda.md"));
    const std::string solver = std::string("`") + GetParam().kkt + "`";
    EXPECT_CONTAINS(manual, table_row(solver, traffic_of(chain(1000, 0), "0")));
    EXPECT_CONTAINS(manual, table_row(solver + ", one corrector", traffic_of(chain(1000, 0), "1")));
    if (solver == "`cusolver`")
        EXPECT_CONTAINS(
            manual, table_row(solver + ", three dense columns", traffic_of(chain(1000, 3), "0")));
}

RUN_ON(Traffic, emulated);

} // namespace
