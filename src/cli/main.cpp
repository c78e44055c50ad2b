#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "cli/heap.hpp"
#include "cli/session.hpp"
#include "io/file.hpp"
#include "model/cores.hpp"

namespace vasco::cli {
namespace {

std::atomic<bool> interrupted = false;

// `timeout` sends its signal to the process and to its group. A person's second Ctrl-C comes later than this.
constexpr std::int64_t kEchoMilliseconds = 300;

void interrupt(int signal) {
  static std::atomic<std::int64_t> first_sigint = 0;
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const std::int64_t now = time.tv_sec * 1000 + time.tv_nsec / 1'000'000;
  interrupted = true;
  std::int64_t first = 0;
  if (signal != SIGINT || first_sigint.compare_exchange_strong(first, now) || now - first < kEchoMilliseconds) return;
  std::signal(SIGINT, SIG_DFL);
  std::raise(SIGINT);
}

// A signal asks for the answers so far. A second Ctrl-C ends the process at once.
void catch_signals() {
  struct sigaction action {};
  action.sa_handler = interrupt;
  for (const int signal : {SIGINT, SIGTERM, SIGXCPU}) sigaction(signal, &action, nullptr);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaction(SIGHUP, &action, nullptr);  // under `nohup` it stays ignored
}

// A file opened later would take a closed stream's number, and get what is meant for the stream. Its stand-in is open
// the wrong way round, so that using it still fails.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

int complain(const std::string& message, int status) {
  io::write_all(STDERR_FILENO, "vasco: " + message + "\n");
  return status;
}

int run(int count, char** words) {
  const Arguments arguments(count, words);
  Session session(arguments, interrupted);
  if (arguments.has("version") || arguments.has("help")) {
    session.print(arguments.has("help") ? help(arguments.command) : "vasco " VASCO_VERSION "\n");
    return kAnswered;
  }
  if (arguments.command == nullptr) {
    io::write_all(STDERR_FILENO, help(nullptr));
    return kBadInput;
  }
  catch_signals();
  tune_heap(cores_for(session.solve_options().threads));
  try {
    session.finish(arguments.command->run(session));
  } catch (const InputError&) {
    session.clear_progress();
    throw;
  } catch (...) {
    session.clear_progress();
    if (arguments.has("mcc")) io::write_all(STDOUT_FILENO, "CANNOT_COMPUTE\n");
    throw;
  }
}

}  // namespace

int run_completions(Session& session) {
  session.print(completions(session.arguments.operands[0]));
  return kAnswered;
}

int run_manual(Session& session) {
  session.print(manual_page());
  return kAnswered;
}

}  // namespace vasco::cli

int main(int count, char** words) {
  using namespace vasco::cli;
  occupy_closed_streams();
  try {
    return run(count, words);
  } catch (const vasco::InputError& error) {
    return complain(error.what(), kBadInput);
  } catch (const vasco::LimitReached& limit) {
    return complain(std::string("stopped before any answer: ") + limit.what(), kLeftOpen);
  } catch (const std::bad_alloc&) {
    return complain("stopped before any answer: memory", kLeftOpen);
  } catch (const std::exception& error) {
    return complain(std::string("internal error, please report it: ") + error.what(), kInternalError);
  }
}
