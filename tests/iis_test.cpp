// Irreducible infeasible subsystems, and the list of a conflict's bounds.
#include "support/command.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"

extern "C" {
#include "analysis/iis.h"
}

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <sstream>
#include <utility>

namespace
{

using Sides = std::vector<kt_sides>;

struct FoundIis : kt_iis_result {
    explicit FoundIis(const Solver &solver)
        : kt_iis_result{}, columns(kt_columns(solver)), rows(kt_rows(solver))
    {
        EXPECT_EQ(kt_find_iis(solver, columns.data(), rows.data(), this), KT_OK)
            << solver.message();
    }

    Sides columns, rows;
};

void keep_sides(const Sides &sides, Vector &lower, Vector &upper)
{
    for (size_t k = 0; k < sides.size(); k++) {
        if (!(sides[k] & KT_SIDES_LOWER)) lower[k] = -inf;
        if (!(sides[k] & KT_SIDES_UPPER)) upper[k] = inf;
    }
}

Lp with_only_members(Lp lp, const FoundIis &found)
{
    std::fill(lp.cost.begin(), lp.cost.end(), 0);
    keep_sides(found.columns, lp.column_lower, lp.column_upper);
    keep_sides(found.rows, lp.row_lower, lp.row_upper);
    return lp;
}

kt_status status_by_hsd(const Lp &lp)
{
    return Solver(lp).set("method", "hsd").solve();
}

void expect_irreducible(const Lp &whole, const FoundIis &found)
{
    ASSERT_EQ(found.outcome, KT_IIS_IRREDUCIBLE);
    EXPECT_EQ(found.stop, KT_UNSOLVED);
    EXPECT_EQ(found.unproved, 0);
    Lp lp = with_only_members(whole, found);
    EXPECT_EQ(status_by_hsd(lp), KT_INFEASIBLE);
    kt_count members = 0;
    for (Vector *bounds : {&lp.column_lower, &lp.row_lower, &lp.column_upper, &lp.row_upper})
        for (double &bound : *bounds) {
            if (std::isinf(bound)) continue;
            const bool is_lower = bounds == &lp.column_lower || bounds == &lp.row_lower;
            const double member = std::exchange(bound, is_lower ? -inf : inf);
            EXPECT_EQ(status_by_hsd(lp), KT_OPTIMAL) << "without member " << members;
            bound = member;
            members++;
        }
    EXPECT_EQ(found.members, members);
}

// Each hour needs gas, and the cap allows for all but half of one hour's.
std::string capped_hours(int hours)
{
    std::ostringstream rows;
    std::ostringstream total;
    for (int hour = 0; hour < hours; hour++) {
        const std::string at = "(" + std::to_string(hour) + ",town)";
        rows << " demand" << at << ": gas" << at << " + wind" << at << " >= 1001\n";
        rows << " weather" << at << ": wind" << at << " <= 1000\n";
        total << " + gas" << at << "\n";
    }
    rows << " co2_cap: " << total.str() << " <= " << hours - 0.5;
    return "min\nst\n" + rows.str() + "\nend\n";
}

class Iis : public testing::Test
{
protected:
    void read(const std::string &text)
    {
        ASSERT_EQ(kt_read(solver, folder.write("model.lp", text).c_str()), KT_OK)
            << solver.message();
    }

    Outcome run(std::vector<std::string> words) const
    {
        return run_command(folder, std::move(words));
    }

