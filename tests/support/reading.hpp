// Reading models from text, and seeing what came of it.
#pragma once

#include "support/files.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

std::string replaced(std::string text, const std::string &from, const std::string &to);

// The model in one line, such as "min 1 x[0,inf]; r: 0 <= 2 x <= 4".
std::string describe(const kt_model &m, int digits = 6);

// Text as the library compresses it for a file with that suffix.
std::string packed(const std::string &text, const std::string &suffix);

class Reading : public testing::Test
{
protected:
    explicit Reading(const char *name) : file_name(name) {}

    // The model, or the message without the folder.
    std::string read_path(const std::string &path);
    std::string read(const std::string &text) { return read_path(folder.write(file_name, text)); }

    // Likewise through a pipe, which gets a few bytes at a time.
    std::string read_piped(const std::string &text, size_t step);

    std::string file_name;
    Folder folder;
    Solver solver;
    Log log{solver};
};
