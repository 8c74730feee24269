#include "engine/model/limits.hpp"

#include "engine/support/fail.hpp"

namespace weft {

void check_inputs(std::uint64_t inputs) {
  if (inputs == 0) fail("there must be at least 1 input");
  if (inputs > max_inputs) fail("{} inputs are past the limit of {}", inputs, max_inputs);
}

}  // namespace weft
