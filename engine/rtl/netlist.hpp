// A flat design, as Yosys's cells. Wires are gone: each bit of a signal names what drives it.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/words/satisfy.hpp"

namespace weft::rtl {

struct Bit {
  enum Kind : std::uint8_t { zero, one, unknown, undriven, contested, of_port, of_cell };
  bool is_constant() const { return kind <= one; }
  bool operator==(const Bit&) const = default;

  Kind kind = unknown;
  /// The number of the port or the cell; or else of the wire that has no driver, or several.
  std::uint32_t source = 0, offset = 0;
};
/// From the lowest bit.
using Signal = std::vector<Bit>;

struct Cell {
  /// Empty where it has no such input or parameter.
  const Signal& operator[](std::string_view name) const;
  bool is_set(std::string_view parameter) const;

  /// Such as "$add".
  std::string type;
  /// As "sort.v:12", or empty.
  std::string place{};
  std::vector<std::pair<std::string, Signal>> signals{};
  /// Of its one output: the first value, if it has any, and the wire.
  Signal initial{};
  std::uint32_t width = 0, wire = 0;
};

struct Port {
  enum Direction { input, output, both };

  std::string name;
  Direction direction;
  Signal bits{};
  bool is_signed = false;
  /// Its lowest index is at its highest bits, as in [0:7].
  bool ascends = false;
  std::int64_t lowest_index = 0;
  /// Whether those two are known. Where they are not, they are only a choice.
  bool has_order = true, has_indices = true;
  /// Of the elements, if it is known to be an array; and whether that is unpacked.
  std::size_t item_width = 0;
  bool is_unpacked = false;
  /// It has records or several dimensions, which a testbench does not spell out.
  bool is_nested = false;
  /// In VHDL: its subtype; that in lower case, with the names of subtypes replaced; and its
  /// elements from the highest bits down, or else itself.
  std::string subtype{}, definition{};
  std::vector<std::string> parts{};
  bool is_integer = false;
};

struct Netlist {
  std::string top, tools;
  /// As they are declared.
  std::vector<Port> ports;
  std::vector<Cell> cells;
  std::vector<std::string> wires;
  /// The parameters that were set, as NAME and VALUE in the design's language.
  std::vector<std::pair<std::string, std::string>> parameters;
  std::vector<std::string> warnings, assumptions;
  /// The program that simulates the same source, with its flags.
  std::vector<std::string> simulator;
  /// In VHDL: the clauses before the entity, and the declaration of each generic.
  bool is_vhdl = false;
  std::string context;
  std::vector<std::string> generics;
};

/// The name of the module that only instantiates the top one, with its parameters.
inline constexpr std::string_view outer_module = "weft_outer_module";

/// Reads the one module beside that, from the text that `write_rtlil` gives. Throws Error.
Netlist read_rtlil(std::string_view text, const words::Limits& limits);

}  // namespace weft::rtl
