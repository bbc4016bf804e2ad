#include "driver/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>

namespace recant::driver {
namespace {

volatile std::sig_atomic_t running_child = 0;
volatile std::sig_atomic_t stop_signal = 0;

void on_stop_signal(int signal) {
  stop_signal = signal;
  if (running_child != 0) kill(running_child, signal);
}

std::vector<char*> c_strings(const Words& words) {
  std::vector<char*> strings;
  for (const std::string& word : words) strings.push_back(const_cast<char*>(word.c_str()));
  strings.push_back(nullptr);
  return strings;
}

/// Both outputs of the command go to `output`, unless that is negative.
void start(const Words& command, char* const* environment, int output) {
  if (stop_signal != 0) throw Interrupted{stop_signal};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  if (output >= 0) {
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, output, STDERR_FILENO);
  }
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, command[0].c_str(), &actions, nullptr, c_strings(command).data(), environment);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw Error("cannot run '" + command[0] + "': " + std::strerror(error));
  running_child = child;
  if (stop_signal != 0) kill(child, stop_signal);
}

int finish(const Words& command) {
  int status = 0;
  const bool waited = waitpid(running_child, &status, 0) > 0;
  running_child = 0;
  if (stop_signal != 0) throw Interrupted{stop_signal};
  if (!waited) throw Error("cannot wait for '" + command[0] + "': " + std::strerror(errno));
  if (WIFEXITED(status)) return WEXITSTATUS(status);
  if (WTERMSIG(status) == SIGPIPE) throw Interrupted{SIGPIPE};
  throw Error("'" + command[0] + "' was ended by a signal: " + strsignal(WTERMSIG(status)));
}

}  // namespace

void forward_signals() {
  for (const int signal : {SIGHUP, SIGINT, SIGTERM}) {
    if (std::signal(signal, on_stop_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  // A parent that ignores SIGCHLD would leave no exit status to wait for.
  std::signal(SIGCHLD, SIG_DFL);
}

int run(const Words& command) {
  start(command, environ, -1);
  return finish(command);
}

std::string capture(const Words& command) {
  Words environment = {"LC_ALL=C"};
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("LC_ALL=")) environment.emplace_back(*variable);
  }
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0)
    throw Error(std::string("cannot make a pipe: ") + std::strerror(errno));
  const auto [from_child, to_parent] = ends;
  start(command, c_strings(environment).data(), to_parent);
  close(to_parent);
  std::string text;
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0; (size = read(from_child, buffer.data(), buffer.size())) > 0;) {
    text.append(buffer.data(), size);
  }
  close(from_child);
  finish(command);
  return text;
}

}  // namespace recant::driver