    Folder folder;
    Solver solver;
    Log log{solver};
    const std::string out = folder.path("iis.lp");
};

TEST_F(Iis, TheConflictListShowsOneCapAmongManyHeavierHours)
{
    read(capped_hours(100));
    ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    EXPECT_CONTAINS(log.info, "the heaviest of each kind:\n");
    EXPECT_CONTAINS(log.info, "row 'co2_cap' <= 99.5\n");
    EXPECT_CONTAINS(log.info, ",town)' >= 1001, and 96 more like it\n");
}

TEST_F(Iis, ALoneBoundShowsEvenAfterManyHeavierGroups)
{
    std::ostringstream rows;
    std::ostringstream total;
    std::ostringstream bounds;
    for (char kind = 'a'; kind <= 'z'; kind++)
        for (const char number : {'1', '2'}) {
            const std::string name{kind, '_', number};
            rows << " need_" << name << ": x" << name << " - y" << name << " >= 1000\n";
            rows << " have_" << name << ": y" << name << " >= -999\n";
            total << " + x" << name;
            bounds << " y" << name << " free\n";
        }
    read("min\nst\n" + rows.str() + " cap: " + total.str() + " <= 51.5\nbounds\n" + bounds.str() +
         "end\n");
    ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    EXPECT_CONTAINS(log.info, "row 'cap' <= 51.5\n");
    EXPECT_CONTAINS(log.info, " more, with other names\n");
}

TEST_F(Iis, MembersAreSingleSides)
{
    read("min\n x\nst\n idle: z + x <= 1e6\n need: x + y = 10\n link: y - w <= 0\n"
         "bounds\n x <= 4\n w <= 3\nend\n");
    const FoundIis found(solver);
    EXPECT_EQ(found.outcome, KT_IIS_IRREDUCIBLE);
    EXPECT_EQ(found.rows, (Sides{KT_SIDES_NONE, KT_SIDES_LOWER, KT_SIDES_UPPER}));
    EXPECT_EQ(found.columns, (Sides{KT_SIDES_UPPER, KT_SIDES_NONE, KT_SIDES_NONE, KT_SIDES_UPPER}));
    EXPECT_CONTAINS(log.info, "has 4 bounds\n          row 'need' >= 10\n");
    EXPECT_EQ(log.warnings, "");
    EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
}

TEST_F(Iis, RandomModelsInAnyUnitsGiveIrreducibleOnes)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        SCOPED_TRACE(seed);
        const Lp lp = in_other_units(with_farkas_ray(seed, {20, 25}), seed, seed % 3);
        expect_irreducible(lp, FoundIis(Solver(lp)));
    }
}

TEST_F(Iis, SoDoDegenerateOnesByEachMethod)
{
    int infeasible = 0;
    for (unsigned seed = 0; seed < 300; seed++) {
        SCOPED_TRACE(seed);
        const Lp lp = tiny_and_degenerate(seed);
        Solver own(lp);
        own.set("method", std::vector{"hsd", "simplex", "pdhg"}[seed % 3]);
        const FoundIis found(own);
        if (status_by_hsd(lp) != KT_INFEASIBLE) {
            EXPECT_EQ(found.outcome, KT_IIS_FEASIBLE);
            continue;
        }
        infeasible++;
        expect_irreducible(lp, found);
    }
    EXPECT_GT(infeasible, 30);
}

TEST_F(Iis, ThousandsOfMembersNeedNoSolveEach)
{
    read(capped_hours(2000));
    const FoundIis found(solver);
    EXPECT_EQ(found.outcome, KT_IIS_IRREDUCIBLE);
    EXPECT_EQ(found.members, 4001);
    EXPECT_EQ(found.solves, 2);
    EXPECT_CONTAINS(log.info, "row 'co2_cap' <= 1999.5\n");
    EXPECT_LT(std::count(log.info.begin(), log.info.end(), '\n'), 100);
}

TEST_F(Iis, TheFilterAloneReducesAllOfAModelsBounds)
{
    for (unsigned seed = 0; seed < 20; seed++) {
        SCOPED_TRACE(seed);
        const Lp lp = with_farkas_ray(seed, {20, 25});
        const Solver own(lp);
        FoundIis found(own);
        kt_solver *handle = own;
        kt_job job{};
        job.model = &handle->model;
        job.options = &handle->options;
        job.context = &handle->context;
        std::vector<uint8_t> members(kt_variable_count(job.model));
        std::vector<uint8_t> needed = members;
        std::vector<uint8_t> clear = members;
        for (kt_index k = 0; k < kt_variable_count(job.model); k++)
            members[k] = kt_finite_sides(job.model, k);
        kt_iis_search search{&job, members.data(), needed.data(), clear.data(), {}, {}, &found};
        EXPECT_EQ(kt_run_deletion_filter(&search), KT_OK);
        kt_count_members(&search);
        kt_clear_cache(&search.cache);
        kt_model_free(&search.subsystem.model);
        for (int j = 0; j < lp.columns(); j++) found.columns[j] = kt_sides(members[j]);
        for (int i = 0; i < lp.rows(); i++) found.rows[i] = kt_sides(members[lp.columns() + i]);
        expect_irreducible(lp, found);
    }
}

