// The orderings of large graphs, and the planner that gives up early.
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>
#include <random>
#include <set>
#include <thread>

extern "C" {
#include "kkt/bisection.h"
#include "kkt/dissection.h"
#include "kkt/front.h"
#include "kkt/metis_pieces.h"
#include "kkt/minor.h"
#include "kkt/subgraph.h"
}

namespace orderings
{
namespace
{

using Edges = std::vector<std::pair<int, int>>;
using Order = std::vector<kt_index>;

Edges grid(int side, int dimensions)
{
    const int cells = static_cast<int>(std::lround(std::pow(side, dimensions)));
    Edges edges;
    for (int cell = 0; cell < cells; cell++)
        for (int stride = 1; stride < cells; stride *= side)
            if (cell / stride % side < side - 1) edges.emplace_back(cell, cell + stride);
    return edges;
}

Edges random_edges(unsigned seed, int vertices, int count)
{
    std::mt19937 random(seed);
    Edges edges;
    while (static_cast<int>(edges.size()) < count) {
        const int v = static_cast<int>(random() % vertices);
        const int w = static_cast<int>(random() % vertices);
        if (v != w) edges.emplace_back(v, w);
    }
    return edges;
}

// Random blocks, of which each is linked to the next by one edge.
Edges linked_blocks(int blocks, int vertices, int count)
{
    Edges edges;
    for (int block = 0; block < blocks; block++) {
        for (const auto &[v, w] : random_edges(block, vertices, count))
            edges.emplace_back(block * vertices + v, block * vertices + w);
        if (block > 0) edges.emplace_back(block * vertices - 1, block * vertices);
    }
    return edges;
}

// A sparse random graph, with hubs that are joined to a share of it, and some large cliques.
Edges hubs_and_cliques(unsigned seed, int vertices)
{
    std::mt19937 random(seed);
    const auto any = [&] { return static_cast<int>(random() % vertices); };
    Edges edges = random_edges(seed, vertices, vertices);
    for (unsigned k = 0; k < seed % 7; k++) {
        const int hub = any();
        for (int v = 0; v < vertices; v++)
            if (v != hub && random() % (2 + k) == 0) edges.emplace_back(hub, v);
    }
    for (unsigned k = 0; k < seed % 3; k++) {
        std::set<int> members;
        for (int count = 0; count < vertices / 3; count++) members.insert(any());
        for (const int v : members)
            for (const int w : members)
                if (v < w) edges.emplace_back(v, w);
    }
    return edges;
}

const kt_observer always{[](void *, const kt_elimination *) { return true; }, nullptr};

struct Watch {
    Watch() { kt_context_init(&context); }
    Watch(const Watch &) = delete;
    Watch &operator=(const Watch &) = delete;

    kt_context context{};
    kt_heartbeat heartbeat = kt_heartbeat_new(&context);
    kt_order_watch watch{&heartbeat, inf, inf, 0, 0, {}};
};

struct Graph {
    Graph(int vertices, const Edges &edges) : order(vertices)
    {
        std::vector<std::set<kt_index>> neighbours(vertices);
        for (const auto &[v, w] : edges) {
            neighbours[v].insert(w);
            neighbours[w].insert(v);
        }
        for (const auto &list : neighbours) {
            index.insert(index.end(), list.begin(), list.end());
            start.push_back(static_cast<kt_count>(index.size()));
        }
        index.push_back(0); // so that it has an address
        pattern = {vertices, vertices, start.data(), index.data(), nullptr};
    }

    // The entries of L in the latest order, which must be a permutation.
    double entries() const
    {
        Order sorted = order;
        std::sort(sorted.begin(), sorted.end());
        Order all(order.size());
        std::iota(all.begin(), all.end(), 0);
        EXPECT_TRUE(sorted == all);
        if (sorted != all) return inf;
        kt_pool pool{};
        const double result = kt_tree_new(&pool, &pattern, order.data()).entries;
        kt_pool_free(&pool);
        return result;
    }

    double by(kt_ordering ordering, int threads = 1)
    {
        Watch w;
        w.context.threads = threads;
        EXPECT_EQ(kt_order(&pattern, ordering, &w.watch, order.data()), KT_ORDERED);
        return entries();
    }

