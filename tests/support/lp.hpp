// Models and solvers as the tests write them.
#pragma once

#include "kappatau.h"

#include <limits>
#include <memory>
#include <string>
#include <vector>

using Vector = std::vector<double>;

constexpr double inf = std::numeric_limits<double>::infinity();

double dot(const Vector &a, const Vector &b);

struct Entry {
    int row;
    int column;
    double value;
};

struct Lp {
    kt_sense sense = KT_MINIMIZE;
    double offset = 0;
    Vector cost, column_lower, column_upper, row_lower, row_upper;
    std::vector<Entry> entries;

    int rows() const { return static_cast<int>(row_lower.size()); }
    int columns() const { return static_cast<int>(cost.size()); }

    double sign() const { return sense == KT_MAXIMIZE ? -1 : 1; } // that makes it a minimisation
    Lp &column(double price, double lower = 0, double upper = inf);
    Lp &row(double lower, const Vector &dense, double upper);

    Vector times(const Vector &x) const;
    Vector transpose_times(const Vector &y) const;
};

// The compressed arrays of a model, which must outlive them.
struct Arrays {
    explicit Arrays(const Lp &model, kt_layout layout = KT_CSC);
    Arrays(const Arrays &) = delete;
    Arrays &operator=(const Arrays &) = delete;

    std::vector<kt_count> start;
    std::vector<kt_index> index;
    Vector value;
    kt_lp lp{};
};

// Each method fails the test if the library returns an error.
class Solver
{
public:
    Solver();
    explicit Solver(const Lp &lp, kt_layout layout = KT_CSC);

    operator kt_solver *() const { return handle.get(); }

    Solver &set(const char *option, const char *value);
    kt_status solve() const;
    Vector get(kt_vector which) const;
    double statistic(const char *name) const;
    std::string message() const { return kt_error_message(*this); }

private:
    std::unique_ptr<kt_solver, decltype(&kt_free)> handle{kt_create(), kt_free};
};

// Collects what a solver logs while it lives.
struct Log {
    explicit Log(kt_solver *watched);
    ~Log() { kt_set_log_callback(solver, nullptr, nullptr); }
    Log(const Log &) = delete;
    Log &operator=(const Log &) = delete;

    kt_solver *solver;
    mutable std::string info;
    mutable std::string warnings;
};

inline bool contains(const std::string &text, const std::string &part)
{
    return text.find(part) != std::string::npos;
}

#define EXPECT_CONTAINS(text, part) EXPECT_PRED2(contains, text, part)

void expect_near(const Vector &actual, const Vector &expected, double tolerance);
