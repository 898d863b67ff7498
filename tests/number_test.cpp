// Numbers as text.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

namespace
{

double parse(const std::string &word)
{
    double value = 0;
    return kt_parse_number(kt_text_of(word.c_str()), &value) ? value : NAN;
}

TEST(Number, Spellings)
{
    const std::pair<const char *, double> words[] = {{"0", 0},
                                                     {"-.5", -0.5},
                                                     {"+7.", 7},
                                                     {"0012.50", 12.5},
                                                     {"1d2", 100},
                                                     {"2.5D-1", 0.25},
                                                     {"1E+300", 1e300},
                                                     {"5e-324", 5e-324},
                                                     {"1e-999", 0},
                                                     {"1e999", inf},
                                                     {"-Inf", -inf},
                                                     {"INFINITY", inf},
                                                     {"0e99999999999999999999999", 0},
                                                     {"1e-99999999999999999999999", 0}};
    for (const auto &[word, value] : words) EXPECT_EQ(parse(word), value) << word;
    for (const char *word : {"", ".", "-", "e5", "1e", "1e+", "--1", "1.2.3", "1,5", "0x10", "nan",
                             "infin", "1f", " 1"})
        EXPECT_TRUE(std::isnan(parse(word))) << word;
}

TEST(Number, TheLastOfAThousandDigitsBreaksATie)
{
    const std::string halfway = "9007199254740993." + std::string(1000, '0');
    EXPECT_EQ(parse(halfway), 9007199254740992.0);
    EXPECT_EQ(parse(halfway + "1"), 9007199254740994.0);
}

// An odd integer of 54 bits lies halfway between two doubles, and so does its half or its eighth.
TEST(Number, UpToTwentyDigitsRoundAsTheCLibraryDoesAtTiesToo)
{
    Random random(1);
    for (int round = 0; round < 20000; round++) {
        const uint64_t bits = uint64_t(random.below(1 << 30)) << 30 | random.below(1 << 30);
        const uint64_t tie = bits >> 7 | uint64_t(1) << 53 | 1;
        const std::pair<uint64_t, int> numbers[] = {
            {tie, 0}, {5 * tie, -1}, {125 * tie, -3}, {bits << 4 >> round % 20, round % 61 - 30}};
        for (const auto &[digits, exponent] : numbers)
            for (const uint64_t near : {digits - 1, digits, digits + 1}) {
                const std::string word = (round % 2 ? "000" : "") + std::to_string(near) + "e" +
                                         std::to_string(exponent);
                ASSERT_EQ(parse(word), std::strtod(word.c_str(), nullptr)) << word;
            }
    }
}

TEST(Number, IsWrittenWithNoMoreDigitsThanItNeeds)
{
    const std::pair<double, const char *> numbers[] = {{-0.0, "0"},
                                                       {-12, "-12"},
                                                       {0.1, "0.1"},
                                                       {1e30, "1e+30"},
                                                       {0.1 + 0.2, "0.30000000000000004"}};
    char text[KT_NUMBER_SIZE];
    for (const auto &[value, word] : numbers) EXPECT_STREQ(kt_format_number(value, text), word);
}

TEST(Number, RoundsAsTheCLibraryDoesAndSurvivesWriting)
{
    Random random(1);
    for (int round = 0; round < 20000; round++) {
        const double value = random.uniform(-1, 1) * random.decades(round % 2 ? 300 : 20);
        char text[KT_NUMBER_SIZE];
        ASSERT_EQ(parse(kt_format_number(value, text)), value) << text;
        ASSERT_GT(std::snprintf(text, sizeof text, "%.*g", 1 + round % 17, value), 0);
        ASSERT_EQ(parse(text), std::strtod(text, nullptr)) << text;
    }
}

TEST(Number, IsWrittenAsTheFirstOfThreePrecisionsThatReadsBack)
{
    Vector values;
    for (int power = -40; power < 55; power++)
        for (const double value : {std::ldexp(1, power), std::pow(10, power / 3)})
            values.insert(values.end(),
                          {std::nextafter(value, 0), value, std::nextafter(value, inf)});
    Random random(1);
    for (int round = 0; round < 20000; round++) {
        values.push_back(random.uniform(-1, 1) * random.decades(16));
        values.push_back(std::ldexp(1 + random.below(1 << 30), random.below(70) - 45));
        values.push_back((1 + random.below(100000)) / std::pow(10, random.below(15)));
    }
    for (const double value : values) {
        char expected[KT_NUMBER_SIZE] = "";
        for (int digits = 15; std::strtod(expected, nullptr) != value; digits++)
            ASSERT_GT(std::snprintf(expected, sizeof expected, "%.*g", digits, value), 0);
        char text[KT_NUMBER_SIZE];
        ASSERT_STREQ(kt_format_number(value, text), expected);
    }
}

} // namespace
