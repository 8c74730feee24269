// A shape is a function of one or two wires, A and B, each with a key and perhaps a payload. A
// whole sort has only some tens of them, so each is studied once. Runs on hard keys guess what it
// is, and SAT proves the guess at the true width.
//
// Let g(A) = f(A, A). The shape f is a cell if f(A, B) is g of the smaller of the two, or g of the
// larger. Mostly g is the identity; otherwise it is something like a flipped sign, which is undone
// later.
#pragma once

#include <map>

#include "engine/cells/keys.hpp"
#include "engine/words/satisfy.hpp"

namespace weft::cells {

/// A node of the shapes' own graph.
using Shape = words::Index;
inline constexpr Shape no_shape = words::no_node;

struct Cell {
  enum Of { neither, a, b, least, greatest };
  Of of = neither;
  /// Of wire A alone.
  Shape outer = no_shape;
  /// Where keys tie, it may matter which of the two wires is taken: for the payload, or for the
  /// sign of a zero. This shape of A and B is then the new wire's key or payload, bit for bit.
  Shape choice = no_shape;
  bool is_of_payload = false;
};

class Shapes {
 public:
  Shapes(const KeyType& type, const std::optional<KeyType>& payload, const words::Limits& limits);

  Shape key() { return graph_.index_of(variables_[0]); }
  Shape payload() { return graph_.index_of(variables_[2]); }
  Shape constant(const Word& word) { return graph_.index_of(word); }
  Word word(Shape shape) const { return graph_.word(shape); }
  std::size_t size() const { return graph_.size(); }

  Shape like(const words::Node& node, std::span<const Shape> operands);
  /// A shape of A, as one of B.
  Shape on_b(Shape shape);
  /// The same for all shapes of A that are proved to be the same function.
  Shape simplest(Shape shape);
  Cell cell(Shape shape);

  bool are_equal(Shape a, Shape b);
  /// Whether these two are always the two payloads, in either order.
  bool keep_payloads(Shape low, Shape high);

  /// Pairs of keys on which a guess has failed. They are worth a try as inputs.
  const std::vector<std::array<std::uint64_t, 2>>& suspects() const { return suspects_; }

 private:
  Word substituted(const Word& word, const std::array<Word, 4>& variables);
  Word of_one(const Word& word, std::size_t wire);
  bool always(const Word& claim);
  Cell study(const Word& f);
  Cell study_payload(const Word& f);

  const KeyType type_;
  const words::Limits limits_;
  Graph graph_;
  std::array<Word, 4> variables_;  // the keys of A and B, and their payloads
  std::vector<words::Run> runs_;
  std::vector<Shape> on_b_, simplest_;  // by shape
  std::vector<std::optional<Cell>> cells_;
  std::map<words::Index, bool> claims_;
  std::multimap<std::uint64_t, Shape> by_values_;
  std::vector<std::array<std::uint64_t, 2>> suspects_;
};

}  // namespace weft::cells
