// The kappatau command, run as a user runs it.
#pragma once

#include "support/files.hpp"

struct Outcome {
    int status;
    std::string out;
    std::string err;
};

// Leaves a file called stderr in the folder. Sends Ctrl-C as soon as the log shows the cue, if
// there is one.
Outcome run_command(const Folder &folder, std::vector<std::string> words,
                    const std::string &cue = "");
