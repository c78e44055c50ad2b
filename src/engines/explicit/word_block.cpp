#include "engines/explicit/word_block.hpp"

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

#include "vasco/budget.hpp"

namespace vasco::engines {
namespace {

bool is_mapped(std::size_t words) { return words >= (1U << 17U); }

}  // namespace

void WordBlock::grow_to(std::size_t size) {
  const std::size_t bytes = size * sizeof(std::uint32_t);
  const bool remap = is_mapped(words_.size());
  void* block = remap             ? mremap(words_.data(), words_.size_bytes(), bytes, MREMAP_MAYMOVE)
                : is_mapped(size) ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                                  : std::calloc(size, sizeof(std::uint32_t));
  if (block == nullptr || block == MAP_FAILED) throw LimitReached("memory");
  const std::span grown(static_cast<std::uint32_t*>(block), size);
  if (!remap) {
    if (is_mapped(size)) madvise(block, bytes, MADV_HUGEPAGE);
    std::ranges::copy(words_, grown.begin());
    clear();
  }
  words_ = grown;
}

void WordBlock::clear() {
  if (is_mapped(words_.size())) {
    munmap(words_.data(), words_.size_bytes());
  } else {
    std::free(words_.data());
  }
  words_ = {};
}

}  // namespace vasco::engines
