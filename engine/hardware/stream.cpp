#include "engine/hardware/stream.hpp"

#include <algorithm>
#include <unordered_map>

#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::hardware {

using words::Op;

Unrolled::Unrolled(const rtl::Netlist& netlist, const Layout& layout, words::Graph& graph,
                   const std::function<Word(const Slot&, unsigned)>& input,
                   const words::Limits& limits, std::optional<std::uint32_t> start) {
  std::vector<Field> fields = layout.keys;
  fields.insert(fields.end(), layout.payloads.begin(), layout.payloads.end());
  std::vector<std::vector<std::uint32_t>> field_at;  // by port and bit
  for (const rtl::Port& port : netlist.ports) field_at.emplace_back(port.bits.size(), no_index);
  for (std::uint32_t i = 0; i < fields.size(); ++i)
    std::fill_n(&field_at[fields[i].port][fields[i].offset], fields[i].width, i);

  // Up to `most` bits, from one field.
  const auto piece = [&](std::uint32_t port, std::uint32_t offset, unsigned most,
                         std::uint32_t age) {
    if (const auto held = layout.held.find(port); held != layout.held.end())
      return Word::of(held->second[offset] == '1' ? 1 : 0, 1);
    if (std::ranges::count(layout.clocks, port) > 0)
      fail("the clock {} is also used as a value, or for a latch", quote(netlist.ports[port].name));
    const std::uint32_t number = field_at[port][offset];
    if (number == no_index) layout.fail_for_spare_inputs(netlist);
    const Field& field = fields[number];
    const std::uint32_t within = offset - field.offset;
    if (layout.is_vote) return input({number, within, age}, 1);
    return graph.slice(input({number, 0, age}, field.width), within,
                       std::min(most, field.width - within));
  };
  const auto read = [&](const rtl::Bit& first, unsigned width, std::uint32_t age) {
    Word word = piece(first.source, first.offset, width, age);
    while (word.width < width)
      word = graph.apply(
          Op::join, piece(first.source, first.offset + word.width, width - word.width, age), word);
    return word;
  };
  rtl::Unroller unroller(netlist, graph, read, limits, start);
  for (const std::vector<Field>* list : {&layout.results, &layout.payload_results}) {
    for (const Field& field : *list) {
      const std::uint32_t step = layout.is_vote ? 1 : field.width;
      for (std::uint32_t at = 0; at < field.width; at += step)
        outputs.push_back(unroller.now(
            std::span(netlist.ports[field.port].bits).subspan(field.offset + at, step)));
    }
  }
  for (const words::Index index : graph.cone(outputs)) {
    if (graph[index].op == Op::unknown) origins.push_back(unroller.origins[graph[index].value()]);
  }
  clock = unroller.clock;
  oldest = unroller.oldest;
}

Stream::Stream(const rtl::Netlist& netlist, const Layout& layout, const words::Limits& limits)
    : netlist_(netlist),
      layout_(layout),
      unrolled_(
          netlist, layout, graph_,
          [this](const Slot& slot, unsigned width) {
            const auto [entry, is_new] = inputs_.try_emplace(slot);
            if (is_new) slots_.push_back(slot);
            return is_new ? entry->second = graph_.input(width) : entry->second;
          },
          limits) {
  for (const words::Index index : graph_.cone(unrolled_.outputs)) {
    if (graph_[index].op == Op::input) ++keys_by_age_[slots_[graph_[index].value()].age];
  }
}

std::vector<std::uint32_t> Stream::latencies() const {
  std::vector<std::uint32_t> ages;
  std::pair<std::size_t, std::uint32_t> best{0, 0};
  for (const auto& [age, count] : keys_by_age_) {
    if (count == (layout_.keys.size() + layout_.payloads.size()) * lanes())
      ages.insert(ages.begin(), age);
    best = std::max(best, {count, age});
  }
  return ages.empty() ? std::vector{best.second} : ages;
}

std::vector<Levels> Stream::outputs_after(std::span<const std::vector<Levels>> cycles) const {
  words::Assignment given;
  for (const Slot& slot : slots_)
    given.inputs.push_back(number_of(cycles[cycles.size() - 1 - slot.age][slot.field].substr(
        slot.lane, layout_.is_vote ? 1 : npos)));
  words::Run run(graph_, std::move(given));
  std::vector<Levels> outputs(layout_.is_vote ? 1 : 0);
  for (const Word& word : unrolled_.outputs)
    (layout_.is_vote ? outputs[0] : outputs.emplace_back()) += levels_of(run(word), word.width);
  return outputs;
}

Stream::Cut Stream::at(std::optional<std::uint32_t> latency, std::uint32_t lane) const {
  Cut cut;
  cells::Design& design = cut.design;
  words::Graph& graph = design.graph;
  const std::size_t n = layout_.keys.size();
  design.type = layout_.type;
  design.payload_type = layout_.payload_type;
  design.describe = [this](std::uint32_t place) {
    return place > 0 ? netlist_.cells[place - 1].place : "";
  };
  for (std::size_t i = 0; i < n; ++i) design.keys.push_back(graph.input(design.type.width));
  for (const Field& field : layout_.payloads) design.payloads.push_back(graph.input(field.width));

  const auto outputs =
      std::span(unrolled_.outputs).subspan(lane, layout_.is_vote ? 1 : std::dynamic_extent);
  std::unordered_map<words::Index, Word> made;
  const auto copy = [&](const words::Node& node) {
    if (node.op == Op::constant) return Word::of(node.value(), node.width);
    const std::optional<Slot> slot =
        node.op == Op::input ? std::optional(slots_[node.value()]) : std::nullopt;
    if (slot && slot->lane == lane && slot->age == latency.value_or(slot->age))
      return slot->field < n ? design.keys[slot->field] : design.payloads[slot->field - n];
    if (node.reads().empty()) {
      cut.unknowns.push_back(slot);
      return graph.unknown(node.width);
    }
    std::array<Word, 3> operands;
    for (std::size_t i = 0; i < node.reads().size(); ++i) operands[i] = made[node.operands[i]];
    return graph.like(node, operands);
  };
  for (const words::Index index : graph_.cone(outputs)) {
    graph.set_place(graph_.place_of(index));
    const Word word = copy(graph_[index]);
    made[index] = word;
  }
  for (const Word& word : outputs) {
    (design.results.size() < layout_.results.size() ? design.results : design.payload_results)
        .push_back(word.is_constant() ? word : made[word.node]);
  }
  return cut;
}

}  // namespace weft::hardware
