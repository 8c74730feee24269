#include "engine/io/draw/diagram.hpp"

#include <algorithm>
#include <set>

#include "engine/io/json.hpp"
#include "engine/model/evaluate.hpp"

namespace weft {
namespace {

constexpr std::size_t most_drawn_wires = 4096;
constexpr std::size_t most_drawn_comparators = 200'000;

// From the top down, each bar takes the leftmost column that is free by then, which uses as few
// columns as possible. Returns their number.
std::size_t pack(std::span<Diagram::Bar> layer, std::size_t x) {
  std::ranges::sort(layer, {}, &Diagram::Bar::top);
  std::vector<Wire> bottoms;
  for (Diagram::Bar& bar : layer) {
    auto column = std::ranges::find_if(bottoms, [&](Wire bottom) { return bottom < bar.top; });
    if (column == bottoms.end()) column = bottoms.emplace(column);
    *column = bar.bottom;
    bar.x = x + 2 * static_cast<std::size_t>(column - bottoms.begin());
  }
  return bottoms.size();
}

void trace_ones(Diagram& diagram) {
  Bits& values = diagram.output = diagram.input;
  std::vector<std::size_t> since(diagram.wires);
  const auto end_stretch = [&](Wire wire, std::size_t x) {
    if (values[wire] == '1') diagram.ones.push_back({wire, since[wire], x});
    since[wire] = x;
  };
  for (const Diagram::Bar& bar : diagram.bars) {
    for (const Wire wire : bar.wires) end_stretch(wire, bar.x);
    apply_comparator(bar.wires, values);
  }
  for (Wire wire = 0; wire < diagram.wires; ++wire) end_stretch(wire, diagram.width);
}

}  // namespace

Diagram::Diagram(const Network& network, const WriteOptions& options)
    : wires(network.inputs()), input(options.trace) {
  if (wires > most_drawn_wires || network.size() > most_drawn_comparators) {
    fail("the network is too large to draw: the limits are {} wires and {} comparators",
         most_drawn_wires, most_drawn_comparators);
  }
  if (!input.empty() &&
      (input.size() != wires || input.find_first_not_of("01") != std::string::npos)) {
    fail("the input to trace must be {} zeros and ones", wires);
  }
  const std::set<std::size_t> marked(options.marked.begin(), options.marked.end());
  for (std::size_t index = 0; index < network.size(); ++index) {
    const std::span<const Wire> own = network.comparator(index);
    bars.push_back({0, own, std::ranges::min(own), std::ranges::max(own), marked.contains(index),
                    !std::ranges::is_sorted(own)});
  }
  std::size_t x = 3;
  for (std::size_t layer = 0; layer < network.depth(); ++layer) {
    x += 3 + 2 * pack({bars.data() + network.layer_start(layer),
                       bars.data() + network.layer_start(layer + 1)},
                      x);
  }
  width = std::max<std::size_t>(x - 2, 6);
  if (!input.empty()) trace_ones(*this);

  title = valid_utf8(network.notes.name);
  std::ranges::replace_if(
      title, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  // XML forbids U+FFFE and U+FFFF, and terminals obey U+009B.
  for (const std::string_view forbidden : {"\xEF\xBF\xBE", "\xEF\xBF\xBF", "\xC2\x9B"}) {
    for (std::size_t at = 0; (at = title.find(forbidden, at)) != std::string::npos;)
      title.replace(at, forbidden.size(), " ");
  }
}

}  // namespace weft
