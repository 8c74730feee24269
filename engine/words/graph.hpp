// What a program or a design computes, as one graph of operations on words. Equal nodes are shared,
// and constants are folded, so that only what depends on an input becomes a node.
//
// Bitwise operations and selects on joined words are taken apart at the seam. Two keys that travel
// in one wide word thus never meet.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "engine/words/operations.hpp"

namespace weft::words {

/// The number of a node. Its operands have smaller ones.
using Index = std::uint32_t;
inline constexpr Index no_node = 0xFFFFFFFF;

/// A constant, or a node.
struct Word {
  static constexpr Word of(std::uint64_t bits, unsigned width) {
    return {bits & ones(width), no_node, static_cast<std::uint8_t>(width)};
  }
  bool is_constant() const { return node == no_node; }
  bool is(std::uint64_t value) const { return is_constant() && bits == value; }
  bool operator==(const Word&) const = default;

  std::uint64_t bits = 0;
  Index node = no_node;
  std::uint8_t width = 1;
};
inline constexpr Word no = Word::of(0, 1), yes = Word::of(1, 1);

struct Node {
  std::span<const Index> reads() const {
    return {operands.data(), static_cast<std::size_t>(operand_count(op))};
  }
  /// Of a constant; or the number of an input or an unknown.
  std::uint64_t value() const { return std::uint64_t{operands[1]} << 32 | operands[0]; }
  bool operator==(const Node&) const = default;

  Op op;
  std::uint8_t width;
  std::uint8_t offset = 0;  // of a slice
  std::array<Index, 3> operands{};
};

class Graph {
 public:
  Graph();

  std::size_t size() const { return nodes_.size(); }
  const Node& operator[](Index index) const { return nodes_[index]; }
  Word word(Index index) const;
  /// Constants get a node too. `no` is node 0, and `yes` node 1.
  Index index_of(const Word& word);

  /// Inputs are numbered as they are made.
  Word input(unsigned width);
  std::size_t inputs() const { return inputs_; }
  Word unknown(unsigned width);

  /// Any operation of two operands.
  Word apply(Op op, const Word& a, const Word& b) {
    if (!a.is_constant() || !b.is_constant()) return fold(op, a, b);
    return Word::of(compute(op, b.width, a.bits, b.bits), width_of(op, a, b));
  }
  Word select(const Word& test, const Word& then, const Word& otherwise);
  Word slice(const Word& word, unsigned offset, unsigned width);
  /// To any width: it also cuts.
  Word extend(const Word& word, unsigned width, bool is_signed);
  Word widen_float(const Word& word);
  /// The operation of a node, perhaps of another graph, on other operands.
  Word like(const Node& node, std::span<const Word> operands);

  Word not_(const Word& a) { return apply(Op::xor_, a, Word::of(ones(64), a.width)); }
  Word and_(const Word& a, const Word& b) { return apply(Op::and_, a, b); }
  Word or_(const Word& a, const Word& b) { return apply(Op::or_, a, b); }
  Word differ(const Word& a, const Word& b) { return not_(apply(Op::equal, a, b)); }
  Word is_negative(const Word& a) { return slice(a, a.width - 1U, 1); }
  Word is_nan(const Word& a) { return not_(apply(Op::float_equal, a, a)); }

  /// Each node remembers the place that was set when it was first made. A front end numbers those.
  void set_place(std::uint32_t place) { place_ = place; }
  std::uint32_t place_of(Index index) const { return places_[index]; }

  /// The nodes that these depend on, themselves included, in ascending order.
  std::vector<Index> cone(std::span<const Word> roots) const;

 private:
  static unsigned width_of(Op op, const Word& a, const Word& b) {
    return op == Op::join ? a.width + b.width : is_comparison(op) ? 1 : a.width;
  }
  Word add_node(const Node& node);
  Index& slot_for(const Node& node);
  bool is(const Word& word, Op op) const {
    return !word.is_constant() && nodes_[word.node].op == op;
  }
  Word operand(const Word& word, int number) const {
    return this->word(nodes_[word.node].operands[number]);
  }
  unsigned seam_of(const Word& a, const Word& b) const;
  bool are_extended_alike(const Word& a, const Word& b) const;

  Word fold(Op op, Word a, Word b);
  std::optional<Word> fold_bitwise(Op op, const Word& a, const Word& b);
  std::optional<Word> fold_arithmetic(Op op, const Word& a, const Word& b);
  std::optional<Word> fold_comparison(Op op, const Word& a, const Word& b);
  std::optional<Word> fold_join(const Word& high, const Word& low);

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> places_;
  std::vector<Index> slots_;  // a hash table of the nodes
  std::uint32_t inputs_ = 0, unknowns_ = 0, place_ = 0;
};

}  // namespace weft::words
