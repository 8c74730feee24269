#include <algorithm>
#include <cmath>

#include "engine/batch/strategies.hpp"

namespace weft {
namespace {

template <class T>
Median<T> mean(T low, T high) {
  const auto a = static_cast<Median<T>>(low);
  const auto b = static_cast<Median<T>>(high);
  // Halving first would lose the last bit of a subnormal number, and adding first may overflow.
  if constexpr (std::is_floating_point_v<T>) return std::isinf(a + b) ? a / 2 + b / 2 : (a + b) / 2;
  return (a + b) / 2;
}

// The compiler vectorises these loops only where it knows the step.
template <std::size_t Step, class T>
void take_means(const T* low, const T* high, std::size_t count, Median<T>* result) {
  for (std::size_t i = 0; i < count; ++i) result[i] = mean(low[i * Step], high[i * Step]);
}

}  // namespace

void convert(const RowJob& job, const void* first, const void* second, std::size_t step,
             std::size_t count, std::byte* result) {
  if (job.operation == Operation::argsort) {
    return visit_type({'u', job.type.bytes}, [&]<class T>(T) {
      std::copy_n(static_cast<const T*>(first), count, reinterpret_cast<std::int64_t*>(result));
    });
  }
  visit_type(job.type, [&]<class T>(T) {
    (step == 1 ? take_means<1, T> : take_means<2, T>)(static_cast<const T*>(first),
                                                      static_cast<const T*>(second), count,
                                                      reinterpret_cast<Median<T>*>(result));
  });
}

}  // namespace weft
