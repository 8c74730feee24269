// After a run: which of the values that the code read are its inputs, in which order, and what it
// made of them.
#pragma once

#include "engine/io/code/machine.hpp"

namespace weft::code {

struct Wires {
  /// By wire: where its input lives.
  std::vector<Place> homes;
  /// By term: the wire of an input; Terms::none for any other term.
  std::vector<std::uint32_t> wire_of;
  /// What is at the homes in the end, if the code changed them and its caller can see that.
  std::vector<Value> in_place;
  /// What it returns, or writes elsewhere.
  std::vector<Value> results;
  /// Whether the result is the mean of the two in `results`.
  bool is_mean = false;
  /// Whether the results go to a pointer or an outside variable.
  bool go_elsewhere = false;
};

struct WireOptions {
  std::optional<std::size_t> inputs;
  /// Whether bare numbers may count from 1 where there is no 0.
  bool guess_base;
};

/// The machine must have made a comparator. Throws Error, and adds to the machine's assumptions.
Wires find_wires(Machine& machine, const WireOptions& options);

}  // namespace weft::code
