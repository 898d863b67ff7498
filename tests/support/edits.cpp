#include "support/edits.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

Editor::Editor(unsigned seed, bool has_names) : random(seed), has_names(has_names) {}

// Distinct ones, in any order; fewer if there are not so many.
std::vector<kt_index> Editor::pick(bool of_rows, int count)
{
    std::vector<kt_index> all(size(of_rows));
    std::iota(all.begin(), all.end(), 0);
    count = std::min(count, size(of_rows));
    for (int k = 0; k < count; k++) std::swap(all[k], all[k + random.below(size(of_rows) - k)]);
    all.resize(count);
    return all;
}

std::pair<double, double> Editor::draw_bounds(bool of_rows)
{
    const double lower = random.chance(0.03) ? 1 : -random.below(4);
    const double upper = std::max(lower, 0.0) + random.below(5);
    const double chance_of_none = of_rows ? 0.3 : 0.1;
    return {random.chance(chance_of_none) ? -inf : lower,
            random.chance(chance_of_none) ? inf : upper};
}

std::string Editor::draw_name(bool of_rows)
{
    const std::vector<std::string> &taken = names[of_rows];
    for (;;) {
        std::string name(random.below(2 * static_cast<int>(taken.size()) + 2), 'n');
        if (std::find(taken.begin(), taken.end(), name) == taken.end()) return name;
    }
}

void Editor::add(bool of_rows, int count)
{
    const int first = size(of_rows);
    Vector &lower = of_rows ? lp.row_lower : lp.column_lower;
    Vector &upper = of_rows ? lp.row_upper : lp.column_upper;
    std::vector<kt_count> start{0};
    std::vector<kt_index> index;
    Vector value;
    for (int k = first; k < first + count; k++) {
        for (const kt_index other : pick(!of_rows, random.below(6))) {
            index.push_back(other);
            value.push_back(random.below(7) - 3);
            lp.entries.push_back({of_rows ? k : other, of_rows ? other : k, value.back()});
        }
        start.push_back(static_cast<kt_count>(index.size()));
        const auto [low, high] = draw_bounds(of_rows);
        lower.push_back(low);
        upper.push_back(high);
        if (!of_rows) lp.cost.push_back(random.below(9) - 4);
        names[of_rows].push_back(draw_name(of_rows));
    }
    std::vector<const char *> given(count);
    for (int k = 0; k < count; k++) given[k] = names[of_rows][first + k].c_str();
    const char *const *new_names = has_names ? given.data() : nullptr;
    const kt_error error =
        of_rows ? kt_add_rows(solver, count, lower.data() + first, upper.data() + first,
                              start.data(), index.data(), value.data(), new_names)
                : kt_add_columns(solver, count, lp.cost.data() + first, lower.data() + first,
                                 upper.data() + first, start.data(), index.data(), value.data(),
                                 new_names);
    EXPECT_EQ(error, KT_OK) << solver.message();
}

void Editor::remove(bool of_rows, int count)
{
    std::vector<kt_index> doomed = pick(of_rows, count);
    const auto call = of_rows ? kt_delete_rows : kt_delete_columns;
    EXPECT_EQ(call(solver, static_cast<kt_index>(doomed.size()), doomed.data()), KT_OK);
    std::sort(doomed.rbegin(), doomed.rend());
    for (const kt_index k : doomed) {
        const auto erase = [k](auto &list) { list.erase(list.begin() + k); };
        erase(of_rows ? lp.row_lower : lp.column_lower);
        erase(of_rows ? lp.row_upper : lp.column_upper);
        erase(names[of_rows]);
        if (!of_rows) erase(lp.cost);
        std::vector<Entry> kept;
        for (Entry e : lp.entries) {
            int &own = of_rows ? e.row : e.column;
            if (own == k) continue;
            if (own > k) own--;
            kept.push_back(e);
        }
        lp.entries = kept;
    }
}

void Editor::change_numbers(bool of_rows)
{
    for (const kt_index k : pick(of_rows, 2)) {
        double &lower = (of_rows ? lp.row_lower : lp.column_lower)[k];
        double &upper = (of_rows ? lp.row_upper : lp.column_upper)[k];
        std::tie(lower, upper) = draw_bounds(of_rows);
        const auto call = of_rows ? kt_change_row_bounds : kt_change_column_bounds;
        EXPECT_EQ(call(solver, 1, &k, &lower, &upper), KT_OK);
        if (of_rows) continue;
        lp.cost[k] = random.below(9) - 4;
        EXPECT_EQ(kt_change_costs(solver, 1, &k, &lp.cost[k]), KT_OK);
    }
}

void Editor::step()
{
    const bool of_rows = random.chance(0.5);
    const double kind = random.uniform(0, 1);
    if (kind < 0.4) {
        add(of_rows, random.below(4));
    } else if (kind < 0.7) {
        remove(of_rows, random.chance(0.01) ? size(of_rows) : random.below(4));
    } else if (kind < 0.98 || lp.entries.empty()) {
        change_numbers(of_rows);
    } else {
        Entry &e = lp.entries[random.below(static_cast<int>(lp.entries.size()))];
        e.value = random.below(5) - 2;
        EXPECT_EQ(kt_change_entries(solver, 1, &e.row, &e.column, &e.value), KT_OK);
    }
}

void Editor::expect_same_outline() const
{
    ASSERT_EQ(kt_rows(solver), lp.rows());
    ASSERT_EQ(kt_columns(solver), lp.columns());
    const auto is_nonzero = [](const Entry &e) { return e.value != 0; };
    EXPECT_EQ(kt_nonzeros(solver), std::count_if(lp.entries.begin(), lp.entries.end(), is_nonzero));
    for (const bool of_rows : {false, true}) {
        const auto name_of = of_rows ? kt_row_name : kt_column_name;
        const auto find = of_rows ? kt_find_row : kt_find_column;
        const std::vector<std::string> &own = names[of_rows];
        for (int k = 0; k <= size(of_rows); k++) {
            EXPECT_STREQ(name_of(solver, k),
                         has_names && k < size(of_rows) ? own[k].c_str() : nullptr);
            const std::string wanted(k, 'n');
            const auto place = std::find(own.begin(), own.end(), wanted);
            EXPECT_EQ(find(solver, wanted.c_str()),
                      has_names && place != own.end() ? place - own.begin() : -1);
        }
    }
}

void expect_same_model(const Solver &actual, const Solver &expected)
{
    const auto arrays_of = [](const Solver &solver) {
        kt_lp lp{};
        EXPECT_EQ(kt_get_model(solver, &lp), KT_OK);
        const auto copy = [](const auto *values, kt_count count) {
            return Vector(values, values + count);
        };
        const kt_count entries = lp.start[lp.columns];
        return std::vector<Vector>{{static_cast<double>(lp.sense), lp.offset},
                                   copy(lp.start, lp.columns + 1),
                                   copy(lp.index, entries),
                                   copy(lp.value, entries),
                                   copy(lp.cost, lp.columns),
                                   copy(lp.column_lower, lp.columns),
                                   copy(lp.column_upper, lp.columns),
                                   copy(lp.row_lower, lp.rows),
                                   copy(lp.row_upper, lp.rows)};
    };
    EXPECT_EQ(arrays_of(actual), arrays_of(expected));
}
