// From a file's bytes to its text: compression, pipes, encodings and limits.
#include "support/reading.hpp"

#include <clocale>

extern "C" {
#include "io/limits.h"
}

namespace
{

const char *const suffixes[] = {".gz", ".bz2", ".xz", ".zst"};

std::string as_utf16(const std::u16string &text, bool big_endian)
{
    std::string bytes;
    for (const char16_t unit : text)
        for (const int shift : {big_endian ? 8 : 0, big_endian ? 0 : 8})
            bytes += static_cast<char>(unit >> shift);
    return bytes;
}

class Source : public Reading
{
protected:
    Source() : Reading("m") {}

    // Only the second reading, by fixed columns, takes it.
    const std::string fixed = "ROWS\n N  obj\nCOLUMNS\n    x one     obj       1.5\nENDATA\n";
    const std::string meaning = "min 1.5 x one[0,inf]";
};

TEST_F(Source, CompressionIsKnownByContent)
{
    for (const char *suffix : suffixes) {
        const std::string whole = packed(fixed, suffix);
        const std::string halves =
            packed(fixed.substr(0, 20), suffix) + packed(fixed.substr(20), suffix);
        EXPECT_NE(whole, fixed);
        for (const std::string &bytes : {whole, halves, whole + std::string(512, '\0')}) {
            EXPECT_EQ(read(bytes), meaning) << suffix;
            EXPECT_EQ(log.warnings, "");
            EXPECT_EQ(read_piped(bytes, 1), meaning) << suffix;
        }
        EXPECT_EQ(read(whole + "junk"), meaning);
        EXPECT_CONTAINS(log.warnings, "m: the bytes that follow the");
    }
}

TEST_F(Source, DamagedCompressionIsRefusedOrHarmless)
{
    const std::string model = "min\n 1.5 x\nend\n";
    for (const char *suffix : suffixes) {
        const std::string whole = packed(model, suffix);
        for (size_t at = 0; at < whole.size(); at++) {
            EXPECT_EQ(read(whole.substr(0, at)).substr(0, 2), "m:") << suffix << at;
            std::string flipped = whole;
            flipped[at] ^= 4;
            const std::string result = read(flipped);
            EXPECT_TRUE(result == "min 1.5 x[0,inf]" || result.substr(0, 2) == "m:") << result;
        }
        EXPECT_CONTAINS(read(whole.substr(0, whole.size() - 1)), "data is truncated");
        EXPECT_CONTAINS(read(packed(whole, ".gz")), "m: the file is compressed twice");
    }
    EXPECT_CONTAINS(read("PK\3\4"), "m: the file is a zip archive");
    EXPECT_CONTAINS(read(std::string(257, '\0') + "ustar"), "m: the file is a tar archive");
}

TEST_F(Source, Utf16)
{
    const std::u16string text = u"min\r\n 2 caf\u00E9\U0001F35E\r\nend\r\n";
    for (const bool big_endian : {false, true}) {
        for (const std::u16string &marked : {text, u"\uFEFF" + text})
            EXPECT_EQ(read(as_utf16(marked, big_endian)),
                      "min 2 caf\xC3\xA9\xF0\x9F\x8D\x9E[0,inf]");
        EXPECT_EQ(read(as_utf16(text.substr(0, 13) + u"\n", big_endian)),
                  "m:2: the UTF-16 text holds half a character");
        EXPECT_CONTAINS(read(as_utf16(text, big_endian) + "x"), "half a character");
    }
    EXPECT_CONTAINS(read(std::string("\xFF\xFE\0\0m\0\0\0", 8)), "m: the file is UTF-32");
}

// Each shift puts another part of the line on the edge of the reader's window.
TEST_F(Source, NothingIsLostBetweenWindows)
{
    const int lines = 40000;
    std::u16string body;
    for (int k = 0; k < lines; k++) body += u"+1.0 \U0001F35E\\c\r\n";
    for (size_t shift = 0; shift < 11; shift++) {
        const std::string bytes = as_utf16(u"min " + std::u16string(shift, ' ') + body, false);
        EXPECT_EQ(read(bytes), "min 40000 \xF0\x9F\x8D\x9E[0,inf]");
        EXPECT_CONTAINS(log.warnings, "m:40000: there is no End");
    }
    std::string comments;
    for (int k = 0; k < lines; k++) comments += "* a comment\r\n";
    EXPECT_EQ(read_piped(comments + fixed, 4000), meaning);
    EXPECT_CONTAINS(read(comments + "ROWS\r\n" + '\0'), "m:40002: a zero byte");
}

TEST_F(Source, WithinTheLimits)
{
    const std::string name(KT_LONGEST_NAME, 'x');
    EXPECT_EQ(read("min " + name), "min 1 " + name + "[0,inf]");
    EXPECT_EQ(read("ROWS\n N o\nCOLUMNS\n " + name + " o 1\nENDATA"), "min 1 " + name + "[0,inf]");
    EXPECT_EQ(read("*" + std::string(KT_LONGEST_LINE - 1, '-') + "\n" + fixed), meaning);
    EXPECT_EQ(read(std::string(300000, ' ') + "min x"), "min 1 x[0,inf]");
    std::string one_line = "min ";
    for (int k = 0; k < KT_LONGEST_LINE; k++) one_line += "+x";
    EXPECT_EQ(read(one_line), "min 1.04858e+06 x[0,inf]");
}

TEST_F(Source, BeyondTheLimits)
{
    const std::string name(KT_LONGEST_NAME + 1, 'x');
    EXPECT_CONTAINS(read("min\n" + name), "m:2: a name is longer than the limit of 65536 bytes");
    EXPECT_CONTAINS(read("ROWS\n L " + name), "m:2: a name is longer than the limit");
    EXPECT_CONTAINS(read("min\n" + std::string(1 << 20, '1')), "m:2: a number is longer than");
    EXPECT_CONTAINS(read("ROWS\n*" + std::string(KT_LONGEST_LINE, '-')), "m:2: the line is longer");

    const std::string comment = "\\" + std::string(1 << 20, ' ') + "\n";
    const std::string stream = packed("+ x" + comment, ".zst");
    std::string comments;
    std::string streams = packed("min ", ".zst");
    for (int k = 0; k < 70; k++) comments += comment;
    for (int k = 0; k < 100; k++) streams += stream;
    EXPECT_CONTAINS(read(comments), "comments run on beyond the limit of 64 MiB");
    EXPECT_CONTAINS(read(streams), "the zstd data unpacks beyond the limit of 1000 times its size");
    EXPECT_CONTAINS(read(std::string("\x28\xB5\x2F\xFD\0\xA0\0\0\0\0", 10)),
                    "needs a window beyond the limit of 256 MiB");
}

TEST_F(Source, ADecimalCommaLocaleChangesNothing)
{
    setenv("LOCPATH", KT_LOCALES, 1);
    if (!std::setlocale(LC_ALL, "de_DE.UTF-8")) GTEST_SKIP() << "needs the locale de_DE.UTF-8";
    const std::string result = read("min\n 0.12345678901234568 x + 1.5e-30 y\nend\n");
    const kt_error error = kt_write_model(solver, folder.path("m.lp").c_str(), KT_FORMAT_AUTO);
    (void)std::setlocale(LC_ALL, "C");
    EXPECT_EQ(result, "min 0.123457 x[0,inf] 1.5e-30 y[0,inf]");
    EXPECT_EQ(error, KT_OK);
    EXPECT_CONTAINS(read_file(folder.path("m.lp")), "0.12345678901234568 x + 1.5e-30 y");
}

} // namespace
