#include "klmst/allowance.hpp"

namespace vasco::klmst {
namespace {

struct UsedUp {
  /// Tells nested allowances apart.
  const void* owner = nullptr;
};

}  // namespace

bool within_work(std::uint64_t work, Budget& budget, const std::function<void()>& task) {
  const std::function<void()> outer = budget.on_poll;
  const std::uint64_t start = budget.work();
  budget.on_poll = [&] {
    if (outer) outer();
    if (budget.work() - start > work) throw UsedUp{&outer};
  };
  bool is_done = true;
  try {
    task();
  } catch (const UsedUp& used_up) {
    budget.on_poll = outer;
    if (used_up.owner != &outer) throw;
    is_done = false;
  } catch (...) {
    budget.on_poll = outer;
    throw;
  }
  budget.on_poll = outer;
  return is_done;
}

}  // namespace vasco::klmst
