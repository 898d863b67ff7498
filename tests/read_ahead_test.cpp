// Files of many blocks, which threads read ahead and scan.
#include "support/generate.hpp"
#include "support/reading.hpp"

#include <algorithm>

extern "C" {
#include "io/limits.h"
#include "io/words.h"
}

namespace
{

TEST(Words, AreThoseThatAreTakenOneByOne)
{
    const std::string alphabet = "ab\x01\xFF  \t\f\v\x1A\n";
    Random random(1);
    kt_words words{};
    for (int round = 0; round < 3000; round++) {
        std::string text(round % 200, 'x');
        for (char &c : text)
            if (random.below(1 + round % 7) == 0) c = alphabet[random.below(11 - round % 3 / 2)];
        kt_split_words(&words, {text.data(), text.size()});
        kt_index k = 0;
        for (size_t begin = 0; begin < text.size(); k++) {
            const size_t end = std::min(text.find('\n', begin), text.size());
            kt_text rest{text.data() + begin, end - begin};
            ASSERT_LT(k, words.lines);
            ASSERT_EQ(kt_line_at(&words, k).begin, rest.begin);
            ASSERT_EQ(kt_line_at(&words, k).length, rest.length);
            for (int n = 0; n < kt_word_count(&words, k); n++) {
                const kt_text word = kt_take_word(&rest);
                ASSERT_GT(word.length, 0U);
                ASSERT_EQ(kt_word_at(&words, k, n).begin, word.begin);
                ASSERT_EQ(kt_word_at(&words, k, n).length, word.length);
            }
            ASSERT_EQ(kt_take_word(&rest).length, 0U);
            begin = end + 1;
        }
        ASSERT_EQ(k, words.lines);
    }
    kt_pool_free(&words.pool);
}

TEST(Names, DifferInAnyOneByte)
{
    for (size_t length = 1; length < 20; length++) {
        const std::string name(length, 'a');
        EXPECT_TRUE(kt_text_equal(kt_text_of(name.c_str()), {std::string(name).data(), length}));
        for (size_t at = 0; at < length; at++) {
            std::string other = name;
            other[at] = 'b';
            EXPECT_FALSE(kt_text_equal(kt_text_of(name.c_str()), kt_text_of(other.c_str())));
        }
    }
}

class ReadAhead : public Reading
{
protected:
    static constexpr int size = 20000;

    // Column j costs j, and has j + 0.5 in row j and -1 in row j - 1, which comes second.
    ReadAhead() : Reading("m")
    {
        lines = {"ROWS", " N cost"};
        for (int i = 0; i < size; i++) add(" L r#", i);
        lines.emplace_back("COLUMNS");
        for (int j = 0; j < size; j++) {
            add(" c# cost # r# #.5", j);
            if (j) add(" c# r" + std::to_string(j - 1) + " -1", j);
        }
        lines.emplace_back("RHS");
        for (int i = 0; i < size; i++) add(i % 2 ? " b r# #" : " b r# # $ a comment", i);
        lines.emplace_back("BOUNDS");
        for (int j = 0; j < size; j++) add(" UP b c# #", j * 7 % size);
        lines.emplace_back("ENDATA");
    }

    void add(const std::string &pattern, int k)
    {
        lines.push_back(replaced(pattern, "#", std::to_string(k)));
    }

    // Returns how a message about the new line begins.
    std::string insert(const std::string &line, const std::string &before)
    {
        const auto place = lines.insert(std::find(lines.begin(), lines.end(), before), line);
        return "m:" + std::to_string(place - lines.begin() + 1) + ": ";
    }

    std::string text() const
    {
        std::string joined;
        for (const std::string &line : lines) joined += line + "\n";
        return joined;
    }

    // The message, or else the warnings. They must not depend on the threads.
    std::string outcome(const std::string &bytes)
    {
        const std::string path = folder.write(file_name, bytes);
        std::vector<std::string> seen;
        for (const char *threads : {"1", "2", "4"}) {
            log.warnings.clear();
            const kt_error error = kt_read(solver.set("threads", threads), path.c_str());
            if (error == KT_OK) expect_model();
            seen.push_back(error == KT_OK ? log.warnings : solver.message());
            EXPECT_EQ(seen.back(), seen[0]) << threads;
        }
        return replaced(seen[0], folder.path(""), "");
    }

    void expect_model()
    {
        const kt_model &m = model_of(solver);
        ASSERT_GE(m.columns, size);
        for (int j = 0; j < size; j++) {
            const kt_sparse &a = m.matrix;
            const kt_count last = a.start[j + 1] - 1;
            ASSERT_EQ(kt_sparse_length(&a, j), j ? 2 : 1);
            ASSERT_TRUE(a.index[last] == j && a.value[last] == j + 0.5) << j;
            ASSERT_TRUE(!j || (a.index[last - 1] == j - 1 && a.value[last - 1] == -1)) << j;
            ASSERT_TRUE(m.cost[j] == j && m.row.upper[j] == j && m.column.upper[j] == j) << j;
            ASSERT_EQ(kt_find_column(solver, ("c" + std::to_string(j)).c_str()), j);
        }
    }

