#include "support/generate.hpp"

#include <cmath>
#include <numeric>
#include <set>

double Random::uniform(double low, double high)
{
    return low + (high - low) * std::ldexp(static_cast<double>(engine()), -32);
}

double Random::decades(double reach)
{
    return std::pow(10, uniform(-reach, reach));
}

Vector Random::vector(int size)
{
    Vector values(size);
    for (double &value : values) value = uniform(-1, 1);
    return values;
}

namespace
{

// Small multiples of a quarter, so that the sums below are exact and so is the status.
double quarters(Random &random)
{
    return (1 + random.below(12)) / 4.0;
}

Vector exact_vector(Random &random, int size, double share_of_zeros)
{
    Vector values(size);
    for (double &value : values) {
        const double sign = random.sign();
        value = random.chance(share_of_zeros) ? 0 : sign * quarters(random);
    }
    return values;
}

Lp random_matrix(Random &random, Shape shape)
{
    Lp lp;
    lp.row_lower.resize(shape.rows);
    lp.row_upper.resize(shape.rows);
    for (int j = 0; j < shape.columns; j++) {
        lp.column(0);
        std::set<int> rows;
        const int draws = j < shape.dense_columns ? 2 * shape.rows : shape.per_column;
        for (int k = 0; k < draws; k++) rows.insert(random.below(shape.rows));
        for (int i = 0; i < shape.dense_rows; i++) rows.insert(i);
        for (const int i : rows) lp.entries.push_back({i, j, exact_vector(random, 1, 0)[0]});
    }
    return lp;
}

// Bounds that hold at each value, and are tight where the multiplier needs them to be.
void surround(Random &random, const Vector &values, const Vector &multipliers, Vector &lower,
              Vector &upper)
{
    const auto distance = [&] {
        if (random.chance(0.5)) return inf;
        return random.chance(0.25) ? 0 : quarters(random);
    };
    for (size_t k = 0; k < values.size(); k++) {
        lower[k] = values[k] - (multipliers[k] > 0 ? 0 : distance());
        upper[k] = values[k] + (multipliers[k] < 0 ? 0 : distance());
    }
}

// Bounds that are slack at each value. Returns multipliers whose signs suit them.
Vector leave_room(Random &random, const Vector &values, double share_of_equalities, Vector &lower,
                  Vector &upper)
{
    Vector multipliers;
    for (size_t k = 0; k < values.size(); k++) {
        const bool is_equality = random.chance(share_of_equalities);
        const double lean = random.sign();
        const double other = random.chance(0.5) ? inf : quarters(random);
        const double near = quarters(random);
        lower[k] = values[k] - (is_equality ? 0 : (lean > 0 ? near : other));
        upper[k] = values[k] + (is_equality ? 0 : (lean > 0 ? other : near));
        multipliers.push_back(lean * quarters(random));
    }
    return multipliers;
}

void open_toward(const Vector &direction, Vector &lower, Vector &upper)
{
    for (size_t k = 0; k < direction.size(); k++) {
        if (direction[k] > 0) upper[k] = inf;
        if (direction[k] < 0) lower[k] = -inf;
    }
}

void choose_sense(Random &random, Lp &lp)
{
    if (random.chance(0.5)) return;
    lp.sense = KT_MAXIMIZE;
    for (double &price : lp.cost) price = -price;
}

std::vector<int> shuffled_places(Random &random, int count)
{
    std::vector<int> places(count);
    std::iota(places.begin(), places.end(), 0);
    for (int k = count - 1; k > 0; k--) std::swap(places[k], places[random.below(k + 1)]);
    return places;
}

} // namespace

Generated with_optimum(unsigned seed, Shape shape)
{
    Random random(seed);
    Lp lp = random_matrix(random, shape);
    const Vector x = exact_vector(random, shape.columns, 0.3);
    const Vector y = exact_vector(random, shape.rows, 0.4);
    const Vector z = exact_vector(random, shape.columns, 0.5);
    surround(random, x, z, lp.column_lower, lp.column_upper);
    surround(random, lp.times(x), y, lp.row_lower, lp.row_upper);
    lp.cost = lp.transpose_times(y);
    for (int j = 0; j < shape.columns; j++) lp.cost[j] += z[j];
    choose_sense(random, lp);
    lp.offset = quarters(random);
    return {lp, dot(lp.cost, x) + lp.offset};
}

