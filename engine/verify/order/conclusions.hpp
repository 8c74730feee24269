// What it takes to conclude a property.
#pragma once

#include "engine/model/question.hpp"
#include "engine/verify/order/relation.hpp"

namespace weft::order {

/// Whether the property follows from what is known at the end of a network that only permutes.
bool shows_property(const Question& question, const Relation& end, const kernels::Poll& poll);

/// Floyd's rule: a network whose sorters all take neighbouring wires, in ascending order, sorts if
/// it sorts the descending input.
bool sorts_by_neighbours(const Question& question, const kernels::Poll& poll);

}  // namespace weft::order
