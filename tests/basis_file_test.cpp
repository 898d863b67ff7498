// Basis files, in the MPS format and in HiGHS's.
#include "support/reading.hpp"

extern "C" {
#include "formats/basis_file.h"
}

namespace
{

const char SIDES_MODEL[] = "min\n - a + b + c - d - u + 0 f + l - m\nst\n le: a <= 4\n ge: b >= 2\n"
                           " low: 1 <= c <= 6\n high: 1 <= d <= 6\n loose: u + l <= 99\n"
                           "bounds\n u <= 7\n f free\n -inf <= m <= 3\nend\n";

// A digit for each status, by column and then by row.
const char SIDES_BASIS[] = "1111230220021";

const char SIDES_BAS[] =
    "NAME\n XU a         le\n XL b         ge\n XL c         low\n"
    " XU d         high\n UL u         _dummy_\n UL m         _dummy_\nENDATA\n";

const char SIDES_HIGHS[] = "HiGHS_basis_file v2\nValid\n# Columns 8\na 1\nb 1\nc 1\nd 1\nu 2\nf 3\n"
                           "l 0\nm 2\n# Rows 5\nle 2\nge 0\nlow 0\nhigh 2\nloose 1\n";

class BasisFile : public testing::Test
{
protected:
    void SetUp() override
    {
        ASSERT_EQ(kt_read(solver, folder.write("sides.lp", SIDES_MODEL).c_str()), KT_OK);
    }

    kt_solver &handle() const { return *static_cast<kt_solver *>(solver); }

    std::string start() const
    {
        std::string digits;
        for (kt_index k = 0; k < kt_columns(solver) + kt_rows(solver); k++)
            digits += static_cast<char>('0' + handle().start.basis[k]);
        return digits;
    }

    // The basis, or the message from the line's number on.
    std::string read(const std::string &text) const
    {
        const std::string path = folder.write("in", text);
        const kt_error error = kt_read_basis(solver, path.c_str());
        if (error == KT_OK) return start();
        EXPECT_EQ(error, KT_ERROR_MODEL);
        return replaced(solver.message(), path + ":", "");
    }

    std::string write(const std::string &name, const std::string &digits) const
    {
        std::vector<uint8_t> basis;
        for (const char digit : digits) basis.push_back(digit - '0');
        const std::string path = folder.path(name);
        EXPECT_EQ(kt_write_basis_file(path.c_str(), kt_kind_of_path(path.c_str(), KT_FORMAT_AUTO),
                                      &handle().model, basis.data(), &handle().context),
                  KT_OK);
        return read_file(path);
    }

    // Loads three columns and two rows.
    void load(std::vector<const char *> columns, std::vector<const char *> rows, double cost = 1)
    {
        const Lp lp = Lp().column(cost, 0, 1)
                          .column(1, 0, 1)
                          .column(1, 0, 1)
                          .row(0, {1}, 1)
                          .row(0, {0, 1}, 1);
        Arrays arrays(lp);
        arrays.lp.column_names = columns.empty() ? nullptr : columns.data();
        arrays.lp.row_names = rows.empty() ? nullptr : rows.data();
        ASSERT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    }