// At x the multipliers y and -A'y belong to active bounds, and their dual objective is 0. Moving
// row 0's bound makes it positive.
Lp with_farkas_ray(unsigned seed, Shape shape)
{
    Random random(seed);
    Lp lp = random_matrix(random, shape);
    const Vector x = exact_vector(random, shape.columns, 0.3);
    Vector y = exact_vector(random, shape.rows, 0.6);
    y[0] = 1;
    Vector z = lp.transpose_times(y);
    for (double &value : z) value = -value;
    surround(random, x, z, lp.column_lower, lp.column_upper);
    surround(random, lp.times(x), y, lp.row_lower, lp.row_upper);
    const double shift = quarters(random);
    lp.row_lower[0] += shift;
    lp.row_upper[0] += shift;
    lp.cost = exact_vector(random, shape.columns, 0.3); // often dual infeasible as well
    choose_sense(random, lp);
    return lp;
}

Lp with_improving_ray(unsigned seed, Shape shape)
{
    Random random(seed);
    Lp lp = random_matrix(random, shape);
    const Vector x = exact_vector(random, shape.columns, 0.3);
    Vector ray = exact_vector(random, shape.columns, 0.8);
    ray[0] = 1;
    surround(random, x, exact_vector(random, shape.columns, 0.3), lp.column_lower, lp.column_upper);
    surround(random, lp.times(x), exact_vector(random, shape.rows, 0.3), lp.row_lower,
             lp.row_upper);
    open_toward(ray, lp.column_lower, lp.column_upper);
    open_toward(lp.times(ray), lp.row_lower, lp.row_upper);
    lp.cost = exact_vector(random, shape.columns, 0.3);
    lp.cost[0] -= dot(lp.cost, ray) + quarters(random);
    choose_sense(random, lp);
    return lp;
}

Decided of_any_status(unsigned seed, Shape shape)
{
    if (seed % 3 == 0) return {with_optimum(seed, shape), KT_OPTIMAL};
    if (seed % 3 == 1) return {{with_farkas_ray(seed, shape)}, KT_INFEASIBLE};
    return {{with_improving_ray(seed, shape)}, KT_UNBOUNDED};
}

Lp with_interior(unsigned seed, Shape shape)
{
    Random random(seed);
    Lp lp = random_matrix(random, shape);
    const Vector x = exact_vector(random, shape.columns, 0);
    const Vector z = leave_room(random, x, 0, lp.column_lower, lp.column_upper);
    lp.cost = lp.transpose_times(leave_room(random, lp.times(x), 0.3, lp.row_lower, lp.row_upper));
    for (int j = 0; j < shape.columns; j++) lp.cost[j] += z[j];
    choose_sense(random, lp);
    return lp;
}

Lp tiny_and_degenerate(unsigned seed)
{
    Random random(seed);
    const auto small = [&] { return random.chance(0.4) ? 0.0 : random.below(5) - 2.0; };
    const auto bounds = [&] {
        const double centre = small();
        const double lower = random.chance(0.35) ? -inf : centre;
        return std::pair{lower, random.chance(0.5) ? inf : centre + random.below(2)};
    };
    Lp lp;
    for (int j = 1 + random.below(6); j > 0; j--) {
        const auto [lower, upper] = bounds();
        lp.column(small(), lower, upper);
    }
    Vector row(lp.columns());
    for (int i = 1 + random.below(6); i > 0; i--) {
        for (double &value : row) value = small();
        const auto [lower, upper] = bounds();
        lp.row(lower, row, upper);
    }
    choose_sense(random, lp);
    return lp;
}

