// Solution files: writing them, and checking them against a model.
#include "support/generate.hpp"
#include "support/reading.hpp"

namespace
{

class Verify : public Reading
{
protected:
    Verify() : Reading("m.lp")
    {
        read("max\n 3 x + 2 y\nst\n cap: x + y <= 4\n mix: x - y >= -9\nbounds\n x <= 3\nend\n");
    }

    std::string written(kt_format format, const std::string &name = "a")
    {
        const std::string path = folder.path(name);
        EXPECT_EQ(kt_write_solution(solver, path.c_str(), format), KT_OK) << solver.message();
        return read_file(path);
    }

    // The report, or the message.
    std::string verify(const std::string &solution, double tolerance = 0)
    {
        log.info = log.warnings = "";
        result = {};
        if (kt_verify(solver, folder.write("a", solution).c_str(), tolerance, &result) != KT_OK)
            return replaced(solver.message(), folder.path(""), "");
        EXPECT_EQ(contains(log.info, "\nVerified"), result.holds == 1);
        return log.info;
    }

    kt_verification result{};
    const std::string json = R"({"status": "optimal", "objective": 11, "primal": {"x": 3, "y": 1},
        "row_activity": {"cap": 4, "mix": 2}, "row_dual": {"cap": 2, "mix": 0},
        "reduced_cost": {"x": 1, "y": 0}})";
    const std::string highs = "Model status\nOptimal\n\n# Primal solution values\nFeasible\n"
                              "Objective 11\n# Columns 2\nx 3\ny 1\n# Rows 2\ncap 4\nmix 2\n\n"
                              "# Dual solution values\nFeasible\n# Columns 2\nx 1\ny 0\n"
                              "# Rows 2\ncap 2\nmix 0\n\n# Basis\nHiGHS_basis_file v2\nNone\n";
};

TEST_F(Verify, EachFormatInFull)
{
    read("min\n 2 x\nst\n r: 4 x <= 3\nbounds\n x = 0.25\nend\n");
    solver.solve();
    EXPECT_EQ(written(KT_FORMAT_GUROBI), "# Objective value = 0.5\nx 0.25\n");
    EXPECT_EQ(written(KT_FORMAT_AUTO, "a.CSV"),
              "kind,name,value,dual,ray\nstatus,optimal,,,\nobjective,,0.5,,\n"
              "column,\"x\",0.25,2,\nrow,\"r\",1,0,\n");
    EXPECT_EQ(written(KT_FORMAT_AUTO, "a.sol"),
              "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0.5\n"
              "# Columns 1\nx 0.25\n# Rows 1\nr 1\n\n# Dual solution values\nFeasible\n"
              "# Columns 1\nx 2\n# Rows 1\nr 0\n\n# Basis\nHiGHS_basis_file v2\nNone\n");
    EXPECT_EQ(written(KT_FORMAT_AUTO, "a.sol.xz"), packed(written(KT_FORMAT_HIGHS), ".xz"));
    EXPECT_EQ(kt_write_solution(solver, folder.path("a.lp").c_str(), KT_FORMAT_AUTO),
              KT_ERROR_ARGUMENT);
}

TEST_F(Verify, OurOwnSolutionsHoldWhereTheFormatHasTheCertificate)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        const Lp lp = of_any_status(seed, {8, 12}).lp;
        const Arrays arrays(lp);
        ASSERT_EQ(kt_load(solver, &arrays.lp), KT_OK);
        const kt_status status = solver.solve();
        for (const kt_format format : {KT_FORMAT_JSON, KT_FORMAT_CSV, KT_FORMAT_HIGHS}) {
            const std::string report = verify(written(format), 1e-8);
            EXPECT_EQ(result.holds, format != KT_FORMAT_HIGHS || status == KT_OPTIMAL) << report;
            EXPECT_EQ(result.status, status);
        }
        verify(written(KT_FORMAT_GUROBI));
        EXPECT_EQ(result.holds, status == KT_OPTIMAL);
        EXPECT_EQ(result.status, status == KT_OPTIMAL ? KT_UNSOLVED : status);
    }
}

