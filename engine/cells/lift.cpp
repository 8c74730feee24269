#include "engine/cells/lift.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "engine/cells/shapes.hpp"
#include "engine/support/integers.hpp"

namespace weft::cells {
namespace {

using words::Index;
using words::Op;
using Pair = std::array<std::uint32_t, 2>;

// Code that is no network has new shapes all the time.
constexpr std::size_t most_shapes = 50'000;

// A minimum keeps its form in terms of the old wires, since the maximum may be made of all three.
struct Forms {
  Shape of_one = no_shape;
  std::uint32_t wire = no_index;  // none for a constant
  Shape of_two = no_shape;
  Pair pair{no_index, no_index};
};

class Lifter {
 public:
  Lifter(const Design& design, const words::Limits& limits)
      : design_(design),
        graph_(design.graph),
        limits_(limits),
        shapes_(design.type, design.payload_type, limits),
        forms_(graph_.size()),
        lattice_{design.size()} {}

  Lifting run(const Expectation& expected) {
    const auto results = std::span(design_.results).subspan(expected.first, expected.count);
    std::vector<Word> roots(results.begin(), results.end());
    roots.insert(roots.end(), design_.payload_results.begin(), design_.payload_results.end());
    for (const Hazard& hazard : design_.hazards) roots.push_back(hazard.condition);
    for (const Index index : graph_.cone(roots)) {
      if (index % 1024 == 0) limits_.control.poll();
      if (shapes_.size() < most_shapes) forms_[index] = forms_of(graph_[index]);
    }

    Lifting lifting;
    for (std::size_t i = 0; i < design_.hazards.size(); ++i) {
      if (forms(design_.hazards[i].condition).of_one != shapes_.constant(words::no))
        lifting.open_hazards.push_back(i);
    }
    for (std::size_t i = 0; i < results.size() && lifting.obstacle.empty(); ++i) {
      const Forms own = forms(results[i]);
      lattice_.results.push_back(own.wire);
      if (own.of_one != shapes_.key()) {
        lifting.obstacle = obstacle_before(results[i]);
      } else if (design_.payload_type) {
        const Word& result = design_.payload_results[i];
        if (forms(result).of_one != shapes_.payload() || forms(result).wire != own.wire)
          lifting.obstacle = obstacle_before(result);
      }
    }
    if (lifting.obstacle.empty() && design_.payload_type && !pairs_keep_payloads())
      lifting.obstacle = "a comparator does not keep or exchange its two payloads";
    if (lifting.obstacle.empty()) lifting.lattice = std::move(lattice_);
    lifting.suspects = shapes_.suspects();
    return lifting;
  }

 private:
  Forms forms(const Word& word) {
    return word.is_constant() ? Forms{shapes_.constant(word)} : forms_[word.node];
  }

  Forms of_one(Shape shape, std::uint32_t wire) const {
    return {shape, shapes_.word(shape).is_constant() ? no_index : wire};
  }

  // Where a constant decides the node, its other operands may be anything.
  std::optional<Forms> decided(const words::Node& node) const {
    for (const Index operand :
         node.reads().first(node.op == Op::select ? 1 : node.reads().size())) {
      const Forms& own = forms_[operand];
      if (own.of_one == no_shape || own.wire != no_index) continue;
      const Word value = shapes_.word(own.of_one);
      if (node.op == Op::select) return forms_[node.operands[value.is(0) ? 2 : 1]];
      if ((node.op == Op::and_ && value.is(0)) ||
          (node.op == Op::or_ && value.is(words::ones(node.width))))
        return own;
    }
    return std::nullopt;
  }

  // no_shape unless each operand has a form on just these wires.
  Shape on_pair(const words::Node& node, const Pair& pair) {
    std::array<Shape, 3> operands{};
    for (std::size_t i = 0; i < node.reads().size(); ++i) {
      const Forms& own = forms_[node.operands[i]];
      const bool is_on_b = own.of_one != no_shape && own.wire == pair[1];
      operands[i] = own.wire == pair[0] || (own.wire == no_index && own.of_one != no_shape)
                        ? own.of_one
                    : is_on_b          ? shapes_.on_b(own.of_one)
                    : own.pair == pair ? own.of_two
                                       : no_shape;
      if (operands[i] == no_shape) return no_shape;
    }
    return shapes_.like(node, std::span(operands).first(node.reads().size()));
  }