// x(0) >= 1, x(k + 1) >= 10 x(k), and the last is at most 1, so the multipliers span 14 decades.
Lp growing_chain()
{
    constexpr int links = 15;
    Lp lp;
    for (int k = 0; k <= links; k++) lp.column(0, k == 0 ? 1 : -inf, k == links ? 1 : inf);
    for (int k = 0; k < links; k++) {
        Vector link(links + 1);
        link[k] = -10;
        link[k + 1] = 1;
        lp.row(0, link, inf);
    }
    return lp;
}

TEST_F(Iis, AMemberWhoseMultiplierIsNearNoiseIsTriedByASolve)
{
    const FoundIis found{Solver(growing_chain())};
    EXPECT_EQ(found.outcome, KT_IIS_IRREDUCIBLE);
    EXPECT_EQ(found.members, 17);
    EXPECT_GT(found.solves, 3);
}

TEST_F(Iis, CrossedBoundsAreTwoMembersAndAnEmptyRowIsOne)
{
    const Lp crossed_column = Lp().column(1).column(1, 2, 1).row(0, {1, 1}, 5);
    const FoundIis of_column{Solver(crossed_column)};
    expect_irreducible(crossed_column, of_column);
    EXPECT_EQ(of_column.columns, (Sides{KT_SIDES_NONE, KT_SIDES_BOTH}));

    const Lp crossed_row = Lp().column(1).row(0, {1}, 5).row(3, {1}, 2);
    EXPECT_EQ(FoundIis(Solver(crossed_row)).rows, (Sides{KT_SIDES_NONE, KT_SIDES_BOTH}));

    const Lp empty_row = Lp().column(1).row(0, {1}, 5).row(1, {0}, 2);
    const FoundIis of_row{Solver(empty_row)};
    expect_irreducible(empty_row, of_row);
    EXPECT_EQ(of_row.members, 1);
}

TEST_F(Iis, AnUnboundedModelIsFeasible)
{
    const FoundIis found{Solver(with_improving_ray(1, {10, 20}))};
    EXPECT_EQ(found.outcome, KT_IIS_FEASIBLE);
    EXPECT_EQ(found.members, 0);
    EXPECT_EQ(found.rows, Sides(found.rows.size(), KT_SIDES_NONE));
}

TEST_F(Iis, ItStartsFromTheLatestRayAndLeavesTheResults)
{
    const Lp lp = with_farkas_ray(1, {20, 25});
    const Solver own(lp);
    const kt_count from_nothing = FoundIis(own).solves;
    ASSERT_EQ(own.solve(), KT_INFEASIBLE);
    const Vector ray = own.get(KT_DUAL_RAY);
    const double seconds = own.statistic("seconds");
    const FoundIis found(own);
    expect_irreducible(lp, found);
    EXPECT_EQ(found.solves, from_nothing - 1);
    EXPECT_EQ(own.get(KT_DUAL_RAY), ray);
    EXPECT_EQ(own.statistic("seconds"), seconds);
    EXPECT_EQ(own.solve(), KT_INFEASIBLE);
}

TEST_F(Iis, ALimitLeavesASubsystemThatIsInfeasibleOrNone)
{
    const Lp lp = with_farkas_ray(2, {40, 50});
    Solver own(lp);
    const Log own_log(own);
    const FoundIis none(own.set("time_limit", "0"));
    EXPECT_EQ(none.outcome, KT_IIS_UNKNOWN);
    EXPECT_EQ(none.stop, KT_TIME_LIMIT);
    EXPECT_EQ(none.members, 0);

    ASSERT_EQ(own.set("time_limit", "inf").solve(), KT_INFEASIBLE);
    const FoundIis found(own.set("time_limit", "0"));
    EXPECT_EQ(found.outcome, KT_IIS_UNPROVED);
    EXPECT_EQ(found.stop, KT_TIME_LIMIT);
    EXPECT_EQ(found.unproved, found.members);
    EXPECT_EQ(status_by_hsd(with_only_members(lp, found)), KT_INFEASIBLE);
    EXPECT_CONTAINS(own_log.warnings, "not proved irreducible, since the time limit");
}