    double by_min_degree(double dense_degree, kt_score score = KT_SCORE_DEGREE)
    {
        const kt_halo_graph whole = kt_without_halo(&pattern);
        EXPECT_EQ(kt_min_degree(&whole, score, dense_degree, always, order.data(), &fill),
                  KT_ORDERED);
        return entries();
    }

    double by_metis(double call_seconds)
    {
        Watch w;
        EXPECT_EQ(kt_order_by_metis(&pattern, call_seconds, &w.watch, order.data()), KT_ORDERED);
        return entries();
    }

    // Checks that no edge joins the sides.
    std::vector<uint8_t> bisect(uint64_t seed) const
    {
        Watch w;
        std::vector<uint8_t> part(order.size());
        EXPECT_EQ(kt_bisect(&pattern, {seed, 3}, &w.heartbeat, part.data()), KT_ORDERED);
        int crossing = 0;
        for (kt_index v = 0; v < pattern.outer; v++)
            for (kt_count p = start[v]; p < start[v + 1]; p++)
                crossing += part[v] == KT_LEFT && part[index[p]] == KT_RIGHT;
        EXPECT_EQ(crossing, 0);
        return part;
    }

    kt_fill fill{};
    std::vector<kt_count> start{0};
    Order index;
    Order order;
    kt_sparse pattern{};
};

TEST(MinDegree, FillsAsSuiteSparseDoes)
{
    for (unsigned seed = 0; seed < 40; seed++) {
        const int vertices = 2 + static_cast<int>(seed * seed);
        Graph graph(vertices, random_edges(seed, vertices, vertices << seed % 5 >> 1));
        ASSERT_TRUE(kt_is_small_graph(&graph.pattern));
        EXPECT_NEAR(graph.by_min_degree(inf) / graph.by(KT_ORDERING_AMD), 1, 0.07) << seed;
    }
    Graph cube(8000, grid(20, 3));
    EXPECT_NEAR(cube.by_min_degree(inf) / cube.by(KT_ORDERING_AMD), 1, 0.05);
}

TEST(MinDegree, PutsDenseVerticesLast)
{
    Edges edges = grid(20, 2);
    for (int v = 8; v < 400; v++) edges.emplace_back(7, v);
    Graph graph(400, edges);
    EXPECT_LT(graph.by_min_degree(100), 5000);
    EXPECT_EQ(graph.order.back(), 7);
    EXPECT_LT(graph.by_min_degree(0), inf);
}

TEST(MinDegree, CountsItsFillThoughLongListsGoStale)
{
    double log_ratios = 0;
    for (unsigned seed = 0; seed < 42; seed++) {
        const int vertices = 20 + 30 * static_cast<int>(seed);
        Graph graph(vertices, hubs_and_cliques(seed, vertices));
        const double reference = graph.by(KT_ORDERING_AMD);
        for (const kt_score score : {KT_SCORE_DEGREE, KT_SCORE_FILL}) {
            const double entries = graph.by_min_degree(inf, score);
            EXPECT_LT(entries, 1.3 * reference) << seed;
            log_ratios += std::log(entries / reference);
            EXPECT_LE(entries, graph.fill.entries) << seed;
            EXPECT_GT(entries, 0.9 * graph.fill.entries) << seed;
        }
    }
    EXPECT_LT(log_ratios / 84, 0.02);
}

TEST(MinDegree, MinimumFillBeatsItOnAGrid)
{
    Graph cube(8000, grid(20, 3));
    EXPECT_LT(cube.by(KT_ORDERING_AMF), 0.95 * cube.by(KT_ORDERING_AMD));
}

// Appends the order of one part of a graph, and gives its entries.
double order_part(const kt_halo_graph &part, const kt_index *vertices, Order &order)
{
    Order own(part.interior);
    kt_fill fill;
    EXPECT_EQ(kt_min_degree(&part, KT_SCORE_FILL, inf, always, own.data(), &fill), KT_ORDERED);
    for (const kt_index v : own) order.push_back(vertices[v]);
    return fill.entries;
}

TEST(Dissection, ThePartsOfACutAddUpToTheWholeFill)
{
    for (const Edges &edges :
         {grid(10, 3), random_edges(1, 1000, 2000), hubs_and_cliques(3, 1000)}) {
        Graph graph(1000, edges);
        kt_pool pool{};
        const kt_halo_graph whole = kt_without_halo(&graph.pattern);
        const kt_components c = kt_find_components(&pool, &whole, graph.bisect(1).data());
        ASSERT_GT(c.count, 1);
        graph.order.clear();
        double sum = 0;
        for (kt_index k = 0; k < c.count; k++) {
            const kt_index *vertices = c.vertices + c.start[k];
            const auto count = static_cast<kt_index>(c.start[k + 1] - c.start[k]);
            sum += order_part(kt_subgraph(&pool, &whole, vertices, count), vertices, graph.order);
        }
        sum += order_part(kt_separator_graph(&pool, &whole, &c), c.vertices + c.start[c.count],
                          graph.order);
        EXPECT_NEAR(sum / graph.entries(), 1.01, 0.011);
        kt_pool_free(&pool);
    }
}

TEST(Dissection, FindsTheDiagonalOfACubeAndTheLinksBetweenBlocks)
{
    for (uint64_t seed = 0; seed < 4; seed++) {
        const auto cube = Graph(8000, grid(20, 3)).bisect(seed);
        EXPECT_LE(std::count(cube.begin(), cube.end(), KT_SEPARATOR), 300);
        const auto blocks = Graph(4000, linked_blocks(8, 500, 2500)).bisect(seed);
        EXPECT_LE(std::count(blocks.begin(), blocks.end(), KT_SEPARATOR), 2);
        EXPECT_NEAR(std::count(blocks.begin(), blocks.end(), KT_LEFT), 2000, 600);
    }
}

TEST(Dissection, FillsLessThanMetisOrMinimumFillOnACube)
{
    Graph cube(27000, grid(30, 3));
    const double entries = cube.by(KT_ORDERING_DISSECTION);
    EXPECT_LT(entries, 0.9 * cube.by(KT_ORDERING_METIS));
    EXPECT_LT(entries, 0.9 * cube.by(KT_ORDERING_AMF));
}

TEST(Dissection, IsTheSameOnAnyNumberOfThreads)
{
    for (const Edges &edges : {grid(20, 3), linked_blocks(8, 1000, 5000)}) {
        Graph graph(8000, edges);
        graph.by(KT_ORDERING_DISSECTION);
        const Order alone = graph.order;
        for (const int threads : {2, 5}) {
            graph.by(KT_ORDERING_DISSECTION, threads);
            EXPECT_TRUE(graph.order == alone) << threads;
        }
    }
}

TEST(Dissection, InPiecesFillsAsOneCallOfMetisDoes)
{
    Graph cube(27000, grid(30, 3));
    EXPECT_LT(cube.by_metis(0.04), 1.15 * cube.by_metis(inf));
    Graph square(40000, grid(200, 2));
    EXPECT_LT(square.by_metis(0.04), 1.15 * square.by_metis(inf));
}

TEST(Dissection, OrdersGraphsThatHaveNoGoodCut)
{
    Edges star;
    Edges stars;
    Edges clique;
    for (int v = 1; v < 3000; v++) star.emplace_back(0, v);
    for (int v = 100; v < 3000; v++) stars.emplace_back(v % 100, v);
    for (int v = 0; v < 150; v++)
        for (int w = 0; w < v; w++) clique.emplace_back(v, w);
    const auto worse_of_both = [](Graph graph) {
        return std::max(graph.by_metis(1e-3), graph.by(KT_ORDERING_DISSECTION));
    };
    for (const Edges &edges : {Edges{}, Edges{{1, 2}}, star, stars})
        EXPECT_EQ(worse_of_both({3000, edges}), 3000 + edges.size());
    EXPECT_EQ(worse_of_both({150, clique}), 150 + clique.size());
    for (unsigned seed = 0; seed < 12; seed++) {
        EXPECT_LT(worse_of_both({1000, random_edges(seed, 1000, 30 << seed)}), inf);
        EXPECT_LT(worse_of_both({1000, hubs_and_cliques(seed, 1000)}), inf);
    }
}

TEST(Ordering, IsAbandonedWhenTheSolveMustStopOrTheFactorIsTooLarge)
{
    Graph graph(216000, grid(60, 3));
    for (const kt_ordering ordering :
         {KT_ORDERING_AMD, KT_ORDERING_AMF, KT_ORDERING_METIS, KT_ORDERING_DISSECTION}) {
        Watch stopped;
        kt_set_interrupted(&stopped.context, true);
        Watch limited;
        limited.watch.max_entries = 1e6;
        for (Watch *w : {&stopped, &limited})
            EXPECT_EQ(kt_order(&graph.pattern, ordering, &w->watch, graph.order.data()),
                      KT_ABANDONED);
        EXPECT_GT(limited.watch.entries, 1e6);
    }
}

TEST(Screen, TellsAnExpanderFromAGrid)
{
    const Graph square(10000, grid(100, 2));
    const Graph expander(10000, random_edges(1, 10000, 40000));
    Watch w;
    EXPECT_LT(kt_minor_density(&square.pattern, inf, 100, &w.heartbeat), 0.1);
    EXPECT_GT(kt_minor_density(&expander.pattern, inf, 100, &w.heartbeat), 0.5);
    EXPECT_LE(kt_widest_front(&square.pattern, inf, inf, &w.heartbeat), 200);
    EXPECT_GT(kt_widest_front(&expander.pattern, inf, inf, &w.heartbeat), 3000);
    EXPECT_LT(kt_widest_front(&expander.pattern, inf, 100, &w.heartbeat), 150);
}

TEST(Progress, IsLoggedOnlyWhenDueAndOnlyOnTheCallersThread)
{
    Watch w;
    std::vector<std::string> lines;
    w.context.log_data = &lines;
    w.context.log = [](void *list, kt_log_level, const char *line) {
        static_cast<decltype(lines) *>(list)->emplace_back(line);
    };
    w.heartbeat.due = inf;
    kt_show_progress(&w.heartbeat, "too early");
    w.heartbeat.due = 0;
    std::thread([&] { kt_show_progress(&w.heartbeat, "elsewhere"); }).join();
    kt_show_progress(&w.heartbeat, "%d left", 3);
    ASSERT_EQ(lines.size(), 1U);
    EXPECT_EQ(lines[0].rfind("3 left (", 0), 0U);
    EXPECT_GT(w.heartbeat.due, 0);
}

// A problem with a row for each vertex and a column for each edge. The planner reads only its
// pattern.
struct Network {
    Network(int rows, const Edges &edges)
        : graph(static_cast<int>(edges.size()) + rows, incidence(edges))
    {
        problem.columns = static_cast<kt_index>(edges.size());
        problem.variables = graph.pattern.outer;
        problem.off_diagonal = graph.pattern;
        bounds.assign(problem.variables, 0);
        problem.lower = problem.upper = bounds.data();
        kt_context_init(&context);
    }

