#include "support/reading.hpp"

extern "C" {
#include "io/output.h"
}

#include <sstream>
#include <thread>
#include <unistd.h>

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
    for (size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

std::string describe(const kt_model &m, int digits)
{
    std::ostringstream out;
    out.precision(digits);
    char buffer[KT_LABEL_SIZE];
    out << (m.sense < 0 ? "max" : "min");
    for (kt_index j = 0; j < m.columns; j++)
        out << ' ' << m.cost[j] + 0.0 << ' ' << kt_column_label(&m, j, buffer) << '['
            << m.column.lower[j] + 0.0 << ',' << m.column.upper[j] + 0.0 << ']';
    if (m.offset != 0) out << " + " << m.offset;
    for (kt_index i = 0; i < m.rows; i++) {
        out << "; " << kt_row_label(&m, i, buffer) << ": " << m.row.lower[i] + 0.0 << " <=";
        for (kt_index j = 0; j < m.columns; j++)
            for (kt_count p = m.matrix.start[j]; p < m.matrix.start[j + 1]; p++)
                if (m.matrix.index[p] == i)
                    out << ' ' << m.matrix.value[p] << ' ' << kt_column_label(&m, j, buffer);
        out << " <= " << m.row.upper[i] + 0.0;
    }
    return out.str();
}

std::string packed(const std::string &text, const std::string &suffix)
{
    const Folder folder;
    const std::string path = folder.path("packed" + suffix);
    kt_text name = kt_text_of(path.c_str());
    const kt_text content{text.data(), text.size()};
    const auto put = [](kt_sink *sink, const void *bytes) {
        kt_put_text(sink, *static_cast<const kt_text *>(bytes));
    };
    kt_context context{};
    EXPECT_EQ(kt_write_file(path.c_str(), kt_codec_of_path(&name), put, &content, &context), KT_OK);
    return read_file(path);
}

std::string Reading::read_path(const std::string &path)
{
    log.warnings.clear();
    const kt_error error = kt_read(solver, path.c_str());
    log.warnings = replaced(log.warnings, folder.path(""), "");
    return error == KT_OK ? describe(model_of(solver))
                          : replaced(solver.message(), folder.path(""), "");
}

std::string Reading::read_piped(const std::string &text, size_t step)
{
    int channel[2];
    EXPECT_EQ(pipe(channel), 0);
    std::thread feeder([&] {
        for (size_t at = 0; at < text.size(); at += step)
            EXPECT_GT(write(channel[1], text.data() + at, std::min(step, text.size() - at)), 0);
        close(channel[1]);
    });
    std::string result = read_path("/dev/fd/" + std::to_string(channel[0]));
    char rest[4096];
    while (::read(channel[0], rest, sizeof rest) > 0) continue;
    feeder.join();
    close(channel[0]);
    return result;
}
