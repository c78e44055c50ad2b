#include "cli/heap.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace vasco::cli {

// On an easy problem, page faults and the engines' arenas cost as much as the solving. So only as many arenas are made
// as engines run at once, and the heap is mapped in one piece and on huge pages. It becomes resident only as it is
// used. mimalloc is faster on a long decomposition, but it starts so slowly that an easy problem takes a third longer.
void tune_heap([[maybe_unused]] unsigned cores) {
#ifdef __GLIBC__
  // NOLINTBEGIN(concurrency-mt-unsafe): no other thread exists yet
  constexpr int kHeap = 1 << 30;
  constexpr std::uintptr_t kHugePage = 2U << 20U;
  mallopt(M_ARENA_MAX, static_cast<int>(cores));
  for (const auto resource : {RLIMIT_DATA, RLIMIT_AS}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur / 6 < kHeap) return;
  }
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 2 * (kHeap - 1));
  mallopt(M_TOP_PAD, kHeap);
  // Neither block is ever freed or touched. The first makes the heap grow. The second takes up the small pages before
  // the first huge one, and comes after the advice, since a page that is touched before that stays small.
  char* const start = static_cast<char*>(sbrk(0));
  static void* volatile grower = std::malloc(mallinfo2().keepcost + 1);
  char* const end = static_cast<char*>(sbrk(0));
  if (grower != nullptr && end > start) madvise(start, static_cast<std::size_t>(end - start), MADV_HUGEPAGE);
  [[maybe_unused]] static void* volatile filler =
      std::malloc(kHugePage - reinterpret_cast<std::uintptr_t>(start) % kHugePage);
  mallopt(M_TOP_PAD, 1 << 20);
  // NOLINTEND(concurrency-mt-unsafe)
#endif
}

}  // namespace vasco::cli