    static Edges incidence(const Edges &edges)
    {
        const int columns = static_cast<int>(edges.size());
        Edges result;
        for (int j = 0; j < columns; j++)
            for (const int row : {edges[j].first, edges[j].second})
                result.emplace_back(j, columns + row);
        return result;
    }

    static Order take_order(kt_plan *plan)
    {
        Order result(plan->tree.order, plan->tree.order + plan->tree.size);
        kt_plan_free(plan);
        return result;
    }

    kt_error plan(double memory = 0, kt_ordering ordering = KT_ORDERING_AUTO)
    {
        kt_plan made;
        const kt_error error = kt_plan_new(&made, &problem, {KT_FORM_AUTO, ordering, memory},
                                           KT_PLAN_FOR_LDL, &context);
        seconds = made.seconds;
        summary = made.summary;
        order = take_order(&made);
        return error;
    }

    kt_factor_estimate within(double max_seconds, double memory = 0)
    {
        kt_plan made;
        kt_factor_estimate estimate;
        const kt_kkt_settings settings{KT_FORM_AUTO, KT_ORDERING_AUTO, memory};
        EXPECT_EQ(kt_plan_within(&made, &problem, settings, max_seconds, &estimate, &context),
                  KT_OK);
        order = take_order(&made);
        EXPECT_EQ(order.empty(), !estimate.is_complete);
        return estimate;
    }

