// The MPS reader, rule by rule, as docs/formats.md states them.
#include "support/generate.hpp"
#include "support/reading.hpp"

namespace
{

class Mps : public Reading
{
protected:
    Mps() : Reading("m.mps") {}

    // The sections given start at line 6.
    std::string read_with(const std::string &sections, const char *type = "L")
    {
        return read(std::string("ROWS\n N obj\n ") + type + " r\nCOLUMNS\n x obj 1 r 2\n" +
                    sections + "ENDATA\n");
    }

    const std::string plain = "NAME demo\nROWS\n N obj\n G r\nCOLUMNS\n x obj 1 r 2\n y r -3\n"
                              "RHS\n set r 4\nBOUNDS\n UP set y 5\nENDATA\n";
    const std::string meaning = "min 1 x[0,inf] 0 y[0,5]; r: 4 <= 2 x -3 y <= inf";
};

TEST_F(Mps, HoweverItWasSaved)
{
    const std::string variants[] = {
        plain,
        replaced(plain, "\n", "\r\n"),
        replaced(plain, "\n", "\r"),
        replaced(plain, " ", "\t"),
        replaced(plain, "\n", "  \n\n* a comment\n"),
        replaced(replaced(plain, "ROWS", "rows"), " UP", " up"),
        replaced(plain, " set", ""),
        replaced(plain, "NAME demo\n", ""),
        replaced(plain, "r -3", "r -0.3D+1 $ a comment of many words"),
        "\xEF\xBB\xBF" + plain.substr(0, plain.size() - 1),
        replaced(plain, "ENDATA", "RANGES\nQUADOBJ\nENDATA\nnotes follow"),
    };
    for (const std::string &text : variants) {
        EXPECT_EQ(read(text), meaning) << text;
        EXPECT_EQ(log.warnings, "");
    }
    EXPECT_EQ(read_path(folder.write_gzip("no-suffix", plain)), meaning);
}

TEST_F(Mps, FixedColumnsAllowSpacesInNames)
{
    const std::string text =
        "ROWS\n N  obj\n L  my row\nCOLUMNS\n"
        "    x one     obj                1.5   my row              2.\n"
        "    x two     my row               3   $ a comment that runs on and on and on\n"
        "RHS\n              my row               4\n"
        "BOUNDS\n UP           x two                5\nENDATA\n";
    EXPECT_EQ(read(text),
              "min 1.5 x one[0,inf] 0 x two[0,5]; my row: -inf <= 2 x one 3 x two <= 4");
    // Padded by bytes, or by characters.
    for (const std::string row :
         {"m\xFF r\xF6w", "m\xC3\xBF \xC3\xB6", "m\xC3\xBF \xC3\xB6\xC3\xB6\xC3\xB6"})
        EXPECT_EQ(read(replaced(text, "my row", row)), replaced(read(text), "my row", row));
    EXPECT_CONTAINS(read(replaced(text, "  4\n", "  456\n")), "m.mps:8: text lies outside");
}

TEST_F(Mps, NamesMayLookLikeKeywordsOrComments)
{
    EXPECT_EQ(read("ROWS\n N RHS\n E $r\nCOLUMNS\n ENDATA RHS 1 $r 2\nRHS\n $r $r 3\nENDATA"),
              "min 1 ENDATA[0,inf]; $r: 3 <= 2 ENDATA <= 3");
}

TEST_F(Mps, TheObjective)
{
    const std::string body = "ROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nRHS\n s a 5 b 7\nENDATA\n";
    EXPECT_EQ(read(body), "min 1 x[0,inf] + -5");
    EXPECT_EQ(read("OBJNAME\n b\n" + body), "min 2 x[0,inf] + -7");
    for (const char *sense : {"OBJSENSE MAX\n", "OBJSENSE\n  maximize\n", "OBJSENSE\nMAX\n"})
        EXPECT_EQ(read(sense + body), "max 1 x[0,inf] + -5");
    EXPECT_EQ(read("*SENSE:Maximize\n" + body), "min 1 x[0,inf] + -5");
    EXPECT_CONTAINS(log.warnings, "m.mps:1: *SENSE is only a comment");
    EXPECT_EQ(read("ROWS\nCOLUMNS\nENDATA\n"), "min");
}

TEST_F(Mps, Ranges)
{
    const char *const cases[][3] = {
        {"L", "3", "7 <= 2 x <= 10"},   {"L", "-3", "7 <= 2 x <= 10"},
        {"G", "-3", "10 <= 2 x <= 13"}, {"E", "3", "10 <= 2 x <= 13"},
        {"E", "-3", "7 <= 2 x <= 10"},  {"E", "1e20", "10 <= 2 x <= inf"}};
    for (const auto &c : cases) {
        const std::string range = std::string("RANGES\n s r ") + c[1] + "\n";
        EXPECT_CONTAINS(read_with("RHS\n s r 10\n" + range, c[0]), c[2]);
        EXPECT_CONTAINS(read_with(range + "RHS\n s r 10\n", c[0]), c[2]);
    }
    EXPECT_CONTAINS(read_with("RHS\n s r 1e30\n"), "-inf <= 2 x <= inf");
}

TEST_F(Mps, Bounds)
{
    const char *const cases[][2] = {{" LO s x -2\n", "[-2,inf]"},
                                    {" FX s x 3\n", "[3,3]"},
                                    {" FR s x\n", "[-inf,inf]"},
                                    {" FR x 0\n", "[-inf,inf]"},
                                    {" UP s x 4\n MI s x\n", "[-inf,4]"},
                                    {" LO x 1\n PL x\n", "[1,inf]"},
                                    {" BV s x 1\n", "[0,1]"},
                                    {" LI s x 2\n UI s x 7\n", "[2,7]"},
                                    {" LO s x -Infinity\n UP s x 1e20\n", "[-inf,inf]"},
                                    {" UP s x 0\n", "[0,0]"},
                                    {" UP s x -1\n", "[-inf,-1]"},
                                    {" UP s x -1\n LO s x 0\n", "[0,-1]"}};
    for (const auto &c : cases)
        EXPECT_CONTAINS(read_with(std::string("BOUNDS\n") + c[0]), std::string(" x") + c[1]);
}

TEST_F(Mps, ABlankNameRepeatsTheOneAbove)
{
    const std::string rows = "ROWS\n N  obj\n L  a\n L  b\nCOLUMNS\n";
    const std::string sets = "RHS\n"
                             "    first     a         4\n"
                             "              b         5\n"
                             "    second    a         6\n"
                             "              b         7\n"
                             "RANGES\n"
                             "    first     a         1\n"
                             "              b         2\n"
                             "BOUNDS\n"
                             " UP first     0         8\n"
                             " MI           x         0\n"
                             "ENDATA\n";
    const std::string model = "min 1 x[-inf,inf] 0 0[0,8]; a: 3 <= 2 x <= 4; b: 3 <= 3 x 9 0 <= 5";
    EXPECT_EQ(read(rows +
                   "    x         obj       1\n"
                   "              a         2              b         3\n"
                   "    0         b         9\n" +
                   sets),
              model);
    EXPECT_EQ(read(rows + " x obj 1 a 2\n x b 3\n 0 b 9\n" + replaced(sets, "x         0", "x")),
              model);
    EXPECT_CONTAINS(read(rows + "              a         2\n" + sets), "m.mps:6: ");
}

TEST_F(Mps, MarkedColumnsAreBinaryUnlessBounded)
{
    EXPECT_CONTAINS(read_with(" m 'MARKER' 'INTORG'\n a r 1\n b r 1\n m 'MARKER' 'INTEND'\n c r 1\n"
                              "BOUNDS\n LI s b 2\n"),
                    "a[0,1] 0 b[2,inf] 0 c[0,inf]");
    EXPECT_EQ(log.warnings,
              "m.mps:6: integer columns are relaxed: a solve takes them as continuous\n");
}

TEST_F(Mps, DoubtfulLinesAreReadWithAWarning)
{
    const char *const cases[][3] = {
        {"RHS\n a r 1\n b r 2\n", "<= 1", "m.mps:8: a section has several sets"},
        {"RANGES\n s obj 1\n", "<= 0", "m.mps:7: a range on an N row"},
        {"BOUNDS\n UP s x 1\n UP s x 2\n", "x[0,2]", "m.mps:8: a bound is set twice"},
        {"BOUNDS\n UP s x -1\n", "x[-inf,-1]",
         "m.mps:7: a negative upper bound with no lower bound: the lower is -infinity ('x')"},
        {"BOUNDS\n UP s y 1\n", "x[0,inf] 0 y[0,1]", "m.mps:7: BOUNDS names a column"}};
    for (const auto &c : cases) {
        EXPECT_CONTAINS(read_with(c[0]), c[1]);
        EXPECT_CONTAINS(log.warnings, c[2]);
    }
}

TEST_F(Mps, FaultsNameFileLineAndCause)
{
    const char *const cases[][2] = {
        {" y r nan\n", "m.mps:6: 'nan' is not a number"},
        {" y r 1,5\n", "m.mps:6: '1,5' is not a number"},
        {" y obj 1e999\n", "m.mps:6: '1e999' is infinite"},
        {" y typo 1\n", "m.mps:6: row 'typo' is not declared"},
        {" y r\n", "m.mps:6: expected a name, then one or two pairs"},
        {" y r 1 obj 1 r 1\n", "m.mps:6: expected a name, then one or two pairs"},
        {" x r 1\n", "m.mps:6: column 'x' has a second entry in row 'r'"},
        {" x obj 1\n", "m.mps:6: column 'x' has a second entry in row 'obj'"},
        {" y r 1\n x obj 1\n", "m.mps:7: column 'x' resumes"},
        {"y r 1\n", "m.mps:6: 'y' is not an MPS section (data lines must be indented)"},
        {" m 'MARKER' 'SOSORG'\n", "m.mps:6: the marker 'SOSORG' is not supported"},
        {"RHS\n s r 1 r 2\n", "m.mps:7: row 'r' has a second right-hand side"},
        {"RHS\nRHS r 1\n", "m.mps:7: text follows RHS"},
        {"RHS\n s r -1e30\n", "m.mps:7: 'r' has an upper bound of -infinity"},
        {"RHS\n s r 1\n other typo 1\n", "m.mps:8: row 'typo' is not declared"},
        {"RANGES\n s r 1\n s r 2\n", "m.mps:8: row 'r' has a second range"},
        {"BOUNDS\n XX s x 1\n", "m.mps:7: 'XX' is not a bound type"},
        {"BOUNDS\n UP s x\n", "m.mps:7: the UP bound has no value"},
        {"BOUNDS\n SC s x 1\n", "m.mps:7: semi-continuous"},
        {"QUADOBJ\n x x 1\n", "m.mps:7: quadratic terms (QUADOBJ)"},
        {"SOS\n S1 set\n", "m.mps:7: special ordered sets"},
        {"ENDATA\nQMATRIX\n x x 1\n", "m.mps:7: a section, QMATRIX, follows ENDATA"},
        {"OBJSENSE\n", "m.mps:7: OBJSENSE has no value"},
        {"OBJSENSE MAX\nOBJSENSE MIN\n", "m.mps:7: OBJSENSE is given twice"},
        {"RHS\n s obj 1e30\n", "m.mps:7: the objective's constant is infinite"},
        {"OBJSENSE\n UP\n", "m.mps:7: OBJSENSE is MIN or MAX"},
        {"\x1b[2J\n", "m.mps:6: '?[2J' is not an MPS section"}};
    for (const auto &c : cases) EXPECT_CONTAINS(read_with(c[0]), c[1]);
    EXPECT_CONTAINS(read_with("", "Q"), "m.mps:3: 'Q' is not a row type");
    EXPECT_CONTAINS(read("ROWS\n N a\n L a\n"), "m.mps:3: row 'a' is declared twice");
    EXPECT_CONTAINS(read("OBJNAME z\n" + plain), "OBJNAME names 'z'");
    EXPECT_EQ(read(""), "m.mps: the file holds no model");
    EXPECT_CONTAINS(read(std::string("ROWS\n\0", 6)), "m.mps:2: a zero byte");
    EXPECT_CONTAINS(read("BZh91AY"), "bzip2");
    EXPECT_EQ(read_path(folder.path("absent")), "absent: cannot open: No such file or directory");
    EXPECT_CONTAINS(read_path(folder.path(".")), "Is a directory");
}

TEST_F(Mps, EveryCutIsRefused)
{
    const std::string gzip = read_file(folder.write_gzip("whole", plain));
    for (const std::string &whole : {plain.substr(0, plain.size() - 1), gzip})
        for (size_t length = 0; length < whole.size(); length++)
            EXPECT_EQ(read(whole.substr(0, length)).substr(0, 6), "m.mps:") << length;
}

TEST_F(Mps, DamageEndsInAModelOrAMessage)
{
    const std::string original = read_file(example("bakery.mps"));
    Random random(1);
    for (int round = 0; round < 2000; round++) {
        std::string text = original;
        for (int k = 0; k <= round % 4; k++)
            text[random.below(static_cast<int>(text.size()))] = " \n$*-.e0N\xff"[random.below(10)];
        const std::string start = read(text).substr(0, 3);
        ASSERT_TRUE(start == "min" || start == "max" || start == "m.m") << text;
    }
}

} // namespace
