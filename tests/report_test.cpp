// kappatau solve --report: what the page says, and how its file is written.
#include "support/command.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>
#include <sstream>

namespace
{

class ReportPage : public testing::Test
{
protected:
    using Words = std::vector<std::string>;

    Outcome solve(const std::string &model, Words words = {}, const std::string &cue = "")
    {
        words.insert(words.begin(), {"solve", model, "--report", path, "--threads", "1"});
        Outcome outcome = run_command(folder, words, cue);
        html = read_file(path);
        expect_sound();
        return outcome;
    }

    Outcome solve_text(const std::string &lp, const Words &words = {})
    {
        return solve(folder.write("model.lp", lp), words);
    }

    std::string save(const Lp &lp) const
    {
        std::string model = folder.path("model.mps");
        EXPECT_EQ(kt_write_model(Solver(lp), model.c_str(), KT_FORMAT_AUTO), KT_OK);
        return model;
    }

    // Every stretch of the text that lies between those two.
    static Words between(const std::string &text, const std::string &open, const std::string &close)
    {
        Words found;
        for (size_t at = 0; (at = text.find(open, at)) != std::string::npos;) {
            at += open.size();
            found.push_back(text.substr(at, text.find(close, at) - at));
        }
        return found;
    }

    std::string markup(const std::string &id) const
    {
        const Words found =
            between(html, "id=\"" + id + "\"", id == "verdict" ? "</header>" : "</section>");
        return found.empty() ? "" : found[0];
    }

