// What a file holds. Only source code can hold more than one network.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "weft/io.hpp"

namespace weft {

struct Reading {
  /// Empty unless it is a function or macro of source code.
  std::string function{};
  /// Nothing if this function cannot be read, and then `error` says why.
  std::optional<Model> model{};
  std::string error{};
  /// For code that is a network only with its inputs in another order. It can be verified, but not
  /// loaded, so `error` is set too.
  std::vector<Wire> wire_of_input{};
};

/// At least one. Throws Error if the file as a whole cannot be read.
std::vector<Reading> load_all(const std::string& path, const ReadOptions& options);

}  // namespace weft
