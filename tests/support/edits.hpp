// Additions and deletions on a solver, made to the test's own copy of the model too.
#pragma once

#include "support/generate.hpp"

// Makes random calls of every kind that changes a model. All numbers are small and whole, so the
// models have ties, and every status.
class Editor
{
public:
    // Names that are deleted come again. Without names, the solver's model must have none.
    Editor(unsigned seed, bool has_names);

    void step();
    void add(bool of_rows, int count);
    void remove(bool of_rows, int count);

    // Compares the sizes and the names, which leaves the solver's edits waiting.
    void expect_same_outline() const;

    Lp lp;
    const Solver solver{lp};
    Random random;

private:
    int size(bool of_rows) const { return of_rows ? lp.rows() : lp.columns(); }
    std::vector<kt_index> pick(bool of_rows, int count);
    std::pair<double, double> draw_bounds(bool of_rows);
    std::string draw_name(bool of_rows);
    void change_numbers(bool of_rows);

    bool has_names;
    std::vector<std::string> names[2];
};

// Every array, bit for bit.
void expect_same_model(const Solver &actual, const Solver &expected);