    // What a reader sees there, with '|' after each cell.
    std::string text(const std::string &id) const
    {
        std::string seen;
        for (const std::string &piece : between(markup(id), "<", "<")) {
            if (piece.rfind("/td>", 0) == 0 || piece.rfind("/th>", 0) == 0) seen += '|';
            seen += piece.substr(piece.find('>') + 1);
        }
        const std::pair<std::string, std::string> entities[] = {
            {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&#39;", "'"}, {"&amp;", "&"}};
        for (const auto &[entity, character] : entities)
            for (size_t at = 0; (at = seen.find(entity, at)) != std::string::npos; at++)
                seen.replace(at, entity.size(), character);
        return seen;
    }

    // The points of a line in the first chart, in thousandths of the frame from its top left.
    std::vector<std::pair<int, int>> line(int series) const
    {
        const std::string open = "series" + std::to_string(series) + "\" d=\"";
        std::istringstream steps(between(markup("convergence"), open, "\"").at(0));
        std::vector<std::pair<int, int>> points;
        char step = 0;
        for (int x = 0, y = 0; steps >> step >> x >> y;) points.emplace_back(x, y);
        return points;
    }

    // The row and the column of each block that has this shade.
    std::set<std::pair<int, int>> blocks(int shade) const
    {
        const std::string open = "shade" + std::to_string(shade) + "\" d=\"";
        std::istringstream steps(between(markup("pattern"), open, "\"").at(0));
        std::set<std::pair<int, int>> found;
        int row = 0;
        int column = 0;
        char move = 0;
        char stroke = 0;
        double y = 0;
        for (int x = 0, length = 0; steps >> move >> x >> y >> stroke >> length;) {
            column = move == 'M' ? x : column + x;
            if (move == 'M') row = static_cast<int>(y);
            while (length-- > 0) found.emplace(row, column++);
        }
        return found;
    }

    // Each element is closed and is one of ours, and no number has gone wrong.
    void expect_sound() const
    {
        const std::string ours = " html head meta title style body main header section footer h1 h2"
                                 " h3 p a b i strong span code bdi ul li div figure table thead tr"
                                 " th td svg rect line text path circle ";
        Words open;
        for (const std::string &tag : between(html.substr(1), "<", ">")) {
            if (tag[0] == '/') {
                ASSERT_FALSE(open.empty());
                ASSERT_EQ("/" + open.back(), tag);
                open.pop_back();
                continue;
            }
            const std::string name = tag.substr(0, tag.find(' '));
            ASSERT_TRUE(contains(ours, " " + name + " ")) << tag;
            if (tag.back() != '/') open.push_back(name);
        }
        EXPECT_TRUE(open.empty());
        EXPECT_CONTAINS(html, "</html>\n");
        for (const char *bad : {"nan", "inf%", "inf<", "inf ", "url(", "http:", "https:", "(null)"})
            EXPECT_FALSE(contains(html.substr(html.find("<style>")), bad)) << bad;
        EXPECT_LT(html.size(), 500000U);
    }

    const Folder folder;
    const std::string path = folder.path("page.html");
    const std::string workshop = "Maximize\n gain: 3 chair + 2000 desk\nSubject To\n"
                                 " wood: 0.002 chair + 4 desk <= 8\n"
                                 " time: chair - 10 desk <= 1000\n"
                                 " mix: chair + desk >= 0.5\n"
                                 "Bounds\n chair <= 500\nEnd\n";
    std::string html;
};

TEST_F(ReportPage, GivesTheVerdict)
{
    EXPECT_EQ(solve_text(workshop, {"--presolve=off", "--method=simplex"}).status, 0);
    EXPECT_CONTAINS(html, "content=\"default-src 'none'; style-src 'unsafe-inline';");
    EXPECT_CONTAINS(html, "<title>Optimal: model.lp</title>");
    EXPECT_CONTAINS(text("verdict"), "Optimal\nObjective 5000\n"); // 500 chairs and 1.75 desks
    for (const char *row : {"status|optimal|", "sense|maximise|", "basis|yes|", "method|simplex|",
                            "back end|cpu|", "rows|3|&#8211;|", "columns|2|", "nonzeros|6|"})
        EXPECT_CONTAINS(text("figures"), row);
    for (const char *absent : {"warnings", "conflict", "ray"}) EXPECT_EQ(markup(absent), "");
}

TEST_F(ReportPage, ShowsATinyMatrixEntryByEntry)
{
    solve_text(workshop);
    EXPECT_CONTAINS(text("pattern"), "|chair|desk|\nwood|0.002|4|\ntime|1|-10|\nmix|1|1|\n");
}

TEST_F(ReportPage, GivesTheRangesAndTheWorstByName)
{
    solve_text(workshop);
    EXPECT_CONTAINS(text("ranges"), "matrix|6|0.002|10|5000|\ncosts|2|3|2000|667|\n"
                                    "right-hand sides|3|0.5|1000|2000|\nbounds|1|500|500|1|\n");
    EXPECT_CONTAINS(text("ranges"), "ratio|\nwood|0.002|4|2000|\ntime|1|10|10|\n\n");
    EXPECT_CONTAINS(text("ranges"), "ratio|\nchair|0.002|1|500|\ndesk|1|10|10|\n\n");
    const Words bars = {"1 in [1e-3, 1e-2)", "4 in [1e0, 1e1)", "1 in [1e1, 1e2)",
                        "1 in [1e0, 1e1)",   "1 in [1e3, 1e4)", "1 in [1e-1, 1e0)",
                        "1 in [1e0, 1e1)",   "1 in [1e3, 1e4)", "1 in [1e2, 1e3)"};
    EXPECT_EQ(between(markup("ranges"), "<title>", "<"), bars);
}

TEST_F(ReportPage, BinsALargeMatrixByDensity)
{
    Lp lp;
    for (int j = 0; j < 480; j++) lp.column(1);
    for (int i = 0; i < 320; i++) lp.row(1, {}, inf);
    for (int i = 0; i < 2; i++)
        for (int j = 3; j < 9; j++) lp.entries.push_back({i, j, 1});
    lp.entries.insert(lp.entries.end(), {{0, 30, 1}, {1, 32, 1}, {1, 477, 1}, {319, 0, 1}});
    solve(save(lp));
    using Blocks = std::set<std::pair<int, int>>;
    EXPECT_EQ(blocks(5), (Blocks{{0, 1}, {0, 2}}));
    EXPECT_EQ(blocks(2), (Blocks{{0, 10}}));
    EXPECT_EQ(blocks(1), (Blocks{{0, 159}, {159, 0}}));
    EXPECT_CONTAINS(text("pattern"), "density 17%  100%");
    EXPECT_CONTAINS(text("pattern"), "2 rows by 3 columns");
}

TEST_F(ReportPage, StaysSmallForAPatternWithNoRunsAndNumbersOfEverySize)
{
    Random random(1);
    Lp lp;
    for (int k = 0; k < 320; k++) lp.column(random.decades(12), 0, 1).row(-inf, {}, 1);
    for (int i = 0; i < 320; i++)
        for (int j = 0; j < 320; j++)
            if (random.chance(0.5)) lp.entries.push_back({i, j, random.decades(140) * 1e-130});
    solve(save(lp), {"--time-limit=0"});
    EXPECT_LT(html.size(), 250000U);
    EXPECT_LE(between(markup("ranges"), "<title>", "<").size(), 50U);
}

TEST_F(ReportPage, ListsTheConflictAsTheLogDoes)
{
    const std::string model = save(with_farkas_ray(3, {60, 80}));
    const std::string log = solve(model).out;
    const Words bounds = between(between(log, "\nConflict", "\nWork").at(0), "          ", "\n");
    ASSERT_GE(bounds.size(), 2U);
    std::string list;
    for (const std::string &bound : bounds) list += bound + "\n";
    EXPECT_EQ(solve(model, {"--quiet"}).out, "");
    EXPECT_CONTAINS(text("conflict"), ":\n\n" + list + "\n");
    EXPECT_CONTAINS(text("verdict"), "Infeasible\n");
}

TEST_F(ReportPage, NamesBoundsThatCross)
{
    solve_text("Minimize\n x\nSubject To\n c: x + y >= 1\nBounds\n 3 <= y <= 2\nEnd\n");
    EXPECT_CONTAINS(text("conflict"), "Column 'y' must be at least 3 and at most 2.");
}

TEST_F(ReportPage, NamesTheColumnsOfAnUnboundedRay)
{
    solve_text("Maximize\n 4 x + z\nSubject To\n c: y - 8 x + z = 1\nBounds\n z <= 1\nEnd\n");
    EXPECT_CONTAINS(text("ray"), "moves 2 columns.");
    EXPECT_CONTAINS(text("ray"), "\ny|2|0|0|\nx|0.25|4|1|\n");
    EXPECT_FALSE(contains(text("verdict"), "Objective"));
}

TEST_F(ReportPage, KeepsNamesAsText)
{
    const std::string lengthy = "head" + std::string(5000, 'x') + "tail";
    // NOLINTNEXTLINE(misc-misleading-bidirectional): the override is what is tested
    const std::string reversed = "a\xE2\x80\xAEz";
    const std::pair<std::string, std::string> names[] = {
        {"<script>f()</script>", ""}, {"\"'&lt;%s%n", ""},  {"\xD7\xA9\xD7\x9C", ""},
        {"a\x01\x1B[m", "a??[m"},     {reversed, "a?z"},    {"a\xEF\xBF\xBF", "a?"},
        {"caf\xE9", "caf\xC3\xA9"},   {lengthy, "headxxxx"}};
    for (const auto &[name, changed] : names) {
        std::ostringstream mps;
        mps << "NAME\nROWS\n N cost\n G " << name << "\n L cap\nCOLUMNS\n " << name << " " << name
            << " 1 cap 2\n y " << name << " 2 cap 4\nRHS\n r " << name << " 5 cap 1\nENDATA\n";
        solve(folder.write("<img src=\"x\">\n.mps", mps.str()));
        for (const char *id : {"conflict", "pattern", "ranges"})
            EXPECT_CONTAINS(text(id), changed.empty() ? name : changed) << id;
        EXPECT_CONTAINS(text("verdict"), "/<img src=\"x\">?.mps");
        EXPECT_TRUE(changed.empty() || !contains(html, name));
    }
    EXPECT_CONTAINS(text("pattern"), "headxxxxxxxx&#8230;xxxxxxxtail|");
}

TEST_F(ReportPage, HasTheReadersWarnings)
{
    const Outcome outcome =
        solve_text("Minimize\n x\nSubject To\n c: 2 x >= 1\nGeneral\n x\nEnd\n", {"--quiet"});
    const Words warnings = between(outcome.err, "kappatau: warning: ", "\n");
    ASSERT_FALSE(warnings.empty());
    for (const std::string &warning : warnings) EXPECT_CONTAINS(text("warnings"), warning);
}

TEST_F(ReportPage, DrawsEachIterateOfTheTraceOnALogAxis)
{
    const std::string trace = folder.path("trace.csv");
    solve(save(with_optimum(2, {30, 50}).lp), {"--trace", trace, "--method=hsd"});
    Vector decades;
    for (const std::string &record : between(read_file(trace), ",hsd,", "\n"))
        decades.push_back(std::log10(std::stod(record.substr(record.find(',') + 1))));
    const auto mu = line(3);
    ASSERT_EQ(mu.size(), decades.size());
    ASSERT_GT(mu.size(), 4U);
    const double slope = (mu.back().second - mu[0].second) / (decades.back() - decades[0]);
    EXPECT_LT(slope, -20);
    for (size_t k = 0; k < mu.size(); k++) {
        EXPECT_NEAR(mu[k].first, 1e3 * double(k) / double(mu.size() - 1), 0.51);
        EXPECT_NEAR(mu[k].second, mu[0].second + slope * (decades[k] - decades[0]), 1.5);
    }
}

TEST_F(ReportPage, ThinsALongRunEvenlyAndKeepsItsEnds)
{
    EXPECT_EQ(solve_text(workshop, {"--method=short-step", "--delta=1e-4", "--presolve=off",
                                    "--iteration-limit=20000", "--quiet"})
                  .status,
              1);
    EXPECT_CONTAINS(text("verdict"), "Stopped at the iteration limit");
    EXPECT_CONTAINS(text("convergence"), "short-step: iterations 0 to 20,000");
    EXPECT_CONTAINS(text("convergence"), "Of 20,001 records, 158 are drawn");
    const auto mu = line(3);
    ASSERT_EQ(mu.size(), 158U);
    for (size_t k = 0; k + 1 < mu.size(); k++) EXPECT_NEAR(mu[k].first, 6.4 * double(k), 0.51);
    EXPECT_EQ(mu.back().first, 1000);
}

TEST_F(ReportPage, GivesEachEngineItsOwnChart)
{
    const std::string model = save(with_optimum(2, {30, 50}).lp);
    solve(model, {"--method=pdhg", "--crossover=on"});
    EXPECT_EQ(between(markup("convergence"), "<h3><code>", "<"), (Words{"pdhg", "simplex"}));
    EXPECT_CONTAINS(text("convergence"), "relative gap");
    EXPECT_CONTAINS(text("convergence"), "primal infeasibility");
    EXPECT_FALSE(contains(text("convergence"), "mu "));
}

TEST_F(ReportPage, PartsTheRunsOfOneEngine)
{
    solve(save(with_improving_ray(1, {30, 50})), {"--presolve=off"});
    EXPECT_CONTAINS(text("figures"), "attempts|2|");
    EXPECT_CONTAINS(text("convergence"), "its 2 runs");
    const std::string mu = between(html, "series3\" d=\"", "\"").at(0);
    EXPECT_EQ(std::count(mu.begin(), mu.end(), 'M'), 2);
}

TEST_F(ReportPage, SharesOutAllTheTime)
{
    solve(save(with_optimum(2, {30, 50}).lp), {"--crossover=on"});
    double sum = 0;
    for (const std::string &share : between(markup("phases"), "width:", "%"))
        sum += std::stod(share);
    EXPECT_NEAR(sum, 100, 0.5);
}

TEST_F(ReportPage, SaysWhenPresolveDidItAll)
{
    solve_text("Minimize\n x\nSubject To\n c: 2 x >= 1\nEnd\n");
    EXPECT_CONTAINS(text("verdict"), "Objective 0.5\n");
    EXPECT_CONTAINS(text("figures"), "rows|1|0|\ncolumns|1|0|\nnonzeros|1|0|");
    EXPECT_CONTAINS(text("convergence"), "Presolve solved the model");
}

TEST_F(ReportPage, TakesModelsWithNoRowsOrNoColumns)
{
    for (const Lp &lp : {Lp(), Lp().column(1), Lp().row(-1, {}, 1)}) {
        EXPECT_EQ(solve(save(lp)).status, 0);
        EXPECT_CONTAINS(text("verdict"), "Optimal\nObjective 0\n");
        EXPECT_CONTAINS(text("pattern"), "The matrix has no entries.");
    }
}

// The trace outgrows the pipe, so the solve cannot end before the signal.
TEST_F(ReportPage, IsWrittenAfterASignalOrALimit)
{
    const std::string model = folder.write("model.lp", workshop);
    const Words slowly = {"--method=short-step", "--delta=1e-4", "--presolve=off", "--trace=-"};
    EXPECT_EQ(solve(model, slowly, "\n1,").status, 1);
    EXPECT_CONTAINS(text("verdict"), "Interrupted\n");
    EXPECT_CONTAINS(text("verdict"), "Nothing is certified");
    EXPECT_EQ(solve(model, {"--time-limit=0"}).status, 1);
    EXPECT_CONTAINS(text("verdict"), "Stopped at the time limit\n");
    EXPECT_CONTAINS(text("convergence"), "stopped before its first iteration");
}

TEST_F(ReportPage, HasADecimalPointInEveryLocale)
{
    const std::string locales = "LOCPATH=" KT_LOCALES;
    const Outcome outcome = run_command(folder,
                                        {locales, "LC_ALL=de_DE.UTF-8", KT_COMMAND, "solve",
                                         folder.write("model.lp", workshop), "--report", "-"},
                                        "", "/usr/bin/env");
    html = outcome.out;
    EXPECT_EQ(html.rfind("<!DOCTYPE html>", 0), 0U);
    EXPECT_CONTAINS(outcome.err, "Optimal: objective 5000");
    EXPECT_CONTAINS(text("pattern"), "wood|0.002|4|");
}

TEST_F(ReportPage, RefusesABadPathBeforeTheSolve)
{
    const std::string model = folder.write("model.lp", workshop);
    const std::string basis = folder.path("same.bas");
    const std::pair<Words, std::string> cases[] = {
        {{model}, "would overwrite the model"},
        {{folder.path("absent/page.html")}, "cannot write"},
        {{path, "--json", path}, "would overwrite the file of --json"},
        {{path, "--trace", path}, "would overwrite the file of --trace"},
        {{path, "--solution", path, "--solution-format=csv"}, "the file of --solution"},
        {{basis, "--basis", basis}, "would overwrite the file of --basis"},
        {{path, "--start", path}, "would overwrite the start"},
        {{path, "--checkpoint", path}, "would overwrite the checkpoint"},
        {{"-", "--trace", "-"}, "can be standard output"},
        {{}, "--report needs the name of a file"}};
    for (auto [words, complaint] : cases) {
        words.insert(words.begin(), {"solve", model, "--report"});
        const Outcome outcome = run_command(folder, words);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_EQ(outcome.out, "");
        EXPECT_CONTAINS(outcome.err, complaint);
    }
    EXPECT_EQ(read_file(model), workshop);
    EXPECT_FALSE(std::filesystem::exists(path));
}

TEST_F(ReportPage, AFullDiskCostsNoOtherFile)
{
    const std::string json = folder.path("solution.json");
    const Outcome outcome = run_command(folder, {"solve", folder.write("model.lp", workshop),
                                                 "--report=/dev/full", "--json", json});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_CONTAINS(outcome.err, "/dev/full: cannot write");
    EXPECT_CONTAINS(read_file(json), "\"optimal\"");
}

TEST_F(ReportPage, AnIntervalWithNoCheckpointIsWarnedOf)
{
    const std::string warning = "--checkpoint-interval does nothing without --checkpoint";
    const Outcome outcome = solve_text(workshop, {"--checkpoint-interval=5"});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_CONTAINS(outcome.err, "kappatau: warning: " + warning);
    EXPECT_CONTAINS(text("warnings"), warning);
    const Words saving = {"--checkpoint-interval=5", "--checkpoint", folder.path("state")};
    EXPECT_EQ(solve_text(workshop, saving).err, "");
}

TEST_F(ReportPage, ARelaxationIsCalledOne)
{
    solve_text("max\n x + y\nst\n r: 2 x <= 3\nbounds\n y <= 1\ngeneral\n x y\nend\n");
    EXPECT_CONTAINS(markup("verdict"), "Optimal (LP relaxation only)");
    EXPECT_CONTAINS(markup("verdict"), "2 integer columns relaxed, 1 fractional");
    solve_text("max\n x\nst\n r: 2 x <= -3\ngeneral\n x\nend\n");
    EXPECT_CONTAINS(markup("verdict"), "so the integer model is infeasible too");
    EXPECT_FALSE(contains(markup("verdict"), "only"));
}

} // namespace