Lp permuted(const Lp &lp, unsigned seed)
{
    Random random(seed);
    const std::vector<int> row = shuffled_places(random, lp.rows());
    const std::vector<int> column = shuffled_places(random, lp.columns());
    Lp moved = lp;
    for (int i = 0; i < lp.rows(); i++) {
        moved.row_lower[row[i]] = lp.row_lower[i];
        moved.row_upper[row[i]] = lp.row_upper[i];
    }
    for (int j = 0; j < lp.columns(); j++) {
        moved.cost[column[j]] = lp.cost[j];
        moved.column_lower[column[j]] = lp.column_lower[j];
        moved.column_upper[column[j]] = lp.column_upper[j];
    }
    for (Entry &e : moved.entries) e = {row[e.row], column[e.column], e.value};
    return moved;
}

Lp in_other_units(Lp lp, unsigned seed, double reach)
{
    Random random(seed);
    Vector row_unit(lp.rows());
    Vector column_unit(lp.columns());
    for (int i = 0; i < lp.rows(); i++) {
        row_unit[i] = random.decades(reach);
        lp.row_lower[i] *= row_unit[i];
        lp.row_upper[i] *= row_unit[i];
    }
    for (int j = 0; j < lp.columns(); j++) {
        column_unit[j] = random.decades(reach);
        lp.cost[j] *= column_unit[j];
        lp.column_lower[j] /= column_unit[j];
        lp.column_upper[j] /= column_unit[j];
    }
    for (Entry &e : lp.entries) e.value *= row_unit[e.row] * column_unit[e.column];
    return lp;
}

Lp set_cover(unsigned seed, Shape shape)
{
    Random random(seed);
    Lp lp;
    lp.row_lower.assign(shape.rows, 1);
    lp.row_upper.assign(shape.rows, inf);
    for (int j = 0; j < shape.columns; j++) {
        lp.column(50 + random.below(51), 0, 1);
        std::set<int> rows{j % shape.rows};
        while (static_cast<int>(rows.size()) < shape.per_column)
            rows.insert(random.below(shape.rows));
        for (const int row : rows) lp.entries.push_back({row, j, 1});
    }
    return lp;
}

Lp with_columns_moved(Lp lp, double distance)
{
    const Vector move(lp.columns(), distance);
    const Vector change = lp.times(move);
    lp.offset -= dot(lp.cost, move);
    for (int j = 0; j < lp.columns(); j++) {
        lp.column_lower[j] += distance;
        lp.column_upper[j] += distance;
    }
    for (int i = 0; i < lp.rows(); i++) {
        lp.row_lower[i] += change[i];
        lp.row_upper[i] += change[i];
    }
    return lp;
}

Lp lifted(const Lp &lp, int copies, unsigned seed)
{
    Random random(seed);
    Lp all;
    all.sense = lp.sense;
    all.offset = copies * lp.offset;
    for (int j = 0; j < lp.columns() * copies; j++)
        all.column(lp.cost[j / copies], lp.column_lower[j / copies], lp.column_upper[j / copies]);
    for (int i = 0; i < lp.rows() * copies; i++)
        all.row(lp.row_lower[i / copies], {}, lp.row_upper[i / copies]);
    for (const Entry &entry : lp.entries) {
        const int shift = random.below(copies);
        for (int k = 0; k < copies; k++)
            all.entries.push_back({entry.row * copies + k,
                                   entry.column * copies + (k + shift) % copies, entry.value});
    }
    return all;
}

Lp planar_transport(unsigned seed, int sources, int sinks)
{
    Random random(seed);
    const Vector u = random.vector(sources + sinks);
    const Vector v = random.vector(sources + sinks);
    Lp lp;
    for (int i = 0; i < sources + sinks; i++) {
        const double amount = i < sources ? sinks : sources;
        lp.row(amount, {}, amount);
    }
    for (int j = 0; j < sources * sinks; j++) {
        const int from = j / sinks;
        const int to = sources + j % sinks;
        lp.column(std::pow(u[from] - u[to], 2) + std::pow(v[from] - v[to], 2));
        lp.entries.push_back({from, j, 1});
        lp.entries.push_back({to, j, 1});
    }
    return lp;
}
