#include "engine/cells/shapes.hpp"

#include <algorithm>

#include "engine/support/random.hpp"

namespace weft::cells {
namespace {

using words::Op;

// A cell of 64 bits takes some milliseconds. One that multiplies may take for ever.
constexpr double seconds_for_a_shape = 2;

template <class T>
T& grown_to(std::vector<T>& by_shape, Shape shape, const T& fill) {
  if (shape >= by_shape.size()) by_shape.resize(shape + 1, fill);
  return by_shape[shape];
}

}  // namespace

Shapes::Shapes(const KeyType& type, const std::optional<KeyType>& payload,
               const words::Limits& limits)
    : type_(type), limits_(limits) {
  for (std::size_t i = 0; i < variables_.size(); ++i)
    variables_[i] = graph_.input(i < 2 ? type.width : payload.value_or(type).width);
  const std::vector<std::uint64_t> hard = type.hard_keys();
  Random random(0);
  const auto draw = [&] {
    const std::uint64_t any = random.next() & words::ones(type.bits.value_or(type.width));
    return random.one_in(2) && type.allows(any) ? any : hard[random.below(hard.size())];
  };
  for (int run = 0; run < 96; ++run) {
    const std::uint64_t a = draw();
    runs_.emplace_back(
        graph_, words::Assignment{{a, run % 16 == 0 ? a : draw(), random.next(), random.next()}});
  }
  simplest(key());
  simplest(this->payload());
}

Shape Shapes::like(const words::Node& node, std::span<const Shape> operands) {
  std::array<Word, 3> given;
  for (std::size_t i = 0; i < operands.size(); ++i) given[i] = word(operands[i]);
  return graph_.index_of(graph_.like(node, given));
}

Word Shapes::substituted(const Word& word, const std::array<Word, 4>& variables) {
  if (word.is_constant()) return word;
  std::map<words::Index, Word> made;
  for (const words::Index index : graph_.cone({&word, 1})) {
    const words::Node node = graph_[index];
    std::array<Word, 3> operands;
    for (std::size_t i = 0; i < node.reads().size(); ++i) operands[i] = made.at(node.operands[i]);
    made[index] = node.op == Op::constant ? graph_.word(index)
                  : node.op == Op::input  ? variables.at(node.value())
                                          : graph_.like(node, operands);
  }
  return made.at(word.node);
}

// With that wire in the place of both.
Word Shapes::of_one(const Word& word, std::size_t wire) {
  const Word &key = variables_[wire], &payload = variables_[2 + wire];
  return substituted(word, {key, key, payload, payload});
}

Shape Shapes::on_b(Shape shape) {
  if (grown_to(on_b_, shape, no_shape) == no_shape)
    on_b_[shape] = graph_.index_of(of_one(word(shape), 1));
  return on_b_[shape];
}

bool Shapes::always(const Word& claim) {
  if (claim.is_constant()) return claim.is(1);
  if (const auto known = claims_.find(claim.node); known != claims_.end()) return known->second;
  limits_.control.poll();
  if (std::ranges::any_of(runs_, [&](words::Run& run) { return run(claim) == 0; }))
    return claims_[claim.node] = false;
  const Word allowed =
      graph_.and_(type_.allows(graph_, variables_[0]), type_.allows(graph_, variables_[1]));
  const words::Answer answer =
      satisfy(graph_, graph_.and_(allowed, graph_.not_(claim)), limits_, seconds_for_a_shape);
  if (answer.kind == words::Answer::sometimes && suspects_.size() < 64) {
    suspects_.push_back({answer.example.inputs[0], answer.example.inputs[1]});
    runs_.emplace_back(graph_, answer.example);
  }
  return claims_[claim.node] = answer.kind == words::Answer::never;
}

bool Shapes::are_equal(Shape a, Shape b) {
  return a == b || always(graph_.apply(Op::equal, word(a), word(b)));
}

Shape Shapes::simplest(Shape shape) {
  if (grown_to(simplest_, shape, no_shape) != no_shape) return simplest_[shape];
  const Word own = word(shape);
  if (const Shape first = constant(Word::of(runs_[0](own), own.width)); are_equal(shape, first))
    return simplest_[shape] = first;
  std::uint64_t hash = own.width;
  for (words::Run& run : std::span(runs_).first(64)) hash = mix(hash + run(own));
  for (auto [other, end] = by_values_.equal_range(hash); other != end; ++other) {
    if (word(other->second).width == own.width && are_equal(shape, other->second))
      return simplest_[shape] = other->second;
  }
  by_values_.emplace(hash, shape);
  return simplest_[shape] = shape;
}

Cell Shapes::study_payload(const Word& f) {
  const Word &a = variables_[0], &b = variables_[1], &of_a = variables_[2], &of_b = variables_[3];
  const Word is_of_a = graph_.apply(Op::equal, f, of_a), is_of_b = graph_.apply(Op::equal, f, of_b);
  const auto takes = [&](const Word& where_a_is_less, const Word& where_b_is_less) {
    return always(graph_.select(graph_.apply(type_.less(), a, b), where_a_is_less,
                                graph_.select(graph_.apply(type_.less(), b, a), where_b_is_less,
                                              graph_.or_(is_of_a, is_of_b))));
  };
  return {takes(is_of_a, is_of_b)   ? Cell::least
          : takes(is_of_b, is_of_a) ? Cell::greatest
                                    : Cell::neither,
          payload(), graph_.index_of(f), true};
}

Cell Shapes::study(const Word& f) {
  const Shape outer = simplest(graph_.index_of(of_one(f, 0)));
  const Word at_a = word(outer), at_b = word(on_b(outer));
  if (always(graph_.apply(Op::equal, f, at_a))) return {Cell::a, outer};
  if (always(graph_.apply(Op::equal, f, at_b))) return {Cell::b, outer};
  if (outer == payload()) return study_payload(f);
  const std::vector<words::Index> cone = graph_.cone({&at_a, 1});
  if (std::ranges::binary_search(cone, payload())) return {};

  const Word &a = variables_[0], &b = variables_[1];
  const bool has_two_zeros = type_.kind == KeyType::floating;
  const auto at_key = [&](std::uint64_t key) { return words::Run(graph_, {{key}})(at_a); };
  const bool sees_zeros = has_two_zeros && at_key(0) != at_key(words::sign_bit(type_.width));
  for (const Cell::Of of : {Cell::least, Cell::greatest}) {
    const Word takes_a =
        of == Cell::least ? type_.strictly_less(graph_, a, b) : type_.strictly_less(graph_, b, a);
    const Word taken = graph_.select(takes_a, a, b);
    if (always(graph_.apply(Op::equal, f, graph_.select(takes_a, at_a, at_b))))
      return {of, outer, sees_zeros ? graph_.index_of(taken) : no_shape};
    if (has_two_zeros && outer == key() && always(graph_.apply(Op::float_equal, f, taken)))
      return {of, outer, graph_.index_of(f)};
  }
  return {};
}

Cell Shapes::cell(Shape shape) {
  if (!grown_to(cells_, shape, {})) cells_[shape] = study(word(shape));
  return cells_[shape].value_or(Cell());
}

bool Shapes::keep_payloads(Shape low, Shape high) {
  const auto are = [&](const Word& first, const Word& second) {
    return graph_.and_(graph_.apply(Op::equal, word(low), first),
                       graph_.apply(Op::equal, word(high), second));
  };
  return always(graph_.or_(are(variables_[2], variables_[3]), are(variables_[3], variables_[2])));
}

}  // namespace weft::cells