  Forms forms_of(const words::Node& node) {
    const auto n = static_cast<std::uint32_t>(design_.size());
    if (node.op == Op::constant) return {shapes_.constant(Word::of(node.value(), node.width))};
    if (node.op == Op::input)
      return {node.value() < n ? shapes_.key() : shapes_.payload(), node.operands[0] % n};
    if (node.op == Op::unknown) return {};
    if (const std::optional<Forms> known = decided(node)) return *known;

    Forms made;
    std::array<Shape, 3> singles{};
    std::vector<std::uint32_t>& wires = wires_;
    wires.clear();
    bool all_have_one = true;
    for (std::size_t i = 0; i < node.reads().size(); ++i) {
      const Forms& own = forms_[node.operands[i]];
      singles[i] = own.of_one;
      all_have_one = all_have_one && own.of_one != no_shape;
      if (own.wire != no_index && std::ranges::count(wires, own.wire) == 0)
        wires.push_back(own.wire);
      if (made.of_two == no_shape && own.of_two != no_shape)
        made.of_two = on_pair(node, made.pair = own.pair);
    }
    if (all_have_one && wires.size() < 2) {
      const Shape shape =
          shapes_.simplest(shapes_.like(node, std::span(singles).first(node.reads().size())));
      const Forms single = of_one(shape, wires.empty() ? no_index : wires[0]);
      return {single.of_one, single.wire, made.of_two, made.pair};
    }
    if (made.of_two == no_shape && all_have_one && wires.size() == 2)
      made.of_two =
          on_pair(node, made.pair = {std::min(wires[0], wires[1]), std::max(wires[0], wires[1])});
    if (made.of_two == no_shape) return {};
    const Forms single = as_one_wire(shapes_.cell(made.of_two), made.pair);
    return {single.of_one, single.wire, made.of_two, made.pair};
  }

  Forms as_one_wire(const Cell& cell, const Pair& pair) {
    if (cell.of == Cell::neither) return {};
    if (cell.of == Cell::a || cell.of == Cell::b)
      return of_one(cell.outer, pair[cell.of == Cell::a ? 0 : 1]);
    const auto [entry, is_new] =
        numbers_.try_emplace(std::uint64_t{pair[0]} << 32 | pair[1], lattice_.pairs.size());
    if (is_new) {
      lattice_.pairs.push_back(pair);
      choices_.resize(choices_.size() + 2, {no_shape, no_shape});
    }
    const std::uint32_t made = 2 * entry->second + (cell.of == Cell::least ? 0 : 1);
    // All that depends on the new wire must break ties in the same way.
    Shape& choice = choices_[made][cell.is_of_payload ? 1 : 0];
    if (choice == no_shape) choice = cell.choice;
    if (cell.choice != no_shape && !shapes_.are_equal(choice, cell.choice)) return {};
    return {cell.outer, static_cast<std::uint32_t>(design_.size()) + made};
  }

  // Where only one of its payloads is made, the other wire leads to no result.
  bool pairs_keep_payloads() {
    for (std::size_t pair = 0; pair < lattice_.pairs.size(); ++pair) {
      const Shape low = choices_[2 * pair][1], high = choices_[2 * pair + 1][1];
      if (low != no_shape && high != no_shape && !shapes_.keep_payloads(low, high)) return false;
    }
    return true;
  }

  // The first node with no form is where three wires meet, because a value before it was no cell.
  std::string obstacle_before(const Word& result) const {
    if (result.is_constant()) return "a result does not depend on the keys";
    const std::vector<Index> cone = graph_.cone({&result, 1});
    const auto lost = std::ranges::find_if(cone, [&](Index index) {
      return forms_[index].of_one == no_shape && forms_[index].of_two == no_shape;
    });
    Index blamed = lost != cone.end() ? *lost : result.node;
    for (const Index operand : graph_[blamed].reads()) {
      if (lost != cone.end() && forms_[operand].of_one == no_shape) blamed = operand;
    }
    const std::string place = design_.describe(graph_.place_of(blamed));
    return fmt::format("{}{}{}", place, place.empty() ? "" : ": ",
                       graph_[blamed].op == Op::unknown
                           ? "a value that was never set may reach a result"
                           : "this value is not the minimum or the maximum of two keys");
  }

  const Design& design_;
  const Graph& graph_;
  const words::Limits& limits_;
  Shapes shapes_;
  std::vector<Forms> forms_;  // by node
  Lattice lattice_;
  std::unordered_map<std::uint64_t, std::uint32_t> numbers_;  // of the pairs
  std::vector<std::array<Shape, 2>> choices_;  // by new wire: of its key and its payload
  std::vector<std::uint32_t> wires_;
};

}  // namespace

Lifting lift(const Design& design, const Expectation& expected, const words::Limits& limits) {
  return Lifter(design, limits).run(expected);
}

}  // namespace weft::cells
