// The kappatau command, run as a user runs it.
#pragma once

#include "support/files.hpp"

struct Outcome {
    int status;
    std::string out;
    std::string err;
};

// Feeds it the folder's file called stdin, and leaves one called stderr. Sends Ctrl-C as soon as
// the log shows the cue, if there is one.
Outcome run_command(const Folder &folder, std::vector<std::string> words,
                    const std::string &cue = "", const std::string &program = KT_COMMAND);
