#include "cli/process.hpp"

#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "io/file.hpp"

namespace vasco::cli {
namespace {

std::string contents(const io::Descriptor& file) {
  std::string text(static_cast<std::size_t>(lseek(file.get(), 0, SEEK_END)), '\0');
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t got = pread(file.get(), &text[done], text.size() - done, static_cast<off_t>(done));
    if (got <= 0) io::fail_on("a child's output", "read");
    done += static_cast<std::size_t>(got);
  }
  return text;
}

}  // namespace

// The three streams are files in memory, so neither side ever waits for the other.
Finished run_process(const std::vector<std::string>& command, const std::string& input, const Limits& limits) {
  const io::Descriptor in(memfd_create("in", MFD_CLOEXEC));
  const io::Descriptor out(memfd_create("out", MFD_CLOEXEC));
  const io::Descriptor errors(memfd_create("errors", MFD_CLOEXEC));
  if (out.get() < 0 || errors.get() < 0 || !io::write_all(in.get(), input) || lseek(in.get(), 0, SEEK_SET) != 0)
    io::fail_on(command[0], "start");
  std::vector<std::string> words = command;
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  const pid_t parent = getpid();
  const pid_t child = fork();
  if (child < 0) io::fail_on(command[0], "start");
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() == parent && dup2(in.get(), STDIN_FILENO) >= 0 && dup2(out.get(), STDOUT_FILENO) >= 0 &&
        dup2(errors.get(), STDERR_FILENO) >= 0) {
      execvp(pointers[0], pointers.data());
    }
    _exit(Finished::kNotFound);
  }
  const io::Descriptor handle(static_cast<int>(syscall(SYS_pidfd_open, child, 0)));  // without one, the poll just waits
  const Budget clock;
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    pollfd ended{handle.get(), POLLIN, 0};
    poll(&ended, 1, 20);
    if ((limits.cancel != nullptr && limits.cancel->load()) || (limits.timeout && clock.seconds() > *limits.timeout))
      kill(child, SIGKILL);
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents(out), contents(errors)};
}

}  // namespace vasco::cli
