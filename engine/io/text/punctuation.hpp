#pragma once

#include "engine/io/printer.hpp"
#include "weft/network.hpp"

namespace weft {

/// Most formats are one list of layers, comparators and wires, and differ only in these.
struct Punctuation {
  std::string_view open{}, between_wires{}, close{};
  std::string_view between_comparators{};
  std::string_view open_layer{}, close_layer{};
  std::string_view between_layers = "\n";
  Wire base = 0;
};

void write_layers(Printer& out, const Network& network, const Punctuation& marks);

/// For formats without a size: a comment that states it, if the wires alone would suggest another.
void write_size_if_unclear(Printer& out, const Network& network, std::string_view comment = "#");

}  // namespace weft
