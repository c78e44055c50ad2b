#include <unistd.h>

#include <atomic>
#include <csignal>

#include "cli/heap.hpp"
#include "cli/session.hpp"
#include "io/file.hpp"
#include "model/cores.hpp"

namespace vasco::cli {
namespace {

std::atomic<bool> interrupted = false;

// The first signal asks for the answers so far. A second one ends the process at once.
void catch_signals() {
  struct sigaction action {};
  action.sa_handler = [](int /*signal*/) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND);
  sigaction(SIGINT, &action, nullptr);
  action.sa_flags = 0;  // `timeout` sends its signal twice
  sigaction(SIGTERM, &action, nullptr);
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
  } catch (...) {
    session.clear_progress();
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
