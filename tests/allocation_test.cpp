// The linker sends the library's allocations through here, to be counted and made to fail.
#include "support/allocations.hpp"
#include "support/edits.hpp"
#include "support/files.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <functional>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
extern "C" {
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_calloc(size_t count, size_t size)
{
    return may_allocate() ? __real_calloc(count, size) : nullptr;
}

void *__wrap_realloc(void *block, size_t size)
{
    return may_allocate() ? __real_realloc(block, size) : nullptr;
}
}
// NOLINTEND(bugprone-reserved-identifier)

namespace
{

TEST(Allocation, NoneInsideTheLoop)
{
    const Solver solver(with_improving_ray(1, {200, 400})); // one run for the ray, one for a point
    std::vector<std::pair<double, long>> seen;              // each iterate's step, and the count
    seen.reserve(1000);
    const auto note = [](void *list, const kt_progress *progress) {
        static_cast<decltype(seen) *>(list)->emplace_back(progress->step, allocations);
        return 0;
    };
    kt_set_progress_callback(solver, note, &seen);
    ASSERT_EQ(solver.solve(), KT_UNBOUNDED);
    ASSERT_GT(seen.size(), 4U);
    for (size_t k = 1; k < seen.size(); k++)
        EXPECT_EQ(seen[k].second > seen[k - 1].second, seen[k].first == 0) << k;
    EXPECT_EQ(allocations, seen.back().second);
}

// Returns how many allocations there were. Under the sanitizers this also shows that nothing leaks.
// The method is never auto, which would go on without a factor that it cannot have.
long fail_each_allocation(const std::function<kt_error(kt_solver *)> &run,
                          const char *method = "hsd")
{
    Solver counted;
    counted.set("method", method);
    const long before = allocations;
    EXPECT_EQ(run(counted), KT_OK) << counted.message();
    const long needed = allocations - before;
    for (long n = 0; n < needed && !testing::Test::HasFailure(); n++) {
        Solver solver;
        solver.set("method", method);
        doomed = allocations + n;
        EXPECT_EQ(run(solver), KT_ERROR_MEMORY) << "allocation " << n;
        EXPECT_CONTAINS(solver.message(), "out of memory");
        EXPECT_EQ(run(solver), KT_OK);
        EXPECT_EQ(std::to_string(kt_get_objective(solver)),
                  std::to_string(kt_get_objective(counted)));
    }
    return needed;
}

TEST(Allocation, EachFailureInASolveIsAnErrorCodeAndTheSolverRecovers)
{
    const Shape shape{30, 50};
    for (const Lp &lp :
         {with_optimum(1, shape).lp, with_farkas_ray(2, shape), with_improving_ray(3, shape)}) {
        const Arrays arrays(lp);
        const auto run = [&](kt_solver *solver) {
            kt_set_option(solver, "ordering", "metis");
            KT_TRY(kt_load(solver, &arrays.lp));
            const kt_error error = kt_solve(solver);
            EXPECT_EQ(kt_get_status(solver) == KT_UNSOLVED, error != KT_OK);
            return error;
        };
        EXPECT_GT(fail_each_allocation(run), 100);
    }
}

TEST(Allocation, LikewiseInFoldingAndWithoutPresolve)
{
    const Lp symmetric = lifted(with_optimum(1, {20, 30, 12}).lp, 60, 1);
    const Solver folded(symmetric);
    const Log log(folded);
    folded.solve();
    ASSERT_PRED2(contains, log.info, "by symmetry");
    const Lp plain = with_optimum(1, {30, 50}).lp;
    for (const Lp *lp : {&symmetric, &plain}) {
        const Arrays arrays(*lp);
        const auto run = [&](kt_solver *solver) {
            kt_set_option(solver, "presolve", lp == &plain ? "off" : "on");
            KT_TRY(kt_load(solver, &arrays.lp));
            return kt_solve(solver);
        };
        EXPECT_GT(fail_each_allocation(run), 100);
    }
}

// The first allocations are the working set's and the first round's.
TEST(Allocation, AFailureInSiftingLeadsToTheWholeModel)
{
    const Lp lp = set_cover(1, {10, 100000, 1});
    int by_whole = 0;
    for (long n = 0; n < 60; n += 2) {
        const Solver solver(lp);
        const Log log(solver);
        doomed = allocations + n;
        const kt_error error = kt_solve(solver);
        doomed = -1;
        EXPECT_TRUE(error == KT_ERROR_MEMORY || kt_get_status(solver) == KT_OPTIMAL);
        by_whole += contains(log.info, "the whole model follows");
    }
    EXPECT_GT(by_whole, 0);
}

TEST(Allocation, LikewiseInNestedDissection)
{
    const Lp lp = with_optimum(1, {200, 300}).lp;
    const Arrays arrays(lp);
    const auto run = [&](kt_solver *solver) {
        kt_set_option(solver, "ordering", "dissection");
        kt_set_option(solver, "presolve", "off");
        KT_TRY(kt_load(solver, &arrays.lp));
        return kt_solve(solver);
    };
    EXPECT_GT(fail_each_allocation(run), 200);
}

TEST(Allocation, LikewiseInTheSearchForAnIis)
{
    const Lp lp = with_farkas_ray(2, {10, 15});
    const Arrays arrays(lp);
    const Folder folder;
    const auto run = [&](kt_solver *solver) {
        std::vector<kt_sides> columns(lp.columns());
        std::vector<kt_sides> rows(lp.rows());
        kt_iis_result result;
        KT_TRY(kt_load(solver, &arrays.lp));
        KT_TRY(kt_find_iis(solver, columns.data(), rows.data(), &result));
        EXPECT_EQ(result.outcome, KT_IIS_IRREDUCIBLE);
        return kt_write_subsystem(solver, columns.data(), rows.data(),
                                  folder.path("iis.mps").c_str(), KT_FORMAT_AUTO);
    };
    EXPECT_GT(fail_each_allocation(run, "simplex"), 100);
}

TEST(Allocation, LikewiseInPdhgWithAWorkingSet)
{
    const Lp lp = set_cover(1, {20, 300});
    const Arrays arrays(lp);
    const auto run = [&](kt_solver *solver) {
        KT_TRY(kt_load(solver, &arrays.lp));
        return kt_solve(solver);
    };
    EXPECT_GT(fail_each_allocation(run, "pdhg"), 100);
}

// A save that fails is only a warning, and the file that stays must still serve.
TEST(Allocation, AFailureInResumingIsAnErrorAndOneInSavingAWarning)
{
    const Lp lp = set_cover(1, {40, 400, 3});
    for (const auto &[method, limit] : {std::pair{"hsd", "2"}, {"pdhg", "130"}}) {
        const Folder folder(Folder::in_memory);
        const auto stopping = [&, method = method, limit = limit] {
            Solver solver(lp);
            solver.set("method", method).set("presolve", "off").set("iteration_limit", limit);
            solver.set("checkpoint", folder.path("state").c_str());
            return solver;
        };
        ASSERT_EQ(stopping().solve(), KT_ITERATION_LIMIT);
        const std::string older = read_file(folder.path("state"));
        int warnings = 0;
        for (long n = 0; !HasFailure(); n++) {
            const Solver solver = stopping();
            const Log log(solver);
            doomed = allocations + n;
            const kt_error error = kt_solve(solver);
            if (allocations <= doomed.exchange(-1)) break;
            EXPECT_CONTAINS(error ? solver.message() : log.warnings, "out of memory") << n;
            warnings += !error;
            if (!error) EXPECT_EQ(read_file(folder.path("state")), older);
            folder.write("state", older);
        }
        EXPECT_GE(warnings, 3);
    }
}

TEST(Allocation, UnderAutoAFailureIsAnErrorOrLeadsToPdhg)
{
    const Generated known = with_optimum(1, {10, 20});
    int by_pdhg = 0;
    for (long n = 0; !HasFailure(); n++) {
        const Solver solver(known.lp);
        doomed = allocations + n;
        const kt_error error = kt_solve(solver);
        const bool has_failed = allocations > doomed;
        doomed = -1;
        if (!has_failed) break;
        if (error == KT_ERROR_MEMORY) continue;
        EXPECT_STREQ(kt_get_recovered_by(solver), "without_factor");
        EXPECT_NEAR(kt_get_objective(solver), known.objective, 1e-5);
        by_pdhg++;
    }
    EXPECT_GT(by_pdhg, 0);
}

TEST(Allocation, LikewiseInChangesAndReSolves)
{
    const Lp lp = with_interior(1, {10, 20});
    const Arrays arrays(lp);
    const std::vector<kt_index> rows{0, 1, 2, 3};
    const std::vector<kt_index> columns{1, 1, 1, 1};
    const Vector small(4, 1e-3);
    const auto run = [&](kt_solver *solver) {
        KT_TRY(kt_load(solver, &arrays.lp));
        KT_TRY(kt_set_start(solver, lp.cost.data(), nullptr));
        KT_TRY(kt_solve(solver));
        KT_TRY(kt_change_column_bounds(solver, 1, nullptr, small.data(), small.data()));
        KT_TRY(kt_solve(solver));
        KT_TRY(kt_change_entries(solver, 4, rows.data(), columns.data(), small.data()));
        return kt_solve(solver);
    };
    EXPECT_GT(fail_each_allocation(run), 100);
}

// Sizes and names, which a solver tells without applying its edits.
std::string outline_of(const Solver &solver)
{
    std::string text = std::to_string(kt_nonzeros(solver)) + kt_status_name(kt_get_status(solver));
    for (kt_index i = 0; i < kt_rows(solver); i++) {
        const char *name = kt_row_name(solver, i);
        text += " " + (name ? name + std::to_string(kt_find_row(solver, name)) : "");
    }
    return text + std::to_string(kt_columns(solver)) + std::to_string(kt_find_row(solver, "cut0"));
}

// Makes each allocation of the call fail in turn, on one solver, until the call succeeds.
long fail_until_done(const Solver &solver, const std::function<kt_error(kt_solver *)> &call)
{
    const std::string before = outline_of(solver);
    for (long n = 0;; n++) {
        doomed = allocations + n;
        const kt_error error = call(solver);
        doomed = -1;
        if (error != KT_ERROR_MEMORY) return n;
        EXPECT_EQ(outline_of(solver), before);
    }
}

TEST(Allocation, AFailureInAddingOrDeletingLeavesTheSolverAsItWas)
{
    const Lp lp = with_interior(1, {10, 100});
    const Lp cuts = set_cover(2, {100, 100});
    const Arrays by_row(cuts, KT_CSR);
    std::vector<std::string> names(100);
    std::vector<const char *> pointers(100);
    for (int k = 0; k < 100; k++) pointers[k] = (names[k] = "cut" + std::to_string(k)).c_str();
    const auto add_cuts = [&](kt_solver *solver, const char *const *named) {
        return kt_add_rows(solver, 100, nullptr, nullptr, by_row.lp.start, by_row.lp.index,
                           by_row.lp.value, named);
    };
    const kt_index some[] = {7, 2};
    kt_lp model;
    const std::function<kt_error(kt_solver *)> calls[] = {
        [&](kt_solver *solver) { return add_cuts(solver, pointers.data()); },
        [&](kt_solver *solver) { return kt_delete_rows(solver, 2, some); },
        [&](kt_solver *solver) { return add_cuts(solver, nullptr); },
        [&](kt_solver *solver) { return kt_get_model(solver, &model); },
        [&](kt_solver *solver) { return kt_rename_columns(solver, 2, some, pointers.data()); },
        [&](kt_solver *solver) { return kt_delete_columns(solver, 2, some); }};
    const Solver failing(lp);
    const Solver sound(lp);
    ASSERT_EQ(failing.solve(), sound.solve());
    for (const auto &call : calls) {
        EXPECT_GT(fail_until_done(failing, call), 1);
        ASSERT_EQ(call(sound), KT_OK);
        EXPECT_EQ(outline_of(failing), outline_of(sound));
    }
    expect_same_model(failing, sound);
    ASSERT_EQ(failing.solve(), sound.solve());
    EXPECT_EQ(failing.statistic("iterations"), sound.statistic("iterations"));
}

TEST(Allocation, LikewiseForBasisFilesAndHotReSolves)
{
    const Folder folder;
    const kt_index flour = 0;
    const auto run = [&](kt_solver *solver) {
        KT_TRY(kt_read(solver, example("bakery.mps").c_str()));
        for (const char *name : {"out.bas", "out.basis"}) {
            KT_TRY(kt_solve(solver));
            KT_TRY(kt_write_basis(solver, folder.path(name).c_str(), KT_FORMAT_AUTO));
            KT_TRY(kt_read_basis(solver, folder.path(name).c_str()));
        }
        KT_TRY(kt_delete_rows(solver, 1, &flour));
        return kt_solve(solver);
    };
    EXPECT_GT(fail_each_allocation(run, "simplex"), 100);
}

TEST(Allocation, LikewiseForThePartitionAndTheCentralPath)
{
    const Lp lp = Lp().column(1).column(-1).row(0, {1, -1}, 0); // its dual has no interior
    const Arrays arrays(lp);
    const auto run = [&](kt_solver *solver) {
        KT_TRY(kt_load(solver, &arrays.lp));
        for (const bool is_central : {false, true}) {
            kt_set_option(solver, "partition", is_central ? "off" : "on");
            kt_set_option(solver, "mu", is_central ? "1" : "0");
            KT_TRY(kt_solve(solver));
            EXPECT_EQ(kt_get_status(solver), is_central ? KT_NO_DUAL_INTERIOR : KT_OPTIMAL);
        }
        return KT_OK;
    };
    EXPECT_GT(fail_each_allocation(run), 100);
}

// Which thread makes which allocation varies from run to run.
TEST(Allocation, AFailureOnAnyThreadThatReadsIsAnErrorCode)
{
    const Folder folder;
    std::string text = "ROWS\n N cost\n L r\nCOLUMNS\n";
    for (int j = 0; j < 1000; j++)
        text += " c" + std::to_string(j) + " cost 1 r 2" + std::string(1500, ' ') + "\n";
    const std::string path = folder.write("in.mps", text + "ENDATA\n");
    long failures = 0;
    for (bool has_failed = true; has_failed && !HasFailure(); failures++) {
        Solver solver;
        solver.set("threads", "3");
        doomed = allocations + failures;
        const kt_error error = kt_read(solver, path.c_str());
        has_failed = allocations > doomed;
        doomed = -1;
        EXPECT_EQ(error, has_failed ? KT_ERROR_MEMORY : KT_OK) << failures;
        EXPECT_EQ(kt_nonzeros(solver), has_failed ? 0 : 1000);
        if (has_failed) EXPECT_CONTAINS(solver.message(), "out of memory while reading");
    }
    EXPECT_GT(failures, 64);
}

TEST(Allocation, LikewiseInReadingWritingAndVerifying)
{
    const Folder folder;
    const std::string lp = folder.write("in.lp", "\\ Problem name: p\nmax\n gain: x[1] + y\nst\n"
                                                 " 1 <= x[1] + 2 y <= 4\nend\n");
    const std::string fixed = folder.write_gzip("in.mps", "NAME p\nROWS\n N  obj\n E  r\nCOLUMNS\n"
                                                          "    x one     obj       1.5\nENDATA\n");
    const auto run = [&](kt_solver *solver) {
        for (const std::string &model : {fixed, lp}) {
            KT_TRY(kt_read(solver, model.c_str()));
            for (const char *name : {"out.mps.zst", "out.lp"})
                KT_TRY(kt_write_model(solver, folder.path(name).c_str(), KT_FORMAT_AUTO));
        }
        KT_TRY(kt_solve(solver));
        kt_verification result;
        const std::string solution = folder.path("out.json");
        KT_TRY(kt_write_solution(solver, solution.c_str(), KT_FORMAT_AUTO));
        KT_TRY(kt_read_start(solver, solution.c_str()));
        return kt_verify(solver, solution.c_str(), 0, &result);
    };
    EXPECT_GT(fail_each_allocation(run), 100);
    EXPECT_EQ(folder.names(),
              (std::vector<std::string>{"in.lp", "in.mps", "out.json", "out.lp", "out.mps.zst"}));
}

} // namespace