TEST_F(Verify, NamesStayTextAndStillMatch)
{
    const char *const names[] = {"=1+1",      "'=1+1",   "say \"a,b\"",
                                 "\x1b[2J\n", "caf\xE9", "caf\xC3\xA9",
                                 "#x",        "{",       "\xC2\x9B\xE2\x80\xA8"};
    Lp lp;
    for (size_t j = 0; j < std::size(names); j++) lp.column(1, static_cast<double>(j));
    Arrays arrays(lp);
    arrays.lp.column_names = names;
    ASSERT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    solver.solve();
    for (const kt_format format :
         {KT_FORMAT_JSON, KT_FORMAT_CSV, KT_FORMAT_HIGHS, KT_FORMAT_GUROBI}) {
        const std::string text = written(format);
        EXPECT_EQ(text.find_first_of("\x1b\x9B"), std::string::npos);
        EXPECT_CONTAINS(verify(text), "\nVerified");
    }
    for (const char *cell : {",\"'=1+1\",0", ",\"''=1+1\",1", R"(,"say ""a,b""",2)"})
        EXPECT_CONTAINS(written(KT_FORMAT_CSV), cell);
    EXPECT_CONTAINS(verify(replaced(written(KT_FORMAT_JSON), R"(\u000a": 3)", R"(\n": 2)")),
                    "column '?[2J?' is 1 below");
}

TEST_F(Verify, OtherProgramsLayouts)
{
    const std::string pretty = "Columns\n Index Status Lower Upper Primal Dual Name\n"
                               " 0 UB 0 3 3 1 x\n 1 0 inf 1 0 y\nRows\n Index Status\n"
                               " 0 UB -inf 4 4 2 cap\n 1 BS -9 inf 2 0 mix\n\n"
                               "Model status: Optimal\n\nObjective value: 11\n";
    const std::string spreadsheet =
        "Dual; Name; note; Kind; Value\n;optimal;;status;\n;;;;\n"
        "1;x;\"a;b\";column;3\n0;y;;column;1\n2;cap;;row;4\n0; \"mix\" ;;row;2\n";
    const std::string solutions[] = {
        json,
        replaced(json, "\"x\"", "\"\\u0078\""),
        replaced(json, "{\"status", "{\"new\": [1, {\"a\": \"]\"}], \"dual_ray\": null, \"status"),
        replaced(json, ",\n        \"reduced_cost\": {\"x\": 1, \"y\": 0}", ""),
        packed(replaced(highs, "\n", "\r\n"), ".gz"),
        replaced(highs, "mix", "HiGHS_R1"),
        spreadsheet,
        pretty};
    for (const std::string &solution : solutions) {
        EXPECT_CONTAINS(verify(solution), "Verified, at tolerance 1e-06: optimal");
        EXPECT_EQ(result.objective, 11);
    }
    EXPECT_CONTAINS(verify("Model status\nOptimal\n\n# Primal solution values\nFeasible\n"
                           "Objective 9\n# Columns -1 sparse\nx 3 0\n"),
                    "the point is feasible, but the file holds no duals");
    EXPECT_EQ(log.warnings, "");
}

TEST_F(Verify, AWrongSolutionFailsAndTheWorstAreNamed)
{
    const char *const cases[][3] = {
        {R"("y": 1})", R"("y": 1.5})", "row 'cap' is 0.5 above its bound, 4"},
        {R"("x": 3, "y": 1)", R"("x": 4, "y": 0)", "column 'x' is 1 above its bound, 3"},
        {R"("y": 1})", R"("y": 0})", "row 'cap' has dual 2, yet lies 1 from its bound"},
        {R"("mix": 0)", R"("mix": 1)", "row 'mix' has a dual of the wrong sign, 1"},
        {R"("x": 1,)", R"("x": 2,)", "column 'x' has reduced cost 2, and the duals give 1"},
        {R"("mix": 2)", R"("mix": 7)", "row 'mix' is 2, not 7"},
        {"11", "12", "the objective is 11, not 12"},
        {"row_dual", "unknown", "the point is feasible, but the file holds no duals"},
        {"optimal", "time_limit", "states no certified status"},
        {"optimal", "unbounded", "the file holds no ray"},
        {R"(optimal")", R"(unbounded", "primal_ray": {"x": 0, "y": 1})", "a bound of row 'cap'"},
        {R"(optimal")", R"(infeasible", "dual_ray": {"cap": -1, "mix": 0})", "no contradiction"}};
    for (const auto &c : cases) {
        EXPECT_CONTAINS(verify(replaced(json, c[0], c[1])), c[2]);
        EXPECT_FALSE(result.holds) << c[2];
    }
    EXPECT_CONTAINS(verify("x 3\n"), "Verified, at tolerance 1e-06: feasible");
    EXPECT_CONTAINS(log.warnings, "primal lacks column 'y'; 0 is used");
}

TEST_F(Verify, HugeTermsHideNothing)
{
    read("min\nst\n r: x + y - z >= 1\nend\n");
    EXPECT_CONTAINS(verify("x 1e16\ny 1\nz 1e16\n"), "primal error 0.0e+00");
    EXPECT_CONTAINS(verify("x 1e9\ny 0\nz 1e9\n"), "Not verified");
    EXPECT_CONTAINS(verify("x 1e308\ny -1e300\nz 1e308\n"), "primal error inf");
    EXPECT_CONTAINS(verify("x 1e16\ny 0\nz 1e16\n"), "only beside huge terms that cancel");
    read("min\nst\n r: x + y - z >= 1\nbounds\n z >= 1e16\nend\n");
    EXPECT_CONTAINS(verify("x 1e16\ny 0\nz 1e16\n"), "\nVerified");
    EXPECT_CONTAINS(log.warnings, "only to within the rounding of its huge terms");
}

TEST_F(Verify, NorDoHugeDualsOrHugeEntries)
{
    const char *const cases[][2] = {
        {"a: x + y = 0\n b: x + y = 0\nbounds\n y free", R"({"a": 1e7, "b": -1e7})"},
        {"a: x + y = 0\n b: x + y = 0\nbounds\n y free", R"({"a": 1e20, "b": -1e20})"},
        {"a: 1e7 x >= 0\n b: y >= 0", R"({"a": 1e-7, "b": 0})"}};
    for (const auto &c : cases) {
        read(std::string("max\n x\nst\n") + c[0] + "\nend\n");
        EXPECT_CONTAINS(
            verify(
                std::string(R"({"status": "optimal", "primal": {"x": 0, "y": 0}, "row_dual": )") +
                c[1] + "}"),
            "small only beside duals that cancel, or that have the wrong sign");
        EXPECT_FALSE(result.holds);
    }
}

TEST_F(Verify, ADefectThatTheErrorsDoNotShowIsMeasuredAndPlaced)
{
    read("min\n x - 1e-7 slow\nst\n r: x >= 1\nbounds\n slow <= 1e6\nend\n");
    EXPECT_CONTAINS(verify(R"({"status": "optimal", "primal": {"x": 1, "slow": 0},
                               "row_dual": {"r": 1}, "reduced_cost": {"x": 0, "slow": 0}})",
                           1e-5),
                    "Excess    1.0e+02 times what the rule below allows, in column 'slow'\n");
}

TEST_F(Verify, NineDigitsOfADualAreEnoughForARowInLargeUnits)
{
    read("min\n 192 x\nst\n r: 12582912 x >= 589824\nend\n");
    verify(R"({"status": "optimal", "primal": {"x": 0.046875}, "row_dual": {"r": 1.52587891e-05},
               "reduced_cost": {"x": 0}})");
    EXPECT_TRUE(result.holds);
}

TEST_F(Verify, HighsListsRowsThatItsModelFileDoesNot)
{
    const std::string with_free =
        replaced(replaced(highs, "Rows 2\ncap 4", "Rows 3\nfree 8\ncap 4"), "Rows 2\ncap 2",
                 "Rows 3\nfree 0\ncap 2");
    EXPECT_CONTAINS(verify(with_free), "Verified, at tolerance 1e-06: optimal");
    EXPECT_CONTAINS(log.warnings,
                    "rows that the model lacks, such as 'free', are taken for free rows");
    EXPECT_CONTAINS(verify(replaced(with_free, "free 0", "free 1")),
                    "a:21: the model has no row 'free'");
    EXPECT_CONTAINS(verify(replaced(highs, "mix", "other")), "the model has no row 'other'");
    EXPECT_CONTAINS(verify(replaced(highs, "Rows 2\ncap 4\n", "Rows 1\n")),
                    "the solution has 1 rows, and the model has 2");

    const std::string basis =
        "HiGHS_basis_file v2\nValid\n# Columns 2\nx 2\ny 1\n# Rows 3\nfree 1\ncap 2\nmix 1\n";
    ASSERT_EQ(kt_read_basis(solver, folder.write("b", basis).c_str()), KT_OK) << solver.message();
    solver.solve();
    EXPECT_EQ(solver.statistic("iterations"), 0);
    EXPECT_EQ(kt_read_basis(solver, folder.write("b", replaced(basis, "free 1", "free 0")).c_str()),
              KT_ERROR_MODEL);

    read("max\n 3 x + 2 y\nst\n caplo: x + y >= 1\n capup: x + y <= 4\n mix: x - y >= -9\nbounds\n "
         "x <= 3\nend\n");
    EXPECT_CONTAINS(verify(highs), "Verified, at tolerance 1e-06: optimal");
}

TEST_F(Verify, JsonIsReadUpToItsLimitsAndNoFurther)
{
    const auto with_member = [&](const std::string &value) {
        return verify("{\"other\": " + value + ", " + json.substr(1));
    };
    const auto nested = [](size_t levels) {
        return std::string(levels - 1, '[') + std::string(levels - 1, ']');
    };
    const auto quoted = [](size_t length, const char *end) {
        return '"' + std::string(length, 'a') + end + '"';
    };
    for (const std::string &value : {nested(64), quoted(1 << 20, ""),
                                     quoted((1 << 20) - 2, "\\u00e9"), std::string(1 << 16, '1')})
        EXPECT_CONTAINS(with_member(value), "\nVerified");
    EXPECT_CONTAINS(with_member(nested(65)), "a:1: JSON is nested beyond 64 levels");
    EXPECT_CONTAINS(with_member(quoted((1 << 20) + 1, "")),
                    "a:1: a string is longer than the limit");
    EXPECT_CONTAINS(with_member(quoted((1 << 20) - 1, "\\u00e9")),
                    "a:1: a string is longer than the limit");
    EXPECT_CONTAINS(with_member(std::string((1 << 16) + 1, '1')),
                    "longer than the limit of 65536 bytes");
    EXPECT_CONTAINS(with_member(std::string(1 << 26, ' ') + "1"),
                    "a:1: white space and comments run on beyond");
}

TEST_F(Verify, AMalformedSolutionNamesFileLineAndCause)
{
    const std::pair<std::string, const char *> cases[] = {
        {"", "a: the file holds no solution"},
        {"{}", "a: the solution has no \"status\""},
        {replaced(json, "mix", "other"), "a:2: the model has no row 'other'"},
        {replaced(json, "mix", "cap"), "a:2: a second value for 'cap'"},
        {replaced(json, "3", "NaN"), "a:1: 'NaN' is not a finite number"},
        {replaced(json, "optimal", "great"), "a:1: 'great' is not a status"},
        {replaced(json, "\"x", "\"\\ud800"), "a:1: expected a well-formed escape"},
        {json + json, "a:3: expected the end of the file"},
        {R"({"format_version": 2})", "a:1: format_version is 2"},
        {"{\"a\":" + std::string(100, '['), "a:1: JSON is nested beyond 64 levels"},
        {replaced(highs, "Columns 2", "Columns 3"),
         "a:7: the solution has 3 columns, and the model"},
        {highs.substr(0, highs.find("y 1")), "a:8: the file is truncated"},
        {"kind,name,value,dual,ray\ncolumn,x,1\n", "a:2: the line has 3 fields, and the header 5"},
        {"x 1\nz 2\n", "a:2: the model has no column 'z'"},
        {"NAME model\n", "a:1: 'NAME' is no column of the model"}};
    for (const auto &[solution, message] : cases) EXPECT_CONTAINS(verify(solution), message);
    for (size_t length = 1; length < json.size(); length++)
        EXPECT_EQ(verify(json.substr(0, length)).substr(0, 2), "a:") << length;
}

TEST_F(Verify, TheConflictIsNamedBySolveAndVerify)
{
    read("min\nst\n idle: z + x <= 1e6\n need: 1000 x + 1000 y >= 10000\n link: y - w <= 0\n"
         "bounds\n x <= 4\n w <= 3\nend\n");
    ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    const std::string solved = log.info;
    for (const std::string &report : {solved, verify(written(KT_FORMAT_JSON))}) {
        EXPECT_CONTAINS(report, "the heaviest first:\n          row 'need' >= 10000\n");
        for (const char *bound : {"column 'x' <= 4\n", "column 'w' <= 3\n", "row 'link' <= 0\n"})
            EXPECT_CONTAINS(report, bound);
        EXPECT_FALSE(contains(report, "idle"));
    }
    read("min\nbounds\n 2 <= x <= 1\nend\n");
    EXPECT_CONTAINS(verify(R"({"status": "infeasible"})"), "column 'x' must be at least 2");
    EXPECT_TRUE(result.holds);
}

} // namespace
