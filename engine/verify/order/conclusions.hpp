// What it takes to conclude a property.
#pragma once

#include "engine/model/question.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {

/// The way through a network that only permutes.
struct Passage {
  const Relation& start;
  Relation end;
  /// The sorters that lead from one to the other, if they have been kept.
  std::vector<Layer> layers{};
};

bool shows_property(const Question& question, const Passage& passage, const kernels::Poll& poll);
/// Whether each wire that is read ends with its own number as its rank.
bool has_ranks(const std::vector<bool>& is_read, const Passage& passage, const kernels::Poll& poll);

/// Floyd's rule: a network whose sorters all take neighbouring wires, in ascending order, sorts if
/// it sorts the descending input.
bool sorts_by_neighbours(const Question& question, const kernels::Poll& poll);

}  // namespace weft::order
