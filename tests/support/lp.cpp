#include "support/lp.hpp"

#include "support/platform.hpp"

#include <cstdlib>
#include <numeric>

// A test that asks for five threads must get them on any machine, and so must its commands.
[[maybe_unused]] static const int lifted_cap = setenv("KAPPATAU_OVERSUBSCRIBE", "1", 1);

double dot(const Vector &a, const Vector &b)
{
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Lp &Lp::column(double price, double lower, double upper)
{
    cost.push_back(price);
    column_lower.push_back(lower);
    column_upper.push_back(upper);
    return *this;
}

Lp &Lp::row(double lower, const Vector &dense, double upper)
{
    for (size_t j = 0; j < dense.size(); j++)
        if (dense[j] != 0) entries.push_back({rows(), static_cast<int>(j), dense[j]});
    row_lower.push_back(lower);
    row_upper.push_back(upper);
    return *this;
}

Vector Lp::times(const Vector &x) const
{
    Vector product(rows());
    for (const Entry &e : entries) product[e.row] += e.value * x[e.column];
    return product;
}

Vector Lp::transpose_times(const Vector &y) const
{
    Vector product(columns());
    for (const Entry &e : entries) product[e.column] += e.value * y[e.row];
    return product;
}

Arrays::Arrays(const Lp &model, kt_layout layout)
    : start((layout == KT_CSC ? model.columns() : model.rows()) + 1), index(model.entries.size()),
      value(model.entries.size())
{
    const bool by_column = layout == KT_CSC;
    for (const Entry &e : model.entries) start[(by_column ? e.column : e.row) + 1]++;
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<kt_count> next = start;
    for (const Entry &e : model.entries) {
        const kt_count place = next[by_column ? e.column : e.row]++;
        index[place] = by_column ? e.row : e.column;
        value[place] = e.value;
    }
    lp = {model.rows(),
          model.columns(),
          model.sense,
          layout,
          start.data(),
          index.data(),
          value.data(),
          model.cost.data(),
          model.offset,
          model.column_lower.data(),
          model.column_upper.data(),
          model.row_lower.data(),
          model.row_upper.data(),
          nullptr,
          nullptr};
}

Solver::Solver()
{
    if (!shared_communicator) return;
    EXPECT_EQ(kt_set_mpi_communicator(*this, *shared_communicator), KT_OK) << message();
}

Solver::Solver(const Lp &lp, kt_layout layout) : Solver()
{
    const Arrays arrays(lp, layout);
    EXPECT_EQ(kt_load(*this, &arrays.lp), KT_OK) << message();
    const Platform *platform = OnPlatform::current;
    if (!platform) return;
    set("backend", platform->plugin ? "cuda" : platform->backend);
    set("kkt", platform->plugin ? platform->kkt : "auto");
    set("form", platform->form)
        .set("ordering", platform->ordering)
        .set("presolve", platform->presolve);
}

Solver &Solver::set(const char *option, const char *value)
{
    EXPECT_EQ(kt_set_option(*this, option, value), KT_OK) << message();
    return *this;
}

kt_status Solver::solve() const
{
    EXPECT_EQ(kt_solve(*this), KT_OK) << message();
    return kt_get_status(*this);
}

Vector Solver::get(kt_vector which) const
{
    const bool by_row = which == KT_ROW_ACTIVITY || which == KT_ROW_DUAL || which == KT_DUAL_RAY;
    const kt_index length = by_row ? kt_rows(*this) : kt_columns(*this);
    Vector values(length);
    EXPECT_EQ(kt_get_vector(*this, which, values.data(), length), KT_OK) << message();
    return join_blocks ? join_blocks(values) : values;
}

double Solver::statistic(const char *name) const
{
    double value = 0;
    EXPECT_EQ(kt_get_statistic(*this, name, &value), KT_OK) << message();
    return value;
}

Log::Log(kt_solver *watched) : solver(watched)
{
    const auto collect = [](void *self, kt_log_level level, const char *line) {
        Log &log = *static_cast<Log *>(self);
        (level == KT_LOG_WARNING ? log.warnings : log.info).append(line).append("\n");
    };
    kt_set_log_callback(solver, collect, this);
}

void expect_near(const Vector &actual, const Vector &expected, double tolerance)
{
    ASSERT_EQ(actual.size(), expected.size());
    for (size_t k = 0; k < actual.size(); k++)
        ASSERT_NEAR(actual[k], expected[k], tolerance) << "entry " << k;
}