TEST_F(Iis, AnInterruptAfterEitherStageLeavesWhatThatFound)
{
    struct Cue {
        kt_solver *solver;
        std::string stage;
    };
    const auto interrupt = [](void *data, kt_log_level, const char *line) {
        const Cue *cue = static_cast<Cue *>(data);
        if (std::string(line).rfind(cue->stage, 0) == 0) kt_interrupt(cue->solver);
    };
    const Lp lp = growing_chain();
    const Solver own(lp);
    for (Cue cue : {Cue{own, "Ray"}, Cue{own, "Vertex"}}) {
        kt_set_log_callback(own, interrupt, &cue);
        const FoundIis found(own);
        kt_set_log_callback(own, nullptr, nullptr);
        EXPECT_EQ(found.outcome, KT_IIS_UNPROVED);
        EXPECT_EQ(found.stop, KT_INTERRUPTED);
        EXPECT_EQ(found.members, 17);
        EXPECT_EQ(found.unproved == found.members, cue.stage == "Ray");
    }
    EXPECT_EQ(FoundIis(own).outcome, KT_IIS_IRREDUCIBLE);
}

TEST_F(Iis, AModelWithoutNamesKeepsItsNumbersInTheFile)
{
    const Solver own(Lp().column(1).column(1, 0, 1).row(0, {1, 0}, 5).row(2, {0, 1}, 3));
    const FoundIis found(own);
    ASSERT_EQ(kt_write_subsystem(own, found.columns.data(), found.rows.data(), out.c_str(),
                                 KT_FORMAT_AUTO),
              KT_OK);
    ASSERT_EQ(kt_read(solver, out.c_str()), KT_OK);
    EXPECT_EQ(kt_nonzeros(solver), 1);
    EXPECT_STREQ(kt_row_name(solver, 0), "R1");
    EXPECT_STREQ(kt_column_name(solver, 0), "C1");
    EXPECT_EQ(solver.solve(), KT_INFEASIBLE);
}

TEST_F(Iis, BadArgumentsAreRefused)
{
    kt_iis_result result;
    EXPECT_EQ(kt_find_iis(nullptr, nullptr, nullptr, &result), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_find_iis(solver, nullptr, nullptr, &result), KT_ERROR_UNAVAILABLE);
    read("min\nst\n r: x <= -1\nend\n");
    EXPECT_EQ(kt_find_iis(solver, nullptr, nullptr, nullptr), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_find_iis(solver, nullptr, nullptr, &result), KT_OK);
    EXPECT_EQ(result.members, 2);
    const int seven = 7;
    kt_sides bad;
    std::memcpy(&bad, &seven, sizeof bad);
    EXPECT_EQ(kt_write_subsystem(solver, nullptr, &bad, out.c_str(), KT_FORMAT_AUTO),
              KT_ERROR_ARGUMENT);
    EXPECT_CONTAINS(solver.message(), "rows[0] is 7");
}

TEST_F(Iis, TheCommandWritesAModelThatIsItsOwnIis)
{
    const Outcome first = run({"iis", example("overbooked.mps"), out, "--threads", "1"});
    EXPECT_EQ(first.status, 0);
    EXPECT_EQ(first.err, "");
    EXPECT_CONTAINS(first.out, "Infeasible: an irreducible subsystem has ");
    const Outcome second = run({"iis", out, "-", "--format", "lp", "--quiet"});
    EXPECT_EQ(second.status, 0);
    EXPECT_EQ(second.out, read_file(out));
}

TEST_F(Iis, TheCommandWritesNothingIfItFindsNone)
{
    const Outcome feasible = run({"iis", example("bakery.mps"), out, "--quiet"});
    EXPECT_EQ(feasible.status, 0);
    EXPECT_CONTAINS(feasible.err, "the model is feasible");
    const Outcome stopped = run({"iis", example("overbooked.mps"), out, "--time-limit", "0"});
    EXPECT_EQ(stopped.status, 1);
    EXPECT_CONTAINS(stopped.err, "time_limit");
    const std::vector<std::string> names = folder.names();
    EXPECT_EQ(std::count(names.begin(), names.end(), "iis.lp"), 0);
}

TEST_F(Iis, TheCommandRefusesBadUsage)
{
    const std::string model = folder.write("model.lp", capped_hours(2));
    EXPECT_EQ(run({"iis", model}).status, 2);
    EXPECT_EQ(run({"iis", model, model}).status, 2);
    EXPECT_EQ(run({"iis", model, folder.path("iis.txt")}).status, 2);
    EXPECT_EQ(run({"iis", folder.path("absent.lp"), out}).status, 2);
    EXPECT_EQ(read_file(model), capped_hours(2));
}

} // namespace
