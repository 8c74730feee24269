// A lane is a word that may be poison, as LLVM calls the result of an overflow. Poison spreads
// through every operation but the arm of a select that is not taken, and is a fault only where it
// is used.
#pragma once

#include "engine/words/graph.hpp"

namespace weft::llvm {

using words::Op;
using words::Word;

struct Lane {
  /// The node of a lane that was never set. It is moved as it is, and is any value once it is used.
  static constexpr words::Index unset = words::no_node - 1;
  static Lane of(std::uint64_t bits, unsigned width) { return {Word::of(bits, width)}; }
  static Lane undefined(unsigned width) { return {{0, unset, static_cast<std::uint8_t>(width)}}; }
  bool is_unset() const { return word.node == unset; }
  bool is_plain() const { return word.is_constant() && poison == 0; }
  unsigned width() const { return word.width; }
  bool operator==(const Lane&) const = default;

  Word word;
  words::Index poison = 0;  // the node that says when; 0 is never
};

class Lanes {
 public:
  explicit Lanes(words::Graph& own) : graph(own) {}

  Word word(const Lane& lane) { return lane.is_unset() ? graph.unknown(lane.width()) : lane.word; }
  Word poison(const Lane& lane) const { return graph.word(lane.poison); }
  Lane poisoned(Lane lane, const Word& where);

  Lane apply(Op op, const Lane& a, const Lane& b) {
    if (a.is_plain() && b.is_plain()) return {graph.apply(op, a.word, b.word)};
    const Word first = word(a);
    return {graph.apply(op, first, word(b)), either(a.poison, b.poison)};
  }
  Lane not_(const Lane& a) { return apply(Op::xor_, a, Lane::of(~std::uint64_t{0}, a.width())); }
  Lane select(const Lane& test, const Lane& then, const Lane& otherwise);
  Lane slice(const Lane& lane, unsigned offset, unsigned width);
  Lane sign(const Lane& lane) { return slice(lane, lane.width() - 1, 1); }
  Lane extend(const Lane& lane, unsigned width, bool is_signed);
  /// By `less`. On a tie, and for NaN, it is the second.
  Lane extreme(Op less, bool is_least, const Lane& a, const Lane& b);
  /// The lane that `index` picks, by as many of its lowest bits as that takes.
  Lane pick(std::span<const Lane> table, const Lane& index);
  /// The same bits, from the lowest, in lanes of the widths that `to` has.
  void regroup(std::span<const Lane> from, std::span<Lane> to);

  /// Whether an addition, a subtraction, a multiplication or a shift to the left loses bits.
  Word overflows(Op op, bool is_signed, const Word& a, const Word& b);
  /// Rounded towards zero.
  Lane divide_signed(Op op, const Lane& a, const Lane& b);

  words::Graph& graph;

 private:
  words::Index either(words::Index a, words::Index b);
};

}  // namespace weft::llvm
