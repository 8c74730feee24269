// The keys that a design is given: their type, their order, and which of them count.
#pragma once

#include <string>
#include <string_view>

#include "engine/words/graph.hpp"

namespace weft::cells {

using words::Graph;
using words::Word;

struct KeyType {
  enum Kind { unsigned_, signed_, floating };

  /// Such as "int32", "uint12" or "float64". Throws Error.
  static KeyType parse(std::string_view name);
  std::string name() const;
  std::string text(std::uint64_t key) const;

  /// Only numbers count, and with `bits` only those from 0 to 2^bits - 1.
  bool allows(std::uint64_t key) const;
  Word allows(Graph& graph, const Word& key) const;

  /// The two zeros of floats are equal.
  words::Op less() const {
    return kind == floating  ? words::Op::float_less
           : kind == signed_ ? words::Op::signed_less
                             : words::Op::less;
  }
  words::Op equal() const { return kind == floating ? words::Op::float_equal : words::Op::equal; }
  bool is_less(std::uint64_t a, std::uint64_t b) const {
    return words::compute(less(), width, a, b) != 0;
  }
  bool are_equal(std::uint64_t a, std::uint64_t b) const {
    return words::compute(equal(), width, a, b) != 0;
  }
  /// The same order, but with -0 below +0, so that only equal bits tie.
  Word strictly_less(Graph& graph, const Word& a, const Word& b) const;

  /// The key with this value, which must be small enough for it.
  std::uint64_t key_for(std::uint64_t number) const;
  /// Extremes, values around 0 and around the powers of two that often matter.
  std::vector<std::uint64_t> hard_keys() const;

  Kind kind = signed_;
  unsigned width = 32;
  std::optional<unsigned> bits{};
};

}  // namespace weft::cells
