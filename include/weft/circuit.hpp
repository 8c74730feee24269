#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <variant>
#include <vector>

#include "weft/network.hpp"
#include "weft/notes.hpp"

namespace weft {

/// Nodes 0..n-1 are a circuit's inputs, and gate g is node n + g.
using Node = std::uint32_t;
inline constexpr Node false_node = 0xFFFFFFFE;
inline constexpr Node true_node = 0xFFFFFFFF;

/// A gate is 1 when at least `threshold` of its inputs are; those are earlier nodes or constants,
/// and may repeat. A circuit from another tool may also have inverters.
class Circuit {
 public:
  struct Gate {
    std::size_t threshold;
    std::span<const Node> inputs;
  };

  /// A circuit without gates or outputs. Like the three functions below, it throws Error on a
  /// value that would make the circuit invalid, and changes nothing then.
  explicit Circuit(std::size_t inputs);
  Node add_gate(std::size_t threshold, std::span<const Node> inputs);
  Node add_inverter(Node input);
  void add_output(Node node);

  std::size_t inputs() const { return inputs_; }
  /// The number of gates, inverters included.
  std::size_t size() const { return thresholds_.size(); }
  /// The most gates on a path to an output, not counting inverters. Takes time in proportion to the
  /// circuit.
  std::size_t depth() const;
  /// The largest fan-in, constants included.
  std::size_t arity() const { return arity_; }

  Gate gate(std::size_t index) const {
    return {thresholds_[index],
            {pins_.data() + gate_starts_[index], pins_.data() + gate_starts_[index + 1]}};
  }
  /// Whether the gate's value is the opposite of its one input.
  bool is_inverter(std::size_t index) const { return index < inverts_.size() && inverts_[index]; }
  bool has_inverters() const { return !inverts_.empty(); }
  std::span<const Node> outputs() const { return outputs_; }

  Notes notes;

 private:
  std::size_t inputs_;
  std::size_t arity_ = 0;
  std::vector<Node> pins_;
  std::vector<std::uint32_t> gate_starts_{0};
  std::vector<std::uint32_t> thresholds_;
  std::vector<bool> inverts_;  // up to the last inverter
  std::vector<Node> outputs_;
};

/// What a file or a construction may hold.
using Model = std::variant<Network, Circuit>;

/// Any threshold gates; true majority gates padded with constants; or AND and OR of two inputs.
enum class Gates { threshold, majority, and_or };
/// Reads "threshold", "majority" or "and-or". Throws Error.
Gates parse_gates(std::string_view text);

/// The same function in other gates, with constants folded, equal gates shared and dead ones gone.
/// Of a network it takes the wire that its property is about, by default the majority.
Circuit to_circuit(const Model& model, Gates gates = Gates::threshold);

}  // namespace weft