    Folder folder;
    Solver solver;
};

TEST_F(BasisFile, BothFormatsAreWrittenAndReadBack)
{
    EXPECT_EQ(write("a.bas", SIDES_BASIS), SIDES_BAS);
    EXPECT_EQ(write("a.basis", SIDES_BASIS), SIDES_HIGHS);
    for (const char *name : {"a.bas", "a.basis", "a.bas.gz", "a.BASIS.zst", "a.bas.xz"})
        EXPECT_EQ(read(write(name, SIDES_BASIS)), SIDES_BASIS) << name;
    EXPECT_TRUE(handle().start.basis_is_given);
    EXPECT_EQ(write("a.bas.gz", SIDES_BASIS).substr(0, 2), "\x1f\x8b");
}

TEST_F(BasisFile, OtherWritersOfMpsAreUnderstood)
{
    EXPECT_EQ(read("NAME          a       VALUES\n XU a              le     4.\n XL b   ge   2.\n"
                   " XL c low 1.\n XU d high 6.\n UL u      _dummy_     7.\n"
                   " BS f      _dummy_     0.0\nENDATA\n"),
              SIDES_BASIS);
    EXPECT_EQ(read("* A row with one bound has XL.\r\nname x\r\n xl a high\r\n XL b le\r\n"
                   "XL\tc\tge\r\n XU d low\r\n LL l\r\n UL u\r\nendata"),
              "1111230220201");
    EXPECT_EQ(read("NAME\nENDATA\n"), "0000030211111");
}

TEST_F(BasisFile, OtherFilesOfHighsAreUnderstood)
{
    EXPECT_EQ(read("HiGHS v1\nValid\n# Columns 8\n1 1 1 1 2 4 4 4 \n# Rows 5\n2 0 0 2 1 \n"),
              SIDES_BASIS);
    EXPECT_EQ(read(replaced(SIDES_HIGHS, "le 2\nge 0\n", "ge 0\nHiGHS_R0 2\n")), SIDES_BASIS);
    EXPECT_EQ(read(std::string("Model status\nOptimal\n\n# Basis\n") + SIDES_HIGHS), SIDES_BASIS);
}

TEST_F(BasisFile, ABadMpsFileIsRefusedAndTheStartStays)
{
    ASSERT_EQ(read(SIDES_BAS), SIDES_BASIS);
    const auto with = [&](const char *record) {
        return read("NAME\n UL l\n" + std::string(record));
    };
    EXPECT_EQ(with(" XU z le\nENDATA\n"), "3: the model has no column 'z'");
    EXPECT_EQ(with(" XU a obj\nENDATA\n"), "3: the model has no row 'obj'");
    EXPECT_EQ(with(" XU l le\nENDATA\n"), "3: a second status for the column 'l'");
    EXPECT_EQ(with(" XU a le\n XL b le\nENDATA\n"), "4: a second status for the row 'le'");
    EXPECT_EQ(with(" XU a\nENDATA\n"), "3: XU needs a column and a row");
    EXPECT_EQ(with(" LL\nENDATA\n"), "3: LL needs a column");
    EXPECT_EQ(with("ROWS\n"), "3: expected XL, XU, LL, UL or ENDATA in a basis, not 'ROWS'");
    EXPECT_CONTAINS(with(""), "the file is truncated: it has no ENDATA");
    EXPECT_EQ(with("ENDATA\n UL u\n"), "4: text follows ENDATA");
    EXPECT_EQ(read("\n"), " the file holds no basis");
    EXPECT_EQ(kt_read_basis(solver, folder.path("missing.bas").c_str()), KT_ERROR_FILE);
    EXPECT_EQ(start(), SIDES_BASIS);
}

TEST_F(BasisFile, ABadHighsFileIsRefusedAndTheStartStays)
{
    ASSERT_EQ(read("ENDATA\n"), "0000030211111");
    const auto with = [&](const char *from, const char *to) {
        return read(replaced(SIDES_HIGHS, from, to));
    };
    EXPECT_EQ(with("v2", "v3"), "1: expected the version v1 or v2, not 'v3'");
    EXPECT_EQ(with("Valid", "None"), " the file holds no basis");
    EXPECT_EQ(with("Valid", "Void"), "2: expected Valid or None, not 'Void'");
    EXPECT_EQ(with("Columns 8", "Columns 9"), "3: the basis has 9 columns, and the model has 8");
    EXPECT_EQ(with("# Rows 5", "z 1"), "12: expected '# Rows 5', not 'z 1'");
    EXPECT_EQ(with("b 1", "z 1"), "5: the model has no column 'z'");
    EXPECT_EQ(with("b 1", "a 1"), "5: a second status for the column 'a'");
    EXPECT_EQ(with("b 1", "b 5"), "5: expected a status from 0 to 4, not '5'");
    EXPECT_EQ(with("b 1", "b"), "5: expected a name and a status, not 'b'");
    EXPECT_CONTAINS(with("loose 1\n", ""), "the file is truncated");
    EXPECT_EQ(with("loose 1\n", "loose 1\nmore 1\n"), "18: text follows the last row");
    EXPECT_EQ(read("HiGHS v1\nValid\n# Columns 8\n1 1 1 1 2 3 0 2 1\n"), "4: more than 8 statuses");
    EXPECT_EQ(start(), "0000030211111");
}

TEST_F(BasisFile, AModelWithoutNamesTakesThoseThatSolversMakeUp)
{
    load({}, {});
    EXPECT_EQ(write("a.bas", "21012"), "NAME\n UL C0        _dummy_\n XU C1        R1\nENDATA\n");
    EXPECT_EQ(read(write("a.basis", "21012")), "21012");
    EXPECT_EQ(read("NAME\n XL C0000002  R0000000\n UL c1\nENDATA\n"), "02101");
    EXPECT_EQ(read("NAME\n UL C3\nENDATA\n"), "2: the model has no column 'C3'");
}

TEST_F(BasisFile, NamesWithSpacesAreThoseOfOurMpsFile)
{
    const auto mps = [&] {
        EXPECT_EQ(kt_write_model(solver, folder.path("a.mps").c_str(), KT_FORMAT_AUTO), KT_OK);
        return read_file(folder.path("a.mps"));
    };
    load({"a r", "a", "a_r"}, {"r", "r 2"});
    const std::string fixed = write("a.bas", "21012");
    EXPECT_EQ(fixed, "NAME\n UL a r       _dummy_\n XU a         r 2\nENDATA\n");
    EXPECT_CONTAINS(mps(), " a r ");

    load({"a r", "a", "a_r"}, {"r", "r 2"}, 1.0 / 3); // too long a number for the fixed columns
    const std::string free = write("a.bas", "21012");
    EXPECT_EQ(free, "NAME\n UL a_r_1     _dummy_\n XU a         r_2\nENDATA\n");
    EXPECT_CONTAINS(mps(), " a_r_1 ");

    for (const double cost : {1.0, 1.0 / 3}) {
        load({"a r", "a", "a_r"}, {"r", "r 2"}, cost);
        for (const std::string &text : {fixed, free, write("a.basis", "21012")})
            EXPECT_EQ(read(text), "21012") << text;
        EXPECT_EQ(read("NAME\n XL a r\nENDATA\n"), "01001");
    }
}

TEST_F(BasisFile, AnyNamesSurvive)
{
    load({"", "ENDATA", " a very\nlong name"}, {"* 1", "# Rows"});
    for (const char *name : {"a.bas", "a.basis"})
        for (const char *basis : {"11220", "02110", "22211"})
            EXPECT_EQ(read(write(name, basis)), basis) << name;
}

} // namespace
