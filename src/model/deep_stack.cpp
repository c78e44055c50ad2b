#include "model/deep_stack.hpp"

#include <pthread.h>

#include <exception>

#include "vasco/budget.hpp"

namespace vasco {

void with_deep_stack(std::size_t levels, const std::function<void()>& work) {
  constexpr std::size_t kLevelsOnAnyStack = 1000;
  constexpr std::size_t kBytesForALevel = 4096;  // enough under a sanitizer, too
  constexpr std::size_t kBytesForTheRest = std::size_t{8} << 20U;
  if (levels <= kLevelsOnAnyStack) return work();

  struct Call {
    const std::function<void()>& work;
    std::exception_ptr error;
  } call{work, nullptr};
  const auto run = [](void* argument) -> void* {
    Call& given = *static_cast<Call*>(argument);
    try {
      given.work();
    } catch (...) {
      given.error = std::current_exception();
    }
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_t thread{};
  const bool started = pthread_attr_setstacksize(&attributes, kBytesForTheRest + levels * kBytesForALevel) == 0 &&
                       pthread_create(&thread, &attributes, run, &call) == 0;
  pthread_attr_destroy(&attributes);
  if (!started) throw LimitReached("memory");
  pthread_join(thread, nullptr);
  if (call.error) std::rethrow_exception(call.error);
}

}  // namespace vasco
