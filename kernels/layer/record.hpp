#pragma once

#include <vector>

#include "kernels/layer/tape.hpp"
#include "kernels/program.hpp"

namespace weft::kernels {

struct Recording {
  std::vector<std::uint32_t> words;
  std::size_t slots = 0;
};

/// Groups the program's operations into runs, and gives each value a slot for as long as it lives.
Recording record(const Program& program, const Layout& layout, const Poll& poll);

}  // namespace weft::kernels
