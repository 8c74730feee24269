// Moves a relation through a piece, a layer of sorters at a time.
//
// Comparators only permute. So a sub-network that is shown to leave its wires in a chain is a
// sorter of them, even if it works only on the inputs that reach it, and the rule for sorters
// applies to it. Showing that is the same task on a smaller piece. Where nothing reads some of its
// outputs, the others need only have their ranks: a whole sorter in its place would make no
// difference to anything that is read.
#pragma once

#include <algorithm>
#include <map>
#include <optional>

#include "engine/verify/order/conclusions.hpp"
#include "engine/verify/order/parts.hpp"

namespace weft::order {

/// Another method's try at a piece that the rules leave open: whether it ends with each wire that
/// is read at its own rank, on all inputs that agree with the relation.
using Helper = std::function<bool(const Piece&, const Relation&)>;

class Prover {
 public:
  Prover(kernels::Poll poll, Helper helper, std::uint64_t memory)
      : poll_(std::move(poll)),
        helper_(std::move(helper)),
        for_known_(std::min<std::uint64_t>(memory / 2, 256 << 20)),
        for_depth_(memory - for_known_) {}

  /// Told of each layer, with the comparators by their numbers in the piece, and of what is known
  /// after it.
  using Watcher = std::function<void(const std::vector<Part>&, const Relation&)>;

  /// Through a network that agrees with the piece on all the wires that are read, and that also
  /// only permutes.
  Passage run(Piece piece, const Relation& start, Steps steps, const Watcher& watcher = {});

 private:
  bool are_sorters(const Piece& piece, const Piece& rest, const Relation& start,
                   const std::vector<Part>& parts, std::set<PartName>& refused);
  bool is_sorter(const Piece& piece, const Relation& start);

  const kernels::Poll poll_;
  Helper helper_;
  std::uint64_t for_known_,
      for_depth_;  // the bytes left for `known_`, and for pieces within pieces
  std::size_t depth_ = 0;
  // Constructions repeat their parts. The key is the whole question, so no hash can mislead.
  std::map<std::vector<std::uint64_t>, bool> known_;
};

}  // namespace weft::order
