// Iterates of the method, for the tests that take its steps one by one or watch a solve.
#pragma once

#include "support/internal.hpp"

#include <functional>

// At the cold start, measured.
struct Walk {
    explicit Walk(const Lp &lp);

    kt_step step(kt_step_rule *rule = kt_mehrotra_step);

    // The entries of every side that exists, lower ones first, and last that of the pair tau,
    // kappa.
    Vector pairs(double *const by_side[KT_SIDES], double last) const;
    Vector pairs(const std::function<double(kt_variable, int)> &of_pair, double last) const;

    // These read the iterate in place, so they are for the CPU.
    Vector bound_residuals() const; // r_z, then r_tau
    Vector own_residuals() const;   // by variable: r_x, r_y, or 0

    Vector s() const { return pairs(embedding.it.s, embedding.it.kappa); }
    Vector z() const { return pairs(embedding.it.z, embedding.it.tau); }

    Bench bench;
    kt_step_settings settings = kt_default_options().step;
    kt_embedding embedding{};
    kt_newton newton{};
};

// Solves, and returns what the progress callback was told.
std::vector<kt_progress> iterates_of(const Solver &solver, kt_status expected);
