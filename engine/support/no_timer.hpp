// Highway 1.0's shared library measures its benchmark timer as it is loaded, which takes 5 ms of
// every process. Weft never uses that timer, and the loader prefers this definition to the
// library's. Include it once in a program or module of Weft's own: the static library must leave
// Highway as it is for its users.
#pragma once

#include <cstdint>

namespace hwy::platform {

[[gnu::visibility("default"), gnu::used]] inline std::uint64_t TimerResolution() { return 1; }

}  // namespace hwy::platform
