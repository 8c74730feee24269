// What the text formats have in common: each is a grammar that lists comparators. It is run twice,
// first to learn the range of the wires and then to build, so nothing but the network is stored.
#pragma once

#include <optional>
#include <span>

#include "engine/io/text/tokens.hpp"
#include "engine/model/network_builder.hpp"
#include "weft/io.hpp"

namespace weft {

class Listing;
using Grammar = void (*)(Tokens tokens, Listing& listing);

class Listing {
 public:
  static Network read(Grammar grammar, const Tokens& tokens, const ReadOptions& options);

  /// What the format or the file says; before the first wire.
  void state_inputs(const char* at, std::uint64_t inputs);
  void state_base(std::size_t base) { base_ = base_.value_or(base); }

  /// Takes a number as the next wire of the current comparator.
  void take_wire(Tokens& tokens);
  std::size_t wires_taken() const { return wires_.size(); }
  /// With `ascending`, the order in which the wires were listed means nothing.
  void end_comparator(bool ascending = false);
  /// Layers are kept if all are disjoint, as they then are meant.
  void end_layer();

 private:
  explicit Listing(const Source& source) : source_(source) {}

  const Source& source_;
  std::optional<std::size_t> inputs_;
  std::optional<std::size_t> base_;
  std::optional<NetworkBuilder> builder_;  // in the second run
  std::vector<Wire> wires_;
  const char* comparator_at_ = nullptr;
  std::optional<std::uint64_t> lowest_;
  std::uint64_t highest_ = 0;
};

}  // namespace weft
