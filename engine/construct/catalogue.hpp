// The names that `build` and `plan` know, and the options that each takes.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/construct/design.hpp"

namespace weft {

struct Kind {
  enum Role {
    goal,      // the planner picks among the constructions
    sorter,    // a construction that sorts
    majority,  // a construction that gets the middle wire right
    lemma,     // a part of a construction
    circuit,
  };

  std::string_view name;
  Role role;
  Design (*design)(const Request&) = nullptr;
  /// The options that it takes besides -n, as on the command line.
  std::string_view options = "-k";
  /// Its arity where -k is not given; 0 if it finds its own.
  std::uint64_t default_arity = 0;
};

std::span<const Kind> kinds();
std::vector<std::string> kind_names();

/// Throws for an unknown name, or for an option that the kind does not take.
const Kind& find_kind(std::string_view name, const BuildOptions& options);

}  // namespace weft
