// Bytes from a file or standard input.
#pragma once

#include <string>

#include "vasco/budget.hpp"

namespace vasco::io {

std::string read_bytes(const std::string& path, Budget& budget);
/// Inflates gzip data, and returns anything else as it is.
std::string inflated(std::string bytes, const std::string& name, Budget& budget);
/// The name of a path in messages.
inline std::string name_of(const std::string& path) { return path == "-" ? "<stdin>" : path; }
/// Writes all of `text`, or returns false with `errno` set. Once `cancel` is set, it gives up on a reader that stalls.
bool write_all(int descriptor, std::string_view text, const std::atomic<bool>* cancel = nullptr);
/// The descriptor of this process that the path names, as `/dev/stdout` or a log that it is redirected to do. Or -1.
int own_descriptor(const std::string& path);
/// Throws InputError with the path, the action and the cause in `errno`.
[[noreturn]] void fail_on(const std::string& path, const std::string& action);

/// Closes a file descriptor when it goes out of scope.
class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor();
  [[nodiscard]] int get() const { return number_; }

 private:
  int number_;
};

}  // namespace vasco::io
