#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "weft/circuit.hpp"
#include "weft/network.hpp"

namespace weft {

/// docs/formats.md lists the formats and their names.
struct ReadOptions {
  /// Empty: detect it from the content.
  std::string format{};
  /// For text formats: the number of the first wire, 0 or 1.
  std::optional<std::size_t> base{};
  /// For formats that do not state it; otherwise the highest wire decides.
  std::optional<std::size_t> inputs{};
  /// Told of each guess, such as that wires count from 1.
  std::function<void(const std::string&)> on_note{};
  /// Source code: the function or macro to read, where the file has several.
  std::string function{};
  /// Source code: what it is meant to do. The network gets this property, and the wires that the
  /// property is about are the code's results. Other wires may hold what the code never computes.
  std::optional<Property> property{};
};

struct WriteOptions {
  std::string format = "weft";
  /// Spell k-sorters out in 2-sorters, for formats that cannot hold them.
  bool expand = false;
  /// Code: the name of the function or module; by default such as "sort16".
  std::string name{};
  /// Code: a line for the opening comment, such as what is proved.
  std::string remark{};
  /// Verilog: a register after each layer.
  bool registers = false;
  /// Drawings: a 0/1 input whose ones to trace, and comparators to mark, by number.
  std::string trace{};
  std::vector<std::size_t> marked{};
  /// C and C++: the keys' type, such as "float32". By default the code is generic.
  std::string type{};
  /// Code: largest first.
  bool descending = false;
  /// Code: the type of a value that moves with each key; empty for none.
  std::string payload{};
  /// Verilog with registers: a valid bit that follows the values, and a reset that clears it.
  bool valid = false;
};

/// All of these throw Error. The path "-" is standard input or output.
Model load(const std::string& path, const ReadOptions& options = {});
Model from_text(std::string_view text, const ReadOptions& options = {});

/// An existing file is replaced only once the new one is whole.
void save(const Model& model, const std::string& path, const WriteOptions& options = {});
std::string to_text(const Model& model, const WriteOptions& options = {});

}  // namespace weft