    Graph graph;
    std::vector<double> bounds;
    kt_problem problem{};
    kt_context context{};
    double seconds = 0;
    kt_kkt_summary summary{};
    Order order;
};

TEST(Plan, IsTheSameOnAnyNumberOfThreads)
{
    Network cube(13824, grid(24, 3));
    ASSERT_EQ(cube.plan(), KT_OK);
    EXPECT_EQ(cube.summary.ordering, KT_ORDERING_DISSECTION);
    const Order alone = cube.order;
    for (const int threads : {2, 5}) {
        cube.context.threads = threads;
        ASSERT_EQ(cube.plan(), KT_OK);
        EXPECT_TRUE(cube.order == alone) << threads;
    }
}

TEST(Plan, ASampleSeesThatProductsOverlap)
{
    Edges edges;
    for (int copy = 0; copy < 20; copy++)
        for (const auto &edge : grid(30, 2)) edges.push_back(edge);
    const Network network(900, edges);
    kt_pool pool{};
    const kt_split split = kt_split_new(&pool, &network.problem, KT_FORM_ROWS, false);
    const double entries = kt_sample_graph_entries(&pool, &network.problem, &split);
    EXPECT_NEAR(std::log2(entries / (2.0 * static_cast<double>(grid(30, 2).size()))), 0, 0.2);
    kt_pool_free(&pool);
}

TEST(PlanWithin, GivesTheUsualPlanIfThatIsCheapEnough)
{
    Network cube(13824, grid(24, 3));
    Network blocks(20000, linked_blocks(40, 500, 2000));
    Network expander(8000, random_edges(1, 8000, 32000));
    for (Network *network : {&cube, &blocks, &expander}) {
        ASSERT_EQ(network->plan(), KT_OK);
        const Order usual = network->order;
        for (const double max_seconds : {network->seconds, inf}) {
            const kt_factor_estimate estimate = network->within(max_seconds);
            EXPECT_TRUE(estimate.is_complete && estimate.fits);
            EXPECT_EQ(estimate.seconds, network->seconds);
            EXPECT_TRUE(network->order == usual);
        }
    }
}

TEST(PlanWithin, GuessesTheCostOfADearFactor)
{
    Network cube(13824, grid(24, 3));
    Network expander(8000, random_edges(1, 8000, 32000));
    for (Network *network : {&cube, &expander}) {
        ASSERT_EQ(network->plan(), KT_OK);
        const kt_factor_estimate estimate = network->within(network->seconds / 15);
        EXPECT_TRUE(!estimate.is_complete && estimate.fits);
        EXPECT_NEAR(std::log10(estimate.seconds / network->seconds), 0, 0.6);
        EXPECT_TRUE(network->within(network->seconds / 200).fits);
        EXPECT_TRUE(network->within(0).fits);
    }
}

TEST(PlanWithin, AFactorThatCannotFitIsNoError)
{
    Network cube(13824, grid(24, 3));
    Network expander(20000, random_edges(1, 20000, 80000));
    for (const double max_seconds : {0.1, inf}) {
        EXPECT_FALSE(cube.within(max_seconds, 2e7).fits);
        EXPECT_FALSE(expander.within(max_seconds, 1e8).fits);
    }
}

TEST(PlanWithin, StopsWhenAsked)
{
    Network expander(20000, random_edges(1, 20000, 80000));
    kt_set_interrupted(&expander.context, true);
    EXPECT_FALSE(expander.within(inf).is_complete);
    EXPECT_EQ(expander.plan(1e8), KT_OK);
}

TEST(Refusal, OfAnExpanderNeedsNoOrdering)
{
    Network expander(20000, random_edges(1, 20000, 80000));
    EXPECT_EQ(expander.plan(1e8), KT_ERROR_MEMORY);
    EXPECT_NE(std::string(expander.context.message).find("more than"), std::string::npos);
    EXPECT_TRUE(expander.order.empty());
}

TEST(Refusal, SparesEveryFactorThatFits)
{
    Network cube(27000, grid(30, 3));
    Network blocks(20000, linked_blocks(10, 2000, 8000));
    Network expander(8000, random_edges(1, 8000, 32000));
    for (Network *network : {&cube, &blocks, &expander})
        EXPECT_EQ(network->plan(network->within(inf).bytes), KT_OK);
    EXPECT_EQ(cube.plan(cube.within(inf).bytes, KT_ORDERING_AMD), KT_ERROR_MEMORY);
}

} // namespace
} // namespace orderings
