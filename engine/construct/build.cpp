#include "weft/build.hpp"

#include "engine/construct/plan.hpp"

namespace weft {

Network build_sorter(const BuildOptions& options) { return Plan("sorter", options, false).build(); }

Network build_median(const BuildOptions& options) { return Plan("median", options, false).build(); }

Model build(std::string_view kind, const BuildOptions& options) {
  return Plan(kind, options, false).build();
}

}  // namespace weft
