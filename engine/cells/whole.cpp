#include "engine/cells/whole.hpp"

#include <algorithm>
#include <bit>

#include "engine/model/batcher.hpp"

namespace weft::cells {
namespace {

using words::Op;

// How many values the keys need: n if they are only compared and moved; or nothing. A result may
// also be a default, as in a sorter that counts ranks. That could pass for a key by chance, but not
// again with all keys one greater, so then it is n + 1.
std::optional<std::size_t> values_needed(const Design& design, std::span<const Word> roots) {
  enum Holds : std::uint8_t { other, key, payload, key_or_other };
  const Graph& graph = design.graph;
  std::vector<Holds> holds(graph.size(), other);
  for (const words::Index index : graph.cone(roots)) {
    const words::Node& node = graph[index];
    const auto [a, b, c] = node.operands;
    if (node.op == Op::input) {
      holds[index] = node.value() < design.size() ? key : payload;
    } else if (node.op == Op::select) {
      if (holds[a] != other || (holds[b] == payload) != (holds[c] == payload)) return std::nullopt;
      holds[index] = holds[b] == holds[c] ? holds[b] : key_or_other;
    } else if (std::ranges::any_of(node.reads(),
                                   [&](words::Index operand) { return holds[operand] != other; })) {
      const bool takes_one = design.type.kind == KeyType::floating &&
                             (node.op == Op::float_min || node.op == Op::float_max);
      const bool compares = node.op == design.type.less() || node.op == design.type.equal();
      if ((!compares && !takes_one) || holds[a] != key || holds[b] != key) return std::nullopt;
      holds[index] = takes_one ? key : other;
    }
  }
  std::size_t values = design.size();
  for (const std::vector<Word>* list : {&design.results, &design.payload_results}) {
    for (const Word& word : *list) {
      if (std::ranges::count(roots, word) == 0) continue;
      const Holds own = word.is_constant() ? other : holds[word.node];
      if (own == key_or_other && !design.payload_type) {
        values = design.size() + 1;
      } else if (own != (list == &design.results ? key : payload)) {
        return std::nullopt;
      }
    }
  }
  return values;
}

std::vector<Word> sorted_bits(Graph& graph, std::vector<Word> bits) {
  odd_even_merge_sort({0, bits.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
    std::tie(bits[low], bits[high]) =
        std::pair(graph.and_(bits[low], bits[high]), graph.or_(bits[low], bits[high]));
  });
  return bits;
}

// The results are right if they are for every threshold, on the bits that say which keys reach it.
Word breaks_property(Design& design, const Expectation& expected) {
  Graph& graph = design.graph;
  const KeyType& type = design.type;
  const Word threshold = graph.input(type.width);
  const auto reach = [&](std::span<const Word> keys) {
    std::vector<Word> bits;
    for (const Word& key : keys)
      bits.push_back(graph.not_(graph.apply(type.less(), key, threshold)));
    return bits;
  };
  const auto results = std::span(design.results).subspan(expected.first, expected.count);
  std::vector<Word> wanted = sorted_bits(graph, reach(design.keys)), found = reach(results);
  if (expected.property == Property::sorts_descending()) std::ranges::reverse(wanted);
  if (expected.in_any_order) found = sorted_bits(graph, found);
  Word wrong = words::no;
  for (std::size_t i = 0; i < found.size(); ++i) {
    wrong = graph.or_(wrong, graph.differ(found[i], wanted[expected.first_wire + i]));
    if (type.kind == KeyType::floating) wrong = graph.or_(wrong, graph.is_nan(results[i]));
  }
  if (!design.payload_type) return wrong;
  // And no pair of a key and a payload comes out more often than it went in.
  const Word payload = graph.input(design.payload_type->width);
  const auto count = [&](std::span<const Word> keys, std::span<const Word> payloads) {
    std::vector<Word> bits;
    for (std::size_t i = 0; i < keys.size(); ++i)
      bits.push_back(graph.and_(graph.apply(type.equal(), keys[i], threshold),
                                graph.apply(Op::equal, payloads[i], payload)));
    return sorted_bits(graph, bits);
  };
  const std::vector<Word> before = count(design.keys, design.payloads),
                          after = count(design.results, design.payload_results);
  for (std::size_t i = 1; i <= after.size(); ++i)
    wrong = graph.or_(wrong,
                      graph.and_(after[after.size() - i], graph.not_(before[before.size() - i])));
  return wrong;
}

// For each input. Small numbers are in the same order in every type, floats included, if they fit
// below the sign.
std::vector<unsigned> bits_needed(const Design& design, std::span<const Word> roots) {
  const std::optional<std::size_t> values = values_needed(design, roots);
  const auto bits = static_cast<unsigned>(std::bit_width(values.value_or(1) - 1));
  const bool fit =
      bits < std::min(design.type.width, design.payload_type.value_or(design.type).width) &&
      bits <= design.type.bits.value_or(bits);
  // A threshold and a payload may be added.
  return std::vector(values && fit ? design.graph.inputs() + 2 : 0, bits);
}

Word on_allowed_keys(Design& design, Word goal) {
  for (const Word& key : design.keys)
    goal = design.graph.and_(goal, design.type.allows(design.graph, key));
  return goal;
}

}  // namespace

words::Answer search_keys(Design& design, const Word& condition, const words::Limits& limits,
                          double seconds) {
  const std::vector<unsigned> bits = bits_needed(design, {&condition, 1});
  return satisfy(design.graph, on_allowed_keys(design, condition), limits, seconds, bits);
}

words::Answer search_whole(Design& design, const Expectation& expected,
                           std::span<const std::size_t> hazards, bool with_results,
                           const words::Limits& limits) {
  Graph& graph = design.graph;
  const KeyType& type = design.type;
  const std::size_t n = design.size();
  std::vector<Word> roots;
  Word goal = words::no;
  for (const std::size_t hazard : hazards) goal = graph.or_(goal, design.hazards[hazard].condition);
  roots.push_back(goal);
  if (with_results) {
    std::ranges::copy(std::span(design.results).subspan(expected.first, expected.count),
                      std::back_inserter(roots));
    std::ranges::copy(design.payload_results, std::back_inserter(roots));
  }
  const std::vector<unsigned> bits = bits_needed(design, roots);
  if (with_results) goal = graph.or_(goal, breaks_property(design, expected));
  for (std::size_t i = 0; i < n; ++i) {
    if (expected.property.kind() == Property::Kind::merges && i != 0 &&
        i != expected.property.first())
      goal = graph.and_(goal,
                        graph.not_(graph.apply(type.less(), design.keys[i], design.keys[i - 1])));
  }
  return satisfy(graph, on_allowed_keys(design, goal), limits, forever, bits);
}

}  // namespace weft::cells
