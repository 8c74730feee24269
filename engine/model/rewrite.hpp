// Networks made from networks. The notes carry over.
#pragma once

#include <vector>

#include "engine/model/question.hpp"

namespace weft {

/// The comparators with keep[i] set: in their own layers, or each as early as it can be.
Network filtered(const Network& network, const std::vector<bool>& keep, bool pack);

/// Which comparators the question's property depends on, judging by the wiring alone.
std::vector<bool> needed_comparators(const Question& question);

/// Each wider comparator spelled out in 2-sorters.
Network expanded(const Network& network);

}  // namespace weft
