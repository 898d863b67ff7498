#include "support/command.hpp"

#include "support/lp.hpp"

#include <gtest/gtest.h>

#include <csignal>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static pid_t spawn(const Folder &folder, std::vector<std::string> words, int out)
{
    std::vector<char *> arguments(words.size() + 1);
    for (size_t k = 0; k < words.size(); k++) arguments[k] = words[k].data();
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, folder.path("stderr").c_str(),
                                     O_WRONLY | O_CREAT | O_TRUNC, 0600);
    const std::string input = folder.path("stdin");
    if (access(input.c_str(), R_OK) == 0)
        posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
    pid_t child = 0;
    if (posix_spawn(&child, arguments[0], &actions, nullptr, arguments.data(), environ) != 0)
        throw std::runtime_error("cannot run " + words[0]);
    posix_spawn_file_actions_destroy(&actions);
    return child;
}

Outcome run_command(const Folder &folder, std::vector<std::string> words, const std::string &cue,
                    const std::string &program)
{
    words.insert(words.begin(), program);
    int channel[2];
    EXPECT_EQ(pipe(channel), 0);
    const pid_t child = spawn(folder, std::move(words), channel[1]);
    close(channel[1]);
    Outcome outcome{};
    bool interrupted = cue.empty();
    char buffer[4096];
    for (ssize_t got = 0; (got = read(channel[0], buffer, sizeof buffer)) > 0;) {
        outcome.out.append(buffer, got);
        if (!interrupted && contains(outcome.out, cue)) interrupted = kill(child, SIGINT) == 0;
    }
    close(channel[0]);
    int status = 0;
    waitpid(child, &status, 0);
    outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    outcome.err = read_file(folder.path("stderr"));
    return outcome;
}
