#include "io/file.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <filesystem>
#include <memory>
#include <system_error>

#include "io/limits.hpp"
#include "vasco/io.hpp"

namespace vasco::io {
namespace {

constexpr std::size_t kChunk = std::size_t{1} << 16U;

void make_room(std::string& bytes, std::size_t size, const std::string& name, Budget& budget) {
  if (size > kMaxFileBytes) throw InputError(name + ": the file is larger than the limit of 2 GiB");
  if (size <= bytes.capacity()) return;
  if (size > 16 * kChunk) budget.reserve(size);
  bytes.reserve(size);
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

void fail_on(const std::string& path, const std::string& action) {
  throw InputError(path + ": cannot " + action + ": " + std::generic_category().message(errno));
}

std::string read_bytes(const std::string& path, Budget& budget) {
  const std::string name = name_of(path);
  // Without O_NONBLOCK, opening a named pipe would wait past the time limit.
  const Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (file.get() < 0 || fstat(file.get(), &status) != 0) fail_on(name, "open the file");
  std::string bytes;
  make_room(bytes, static_cast<std::size_t>(status.st_size), name, budget);
  std::string chunk(status.st_size > 0 ? std::min(kChunk, static_cast<std::size_t>(status.st_size)) : kChunk, '\0');
  for (;;) {
    pollfd waiting{file.get(), POLLIN, 0};
    if (!S_ISREG(status.st_mode) && poll(&waiting, 1, 50) <= 0) {
      budget.poll();
      continue;
    }
    const ssize_t got = read(file.get(), chunk.data(), chunk.size());
    if (got == 0) return bytes;
    if (got < 0 && errno != EINTR && errno != EAGAIN) fail_on(name, "read the file");
    const auto size = static_cast<std::size_t>(std::max<ssize_t>(got, 0));
    make_room(bytes, bytes.size() + size, name, budget);
    bytes.append(chunk, 0, size);
    budget.tick(size);
  }
}

std::string inflated(std::string bytes, const std::string& name, Budget& budget) {
  if (!bytes.starts_with("\x1f\x8b")) return bytes;
  z_stream stream{};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw LimitReached("memory");
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> guard(&stream, &inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(bytes.data());
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string text;
  std::string chunk(kChunk, '\0');
  for (;;) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = kChunk;
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) throw InputError(name + ": the gzip data is damaged or cut short");
    const std::size_t size = kChunk - stream.avail_out;
    make_room(text, text.size() + size, name, budget);
    text.append(chunk, 0, size);
    budget.tick(size + 1);
    if (status != Z_STREAM_END) continue;
    // Tapes, and tools that write whole blocks, pad a file with zeros.
    if (bytes.find_first_not_of('\0', bytes.size() - stream.avail_in) == std::string::npos) return text;
    inflateReset(&stream);
  }
}

bool write_all(int descriptor, std::string_view text, const std::atomic<bool>* cancel) {
  constexpr int kPatienceMilliseconds = 500;
  while (!text.empty()) {
    pollfd ready{descriptor, POLLOUT, 0};
    if (cancel != nullptr && poll(&ready, 1, kPatienceMilliseconds) <= 0) {
      if (!cancel->load() || poll(&ready, 1, kPatienceMilliseconds) > 0) continue;
      errno = EINTR;
      return false;
    }
    // A pipe that is ready takes this much without waiting.
    const ssize_t written =
        write(descriptor, text.data(), cancel != nullptr ? std::min<std::size_t>(text.size(), PIPE_BUF) : text.size());
    if (written < 0 && errno == EAGAIN) {
      poll(&ready, 1, kPatienceMilliseconds);
    } else if (written < 0 && errno != EINTR) {
      return false;
    }
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

int own_descriptor(const std::string& path) {
  namespace fs = std::filesystem;
  constexpr int kMostLinks = 40;
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return -1;
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat other {};
    if (fstat(stream, &other) == 0 && other.st_dev == status.st_dev && other.st_ino == status.st_ino &&
        !S_ISCHR(status.st_mode)) {
      return stream;
    }
  }
  std::error_code error;
  fs::path link = fs::absolute(path, error);
  for (int links = 0; links < kMostLinks && fs::is_symlink(link, error); ++links) {
    const std::optional<Integer> number = Integer::parse(link.filename().string());
    if (number && fs::equivalent(link.parent_path(), "/proc/self/fd", error)) return static_cast<int>(number->small());
    link = link.parent_path() / fs::read_symlink(link, error);
  }
  return -1;
}

}  // namespace vasco::io

namespace vasco {

void write_file(const std::string& path, std::string_view text) {
  if (const int stream = io::own_descriptor(path); stream >= 0) {  // replacing it would lose what it holds
    if (!io::write_all(stream, text)) io::fail_on(path, "write the file");
    return;
  }
  struct stat status {};
  const bool exists = stat(path.c_str(), &status) == 0;
  if (exists && !S_ISREG(status.st_mode)) {  // a pipe or a device is written to, never replaced
    const io::Descriptor file(open(path.c_str(), O_WRONLY | O_CLOEXEC));
    if (file.get() < 0 || !io::write_all(file.get(), text)) io::fail_on(path, "write the file");
    return;
  }
  std::error_code ignored;
  const std::string target = exists ? std::filesystem::canonical(path, ignored).string() : path;
  const std::string draft = target + ".tmp" + std::to_string(gettid());
  const mode_t mode = exists ? status.st_mode & 0777U : 0666;
  const io::Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, mode));
  if (file.get() < 0) io::fail_on(path, "write the file");
  // Only a file that replaces another is flushed first: a crash must not lose both.
  if (!io::write_all(file.get(), text) || (exists && fsync(file.get()) != 0) ||
      rename(draft.c_str(), target.c_str()) != 0) {
    const int cause = errno;
    unlink(draft.c_str());
    errno = cause;
    io::fail_on(path, "write the file");
  }
}

}  // namespace vasco
