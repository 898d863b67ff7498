// The LP reader, rule by rule, as docs/formats.md states them.
#include "support/reading.hpp"

namespace
{

class LpFormat : public Reading
{
protected:
    LpFormat() : Reading("m.lp") {}

    // The text given starts at line 4. Returns what follows the objective, or the message.
    std::string rows(const std::string &text)
    {
        const std::string model = read("min\n 0 x + 0 y\nst\n" + text + "\nend\n");
        return replaced(model, "min 0 x[0,inf] 0 y[0,inf]; ", "");
    }

    std::string objective(const std::string &text) { return read("min\n" + text + "\nend\n"); }

    const std::string plain = "Maximize\n gain: 3 x + 2 y\nSubject To\n r: x - 4 y <= 7\n"
                              "Bounds\n y <= 5\nEnd\n";
    const std::string meaning = "max 3 x[0,inf] 2 y[0,5]; r: -inf <= 1 x -4 y <= 7";
};

TEST_F(LpFormat, HoweverItWasTyped)
{
    const std::string variants[] = {
        plain,
        "\n\n\\ a comment\n  " + plain,
        replaced(plain, "\n", " \\ end: x <= [ ]\r\n"),
        replaced(plain, " ", "\t"),
        replaced(plain, " ", "\xC2\xA0"), // no-break spaces
        replaced(replaced(plain, " ", "\n"), "Subject\nTo", "such  that"),
        replaced(replaced(plain, " ", ""), "SubjectTo", "S.T."),
        replaced(plain, "r:", "r\n:"),
        replaced(replaced(plain, "Maximize\n", "MAXIMISE"), "Subject To\n", "st."),
        replaced(plain, "Subject To", "Subject To:"),
        replaced(plain, "Subject To\n", "such that :"),
        replaced(plain, "Subject To", "s.t.: \\ a comment"),
        replaced(replaced(replaced(plain, "ize\n", "ize:\n"), "To\n", "To:\n"), "ds\n", "ds:\n"),
        replaced(plain, "<=", "=<"),
        replaced(plain, "<=", "<"),
        replaced(plain, "- 4 y", "+ - 1 y - - - 3 y"),
        replaced(plain, "End\n", "generals\nbinaries\nsemi-continuous\nsos\nEND\n\\ bye\n\x1A"),
    };
    for (const std::string &text : variants) {
        EXPECT_EQ(read(text), meaning) << text;
        EXPECT_EQ(log.warnings, "");
    }
    EXPECT_EQ(read_path(folder.write("misnamed.mps", plain)), meaning);
}

TEST_F(LpFormat, TheLongestNumberComesFirst)
{
    EXPECT_EQ(objective("2e3y + 2ey + 0x1 + 2d1 + 1e+1z + 4e+y"),
              "min 2001 y[0,inf] 2 ey[0,inf] 0 x1[0,inf] 2 d1[0,inf] 10 z[0,inf] 4 e[0,inf]");
    EXPECT_EQ(objective("3 + .5x + 2. x - 1"), "min 2.5 x[0,inf] + 2");
}

TEST_F(LpFormat, Names)
{
    for (const std::string name : {"inflow", "nanotube", "stock", "x[1,2]", "x[-1][a:b]", "f(a,b)",
                                   "a.b", "F/E", "!\"#$%&?@_`'{}~|", "caf\xC3\xA9", "caf\xE9"})
        EXPECT_EQ(objective(name), "min 1 " + name + "[0,inf]");
    EXPECT_EQ(objective("x + end + bounds"), "min 1 x[0,inf] 1 end[0,inf] 1 bounds[0,inf]");
    EXPECT_EQ(objective("o: gen + end\nBounds\n gen free\n end <= 2"),
              "min 1 gen[-inf,inf] 1 end[0,2]");
    for (const std::string label : {"bounds", "st", "end", "inf", "12"})
        EXPECT_EQ(rows(label + " : x >= 1"), label + ": 1 <= 1 x <= inf");
}

TEST_F(LpFormat, InGurobisFilesOnlySpacesPartTheTerms)
{
    const std::string header = "\\ Model m\n\\ LP format - for model browsing. Use MPS format.\n";
    const std::string text = "Minimize\n  - 2 @ + y\nSubject To\n @: @ - 3 y\n   >= -4\nBounds\n"
                             " -infinity <= @ <= 7\n @ >= -1e+01\nGenerals\n @\nEnd\n";
    const std::string model = "min -2 @[-10,7] 1 y[0,inf]; @: -4 <= 1 @ -3 y <= inf";
    for (const char *name : {"a-b", "a+b", "x[('a',_-1)]", "(1,-2)", "2020-01", "1x", "-n", "p*q^2",
                             "q/2", "a<=b", "a->b", "[w]", "f[1", "a\\b", "gen", "x[a:b]"}) {
        EXPECT_EQ(read(header + replaced(text, "@", name)), replaced(model, "@", name));
        EXPECT_EQ(log.warnings,
                  "m.lp:12: integer columns are relaxed: a solve takes them as continuous\n");
    }
    const std::string hyphens = header + replaced(text, "@", "a-b");
    EXPECT_EQ(read(replaced(hyphens, "\n", "\n  ")), replaced(model, "@", "a-b"));
    EXPECT_EQ(read(replaced(hyphens, " ", "\xC2\xA0")), replaced(model, "@", "a-b"));
    EXPECT_CONTAINS(read(replaced(hyphens, "+ y", "+ [ y ^2 ] / 2")), "m.lp:4: quadratic terms");
    EXPECT_CONTAINS(read(replaced(hyphens, ">= -4", "= 1 -> y <= 0")), "m.lp:7: indicator");
    EXPECT_CONTAINS(read(replaced(hyphens, "End", " semi-continuous\n y\nEnd")),
                    "m.lp:14: semi-continuous");
    EXPECT_CONTAINS(read(replaced(hyphens, "Minimize", "Minimize multi-objectives")),
                    "m.lp:3: several objectives");
    EXPECT_EQ(read(replaced(replaced(hyphens, "-4", "-4\\note"), "3 y", "3 y\\ note")),
              replaced(model, "@", "a-b"));
    for (const std::string edit : {"-y", "2y", "y+y", "y^2", "[y*y]"}) {
        read(replaced(hyphens, "+ y", "+ " + edit));
        EXPECT_CONTAINS(log.warnings, "one new name ('" + edit + "')");
    }
    read(replaced(hyphens, "+ y", "+ 2030"));
    EXPECT_CONTAINS(log.warnings, "m.lp:4: a lone number is read as a constant");
    read(replaced(hyphens, "3 y", "3y"));
    EXPECT_CONTAINS(log.warnings, "m.lp:6: in a file by Gurobi only spaces part the terms, so this "
                                  "is read as one new name ('3y')");
}

TEST_F(LpFormat, LpSolvesFormatIsRefusedByName)
{
    for (const char *text :
         {"/* Objective function */\nmax: +3 x;\n", "// mine\nmin: x;\n", "max: 3x + 2y;",
          "minimize:\n 3 x;\n", "min: ;\n", "3 x + 2 y;\nc: x >= 1;\n"})
        for (const char *name : {"m.lp", "m.txt"})
            EXPECT_CONTAINS(read_path(folder.write(name, std::string("\n") + text)),
                            std::string(name) + ":2: this is lp_solve's format");
}

TEST_F(LpFormat, Rows)
{
    const char *const cases[][2] = {
        {"r: x + 2 x - y = - -3", "r: 3 <= 3 x -1 y <= 3"},
        {"r: 2 <= x + y <= 5", "r: 2 <= 1 x 1 y <= 5"},
        {"r: 5 >= -2 x >= -inf", "r: -inf <= -2 x <= 5"},
        {"r: 0 <= 2 x <= 1e20", "r: 0 <= 2 x <= inf"},
        {"r: >= -1", "r: -1 <= <= inf"},
        {"0 >= -1\n x >= 2", "R0: -1 <= <= inf; R1: 2 <= 1 x <= inf"},
        {"x >= 1 - y >= 2", "R0: 1 <= 1 x <= inf; R1: 2 <= -1 y <= inf"},
        {"x >= 1\n R0: y >= 2", "R0_1: 1 <= 1 x <= inf; R0: 2 <= 1 y <= inf"}};
    for (const auto &c : cases) EXPECT_EQ(rows(c[0]), c[1]);
    EXPECT_EQ(read("st\n x >= 1\nend"), "min 0 x[0,inf]; R0: 1 <= 1 x <= inf");
}

TEST_F(LpFormat, Bounds)
{
    const char *const cases[][2] = {{"-2 <= x <= 3", "[-2,3]"},
                                    {"3 >= x >= -2", "[-2,3]"},
                                    {"x >= -Infinity", "[-inf,inf]"},
                                    {"-1e30 <= x <= +inf", "[-inf,inf]"},
                                    {"4 >= x", "[0,4]"},
                                    {"x = 2", "[2,2]"},
                                    {"x <= 1 x FREE x <= 2", "[-inf,2]"},
                                    {"x <= -1", "[0,-1]"},
                                    {"x <= 7\ngenerals\n x", "[0,7]"},
                                    {"x free\nbinary\n x", "[0,1]"},
                                    {"binary\n x\nbounds\n x >= 0.5", "[0.5,1]"}};
    for (const auto &c : cases)
        EXPECT_EQ(objective(std::string("bounds\n") + c[0]), std::string("min 0 x") + c[1]);
}

TEST_F(LpFormat, DoubtfulLinesAreReadWithAWarning)
{
    const char *const cases[][2] = {
        {"bounds\n x <= -1", "m.lp:5: a negative upper bound leaves the lower bound at 0"},
        {"r: x\xC2\xB2 <= 4", "m.lp:4: punctuation is read"},
        {"r: 2 x-y >= 1", "m.lp:4: a sign with no spaces, unlike the others, is read as an "
                          "operator, not in a name ('x-y')"},
        {"st:\n y >= -5", "m.lp:4: with a colon, a keyword names a row"},
        {"r: x!=1", "m.lp:4: punctuation is read"},
        {"bounds\n x,y <= 4", "m.lp:5: a variable is in no row"},
        {"binary\n x\n int\n y",
         "m.lp:6: a variable is in no row and not in the objective; it is added ('int')"},
        {"r: bin >= 1\nBinaries\n bin", "m.lp:6: a variable is named like a keyword"},
        {"gen\nst\n r: gen >= 1", "m.lp:6: a variable is named like a keyword"},
        {"bounds:\n y >= -5", "m.lp:4: with a colon, a keyword names a row"},
        {"general\n x", "m.lp:5: integer columns are relaxed"},
        {"r: 2 (x + y) >= 1", "m.lp:4: punctuation is read as part of a name ('(x')"},
        {"r: x <= 3 + y\n - x >= 1",
         "m.lp:4: what follows the right-hand side is read as the next"},
        {"\\* constant term = 5 *\\", "m.lp:4: the objective's constant is only in a comment"}};
    for (const auto &c : cases) {
        EXPECT_FALSE(contains(rows(c[0]), "m.lp:"));
        EXPECT_CONTAINS(log.warnings, c[1]);
    }
    EXPECT_EQ(read("min\nSubject To:\n bound:\n x >= -1\nend"),
              "min 0 x[0,inf]; bound: -1 <= 1 x <= inf");
    EXPECT_EQ(read(replaced(plain, "End", "")), meaning);
    EXPECT_EQ(log.warnings, "m.lp:6: there is no End: the file may be truncated\n");
}

TEST_F(LpFormat, FaultsNameFileLineAndCause)
{
    const char *const cases[][2] = {
        {"r: x y >= 1", "m.lp:4: a sign or a comparison is missing before 'y'"},
        {"r: x + 3 >= 1", "m.lp:4: a constant on a row's left side"},
        {"r: 3 >= 1", "m.lp:4: a constant on a row's left side"},
        {"r: x >= y", "m.lp:4: the right side must be a number, not the variable 'y'"},
        {"r: x >= 2 y\n s: x <= 1", "m.lp:4: a row's right side must be one number"},
        {"r: x >= 2 + y\n x <= 1", "m.lp:4: a row's right side must be one number"},
        {"r: x >= 2;", "m.lp:4: a row's right side must be one number"},
        {"r: x >= 2 <= 3", "m.lp:4: a row's right side must be one number"},
        {"r: 2 <= x + y", "m.lp:4: a row's variables belong on its left side"},
        {"r: 2 <= x >= 1", "m.lp:4: the two comparisons of a range"},
        {"r: x + >= 1", "m.lp:4: expected a term after the sign, not '>='"},
        {"r: x +\n bin >= 1", "m.lp:5: expected a term after the sign, not the keyword 'bin'"},
        {"r: x + y\n s: x >= 1", "m.lp:5: expected <=, >= or =, not 's:'"},
        {"r: x >= 1\n r: y >= 1", "m.lp:5: row 'r' is declared twice"},
        {"r: x >= NaN", "m.lp:4: 'NaN' is not a number"},
        {"r: 1.2.3 x >= 1", "m.lp:4: '1.2.3' is not a number"},
        {"r: 1,5x >= 1", "m.lp:4: '1,5x' is not a number: write a decimal point"},
        {"r: inf x\n >= 1", "m.lp:4: the coefficient of 'x' is infinite"},
        {"r: 1e308 x + 1e308 x >= 1", "m.lp:4: the coefficient of 'x' is infinite"},
        {"r: x >= 1e20", "m.lp:4: 'r' has a lower bound of +infinity"},
        {"r: 3 * x >= 1", "m.lp:4: '*' has no place"},
        {"r: x/2 >= 1", "m.lp:4: 'x/2' divides"},
        {"r: x\xE2\x88\x92y >= 1", "(U+2212) has no place in LP format; the operators are"},
        {"r: x + [ y ^ 2 ] >= 1", "m.lp:4: quadratic terms"},
        {"r: x = 1 -> y <= 0", "m.lp:4: indicator constraints"},
        {"sos\n s: S1:: x:1", "m.lp:5: special ordered sets"},
        {"general\n x\ns.c.\n y", "m.lp:7: semi-continuous columns"},
        {"r: x[1, 2] >= 1", "m.lp:4: the '[' after 'x' is not closed before a space"},
        {"r: x \x96 y >= 1", "(U+0096) has no place in LP format; the operators are"},
        {"semi\n x", "m.lp:5: semi-continuous columns"},
        {"General Constraints\n g: x = MAX ( y )", "m.lp:5: general constraints"},
        {"bounds\n 2 x <= 1", "m.lp:5: expected <=, >= or =, not 'x'"},
        {"bounds\n x <= -inf", "m.lp:5: 'x' has an upper bound of -infinity"},
        {"max\n x", "m.lp:4: 'max' starts a second objective"},
        {"end\n r: x >= 1", "m.lp:5: expected nothing after End, not 'r:'"}};
    for (const auto &c : cases) EXPECT_CONTAINS(rows(c[0]), c[1]);
    EXPECT_CONTAINS(objective("x + 1e20"), "m.lp:2: the objective's constant is infinite");
    EXPECT_CONTAINS(objective("x >= 1"), "m.lp:2: expected 'Subject To'");
    EXPECT_CONTAINS(read("\nDear reader\n" + plain), "m.lp:2: expected Minimize or Maximize");
    EXPECT_EQ(read("\\ nothing\nEnd\n"), "m.lp: the file holds no model");
}

TEST_F(LpFormat, EveryCutIsRefusedOrWarnedOf)
{
    for (size_t length = 0; length < plain.size() - 1; length++) {
        const bool is_refused = read(plain.substr(0, length)).substr(0, 5) == "m.lp:";
        EXPECT_TRUE(is_refused || contains(log.warnings, "may be truncated")) << length;
    }
    EXPECT_CONTAINS(read("min\n x\nst\n r: x >=\n\n"), "m.lp:4: the file is truncated");
}

} // namespace
