// Checks a solver's basis on the test's own copy of the model.
#pragma once

#include "support/lp.hpp"

using Statuses = std::vector<kt_basis_status>;

// By column, then by row.
Statuses statuses_of(const Solver &solver);

// The basis is nonsingular, its nonbasic entries lie on their bounds, and its basic ones have no
// dual. With a certificate of optimality, that makes it an optimal basis.
void expect_vertex(const Lp &lp, const Solver &solver);

// Each of n workers takes one of n jobs, at costs with many ties.
Lp assignment_with_ties(int n, unsigned seed);
