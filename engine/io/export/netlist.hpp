#pragma once

#include "engine/io/printer.hpp"
#include "engine/lower/counting.hpp"
#include "engine/model/row_job.hpp"
#include "weft/io.hpp"

namespace weft {

/// What all exports to code start from: min and max for a network, or AND and OR for a circuit,
/// with only what the property's outputs need.
struct Netlist {
  /// Stands for a register on the operation's first operand.
  static constexpr kernels::Op delay = kernels::Op::add;

  enum Language { logic, c, cpp, verilog };

  Netlist(const Model& model, const WriteOptions& options, Language language = logic);

  /// The opening comment, each line after `comment`. Text from a user's file cannot leave it.
  void write_heading(Printer& out, std::string_view comment) const;
  Value first_operation() const { return Program::input(program.inputs); }
  bool is_circuit() const { return program.lane == kernels::Lane::bit; }

  Program program;
  std::string name;
  std::optional<KeyType> key_type, payload_type;
  std::vector<std::string> heading;
  /// Whether every wire of a network is an output.
  bool in_place = false;
};

}  // namespace weft
