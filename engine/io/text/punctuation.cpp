#include "engine/io/text/punctuation.hpp"

#include <algorithm>

namespace weft {

void write_layers(Printer& out, const Network& network, const Punctuation& marks) {
  for (std::size_t layer = 0; layer < network.depth(); ++layer) {
    if (layer > 0) out.put(marks.between_layers);
    out.put(marks.open_layer);
    for (std::size_t i = network.layer_start(layer); i < network.layer_start(layer + 1); ++i) {
      if (i > network.layer_start(layer)) out.put(marks.between_comparators);
      out.put(marks.open);
      out.each(network.comparator(i), marks.between_wires,
               [&](Wire wire) { out.number(wire + marks.base); });
      out.put(marks.close);
    }
    out.put(marks.close_layer);
  }
}

void write_size_if_unclear(Printer& out, const Network& network, std::string_view comment) {
  const auto is_used = [&](std::size_t wire) {
    for (std::size_t i = 0; i < network.size(); ++i) {
      if (std::ranges::count(network.comparator(i), wire) > 0) return true;
    }
    return false;
  };
  if (!is_used(0) || !is_used(network.inputs() - 1))
    out.print("{} Inputs: {}\n", comment, network.inputs());
}

}  // namespace weft
