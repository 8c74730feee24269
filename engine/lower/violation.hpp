// Properties as operations of a Program: a value that is 1 in the lanes that break them.
#pragma once

#include <functional>
#include <span>

#include "engine/lower/counting.hpp"
#include "engine/model/question.hpp"

namespace weft {

/// Whether the input has at least this many ones.
using WeightTest = std::function<Value(std::size_t)>;

/// A WeightTest that counts `bits`, once, when it is first asked.
WeightTest weight_by_counting(Program& program, std::vector<Value> bits);

/// Whether some 1 comes `distance` or more places before some 0.
Value out_of_order(Program& program, std::span<const Value> values, std::size_t distance = 1);

/// For `merges`, the caller supplies only inputs whose two lists are sorted.
Value violation(Program& program, const Question& question, std::span<const Value> outputs,
                const WeightTest& weight_at_least);

}  // namespace weft
