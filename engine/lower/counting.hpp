// Counting ones across values, in every lane at once.
#pragma once

#include <span>
#include <vector>

#include "kernels/program.hpp"

namespace weft {

using kernels::Program;
using kernels::Value;

/// A number in binary, least significant bit first.
using Binary = std::vector<Value>;

/// A bit that is worth 2^column.
struct Addend {
  std::size_t column;
  Value bit;
};

/// The sum of `start` and the number of ones among `bits`, with about one full adder for each.
Binary count_ones(Program& program, std::span<const Value> bits,
                  std::span<const Addend> start = {});

Value at_least(Program& program, const Binary& count, std::size_t threshold);

/// Fills `sorted` with zeros and then `count` ones, in about two operations for each.
void to_unary(Program& program, const Binary& count, std::span<Value> sorted);

}  // namespace weft
