// Seeded random models, each built around the certificate of its status.
#pragma once

#include "support/lp.hpp"

#include <random>

// Draws the same numbers with every standard library, which its distributions do not.
class Random
{
public:
    explicit Random(unsigned seed) : engine(seed) {}

    double uniform(double low, double high);
    int below(int bound) { return static_cast<int>(engine() % bound); }
    bool chance(double probability) { return uniform(0, 1) < probability; }
    double sign() { return chance(0.5) ? 1 : -1; }
    double decades(double reach); // between 10^-reach and 10^reach
    Vector vector(int size);

private:
    std::mt19937 engine;
};

struct Shape {
    int rows;
    int columns;
    int per_column = 3;
    int dense_columns = 0;
    int dense_rows = 0;
};

struct Generated {
    Lp lp;
    double objective = 0;
};

struct Decided : Generated {
    kt_status status;
};

// Every kind of row and column appears, some degenerate, and either sense.
Generated with_optimum(unsigned seed, Shape shape);
Lp with_farkas_ray(unsigned seed, Shape shape);
Lp with_improving_ray(unsigned seed, Shape shape);

// Those three in turn, as the seed grows.
Decided of_any_status(unsigned seed, Shape shape);

// It and its dual have an interior, so it keeps an optimum when its numbers change a little.
Lp with_interior(unsigned seed, Shape shape);

// Weighted set cover with random sets. Its factor is all but dense, and most columns end at 0.
Lp set_cover(unsigned seed, Shape shape);

// The same model, with each column measured from this far below its origin.
Lp with_columns_moved(Lp lp, double distance);

// A few rows and columns of small whole numbers, with many zeros and ties, and any status.
Lp tiny_and_degenerate(unsigned seed);

// So many copies of each row and column. Each entry joins those of its row to those of its column
// in a shifted order. The status stays, and the objective is multiplied.
Lp lifted(const Lp &lp, int copies, unsigned seed);

// Balanced transport between random points of a square, at the squared distance.
Lp planar_transport(unsigned seed, int sources, int sinks);

// The same model with its rows and its columns in another order.
Lp permuted(const Lp &lp, unsigned seed);

// The same model with each row and column in other units, up to 10^reach either way.
Lp in_other_units(Lp lp, unsigned seed, double reach);
