// Networks and circuits as operations of a Program.
#pragma once

#include <span>
#include <vector>

#include "engine/lower/counting.hpp"
#include "engine/model/question.hpp"

namespace weft {

/// The program's first `count` inputs.
std::vector<Value> input_values(std::size_t count);

/// The values on these wires, given those on all.
std::vector<Value> values_on(std::span<const Wire> wires, std::span<const Value> values);

/// A k-sorter on bits, in the two ways that `lower_comparator` chooses between.
void sort_by_network(Program& program, std::span<Value> values);
void sort_by_counting(Program& program, std::span<Value> values);

/// `values` holds the value on each wire, before and after.
void lower_comparator(Program& program, std::span<const Wire> comparator, std::span<Value> values);

/// The same in comparators of two wires, whatever its width.
void lower_in_pairs(Program& program, std::span<const Wire> comparator, std::span<Value> values,
                    const kernels::Poll& poll);

/// The values of the outputs, given those of the inputs.
std::vector<Value> lower(Program& program, const Network& network, std::vector<Value> inputs,
                         const kernels::Poll& poll = {});
std::vector<Value> lower(Program& program, const Circuit& circuit, std::vector<Value> inputs,
                         const kernels::Poll& poll = {});
std::vector<Value> lower(Program& program, const Question& question, std::vector<Value> inputs,
                         const kernels::Poll& poll = {});

/// Roughly how many operations on bits these become.
std::size_t estimated_operations(std::span<const Wire> comparator);
std::size_t estimated_operations(const Question& question);
/// The same, where every sorter and threshold is spelled out in comparators of two wires.
std::size_t operations_in_pairs(std::size_t wires);
std::size_t operations_in_pairs(const Question& question);

}  // namespace weft