    std::vector<std::string> lines;
    const std::string late_row = " L r19000";
    const std::string late_entry = " c19000 cost 19000 r19000 19000.5";
};

TEST_F(ReadAhead, TheModelIsTheSameHoweverItsBytesCome)
{
    EXPECT_EQ(outcome(text()), "");
    EXPECT_EQ(outcome(replaced(text(), "\n", " \r\n\r\n")), "");
    EXPECT_EQ(outcome(packed(text(), ".zst")), "");
    EXPECT_EQ(outcome(text().substr(0, text().size() - 1)), "");
    insert("*" + std::string(KT_LONGEST_LINE - 1, '-'), late_entry);
    EXPECT_EQ(outcome(text()), "");
}

TEST_F(ReadAhead, AFaultLateInTheFileNamesItsLine)
{
    const std::vector<std::string> sound = lines;
    const std::tuple<std::string, std::string, const char *> faults[] = {
        {" G r5", late_row, "row 'r5' is declared twice"},
        {" N r5", late_row, "row 'r5' is declared twice"},
        {" X r5", late_row, "row 'r5' is declared twice"},
        {" L cost", late_row, "row 'cost' is declared twice"},
        {" c5 r9 1", late_entry, "column 'c5' resumes after another column"},
        {" c5 r9 x", late_entry, "column 'c5' resumes after another column"},
        {" c18999 r18999 1", late_entry, "column 'c18999' has a second entry in row 'r18999'"},
        {" c18999 r18998 0", late_entry, "column 'c18999' has a second entry in row 'r18998'"},
        {" c18999 r5 1 none 1", late_entry, "row 'none' is not declared in ROWS"},
        {" c18999 r5 1 r6 1x", late_entry, "'1x' is not a number"},
        {" c18999 r5 1e999", late_entry, "'1e999' is infinite"},
        {" b r5 1", "BOUNDS", "row 'r5' has a second right-hand side"},
        {std::string(" c\0", 3), late_entry, "a zero byte"},
        {std::string(KT_LONGEST_LINE + 1, ' '), late_entry, "the line is longer than the limit"}};
    for (const auto &[line, before, cause] : faults) {
        lines = sound;
        const std::string where = insert(line, before);
        EXPECT_CONTAINS(outcome(text()), where + cause);
    }
}

// The threads may meet the second fault first.
TEST_F(ReadAhead, OfTwoFaultsTheEarlierIsNamed)
{
    const std::vector<std::string> sound = lines;
    for (const std::string first : {" c5 r9 1", " c14999 r9 x"}) {
        for (const std::string &second : {std::string(" c6 r9 1"), std::string(1, '\0')}) {
            lines = sound;
            const std::string where = insert(first, " c15000 cost 15000 r15000 15000.5");
            insert(second, late_entry);
            EXPECT_CONTAINS(outcome(text()), where);
        }
    }
}

TEST_F(ReadAhead, APipeIsReadAgainToNameARepeat)
{
    const std::string where = insert(" c5 r9 1", late_entry);
    solver.set("threads", "3");
    EXPECT_CONTAINS(read_piped(text(), 5000), where.substr(1) + "column 'c5' resumes");
}

TEST_F(ReadAhead, TheEndOfTheFileIsStillChecked)
{
    const std::string bytes = packed(text(), ".gz");
    EXPECT_CONTAINS(outcome(bytes.substr(0, bytes.size() - 1)), "the gzip data is truncated");
    EXPECT_CONTAINS(outcome(bytes + "junk"), "the bytes that follow the gzip data are ignored");
    EXPECT_CONTAINS(outcome(text() + std::string(200000, '\n') + "QUADOBJ\n"),
                    "m:" + std::to_string(lines.size() + 200001) + ": a section, QUADOBJ, follows");
}

TEST_F(ReadAhead, CommentsMayNotRunOnForEver)
{
    const std::string comment = "*" + std::string(1 << 19, ' ') + "\n";
    std::string bytes = "ROWS\n";
    for (int k = 0; k < 132; k++) bytes += comment;
    EXPECT_CONTAINS(outcome(bytes), "comments run on beyond the limit of 64 MiB");
}

// The table of row names grows and moves after the scans have begun to use it.
TEST_F(ReadAhead, RowsMayFollowColumns)
{
    std::string more = "ROWS";
    for (int i = 0; i < size; i++) more += "\n G s" + std::to_string(i);
    insert(more + "\nCOLUMNS\n last s19999 3", "RHS");
    EXPECT_EQ(outcome(text()), "");
    const kt_sparse &a = model_of(solver).matrix;
    EXPECT_EQ(a.index[a.start[size]], 2 * size - 1);
}

TEST_F(ReadAhead, AWarningLateInTheFileNamesItsLine)
{
    const std::string where = insert(" UP b extra 1", "ENDATA");
    EXPECT_CONTAINS(outcome(text()), where + "BOUNDS names a column that COLUMNS does not");
}

} // namespace
