#include "engine/lower/lower.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/model/batcher.hpp"
#include "kernels/cpu.hpp"

namespace weft {
namespace {

// With AVX-512's three-input logic, counting beats Batcher's network from 6 wires on, and at 3,
// where it is one full adder. Elsewhere an adder takes five instructions, and it wins from 9. See
// the k_sorter benchmark.
bool counting_wins(std::size_t arity) {
  const bool fuses = kernels::default_target().isa == kernels::Isa::avx512;
  return fuses ? arity == 3 || arity >= 6 : arity >= 9;
}

class GateLowering {
 public:
  explicit GateLowering(Program& program) : program_(program) {}

  // `bits` holds no constants.
  Value threshold(const std::vector<Value>& bits, std::size_t needed) {
    if (needed == 0) return kernels::ones;
    if (needed > bits.size()) return kernels::zeros;
    if (needed == 1 || needed == bits.size()) {
      return std::accumulate(bits.begin() + 1, bits.end(), bits[0], [&](Value a, Value b) {
        return needed == 1 ? program_.or_(a, b) : program_.and_(a, b);
      });
    }
    if (bits.size() == 3) return program_.majority(bits[0], bits[1], bits[2]);
    // The gates that came from one k-sorter stand together, and can share their count.
    if (bits != counted_) {
      counted_ = bits;
      count_ = count_ones(program_, bits);
    }
    return at_least(program_, count_, needed);
  }

 private:
  Program& program_;
  std::vector<Value> counted_;
  Binary count_;
};

}  // namespace

std::vector<Value> input_values(std::size_t count) {
  std::vector<Value> values(count);
  std::iota(values.begin(), values.end(), Program::input(0));
  return values;
}

std::vector<Value> values_on(std::span<const Wire> wires, std::span<const Value> values) {
  std::vector<Value> held;
  held.reserve(wires.size());
  for (const Wire wire : wires) held.push_back(values[wire]);
  return held;
}

void sort_by_network(Program& program, std::span<Value> values) {
  odd_even_merge_sort({0, values.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
    program.compare(values[low], values[high]);
  });
}

void lower_in_pairs(Program& program, std::span<const Wire> comparator, std::span<Value> values,
                    const kernels::Poll& poll) {
  odd_even_merge_sort({0, comparator.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
    program.compare(values[comparator[low]], values[comparator[high]]);
    if (program.operations.size() % 0x10000 < 2 && poll) poll();
  });
}

void sort_by_counting(Program& program, std::span<Value> values) {
  to_unary(program, count_ones(program, values), values);
}

void lower_comparator(Program& program, std::span<const Wire> comparator, std::span<Value> values) {
  if (comparator.size() == 2) return program.compare(values[comparator[0]], values[comparator[1]]);
  std::vector<Value> held = values_on(comparator, values);
  const bool counted = program.lane == kernels::Lane::bit && counting_wins(held.size());
  (counted ? sort_by_counting : sort_by_network)(program, held);
  for (std::size_t i = 0; i < held.size(); ++i) values[comparator[i]] = held[i];
}

std::vector<Value> lower(Program& program, const Network& network, std::vector<Value> inputs,
                         const kernels::Poll& poll) {
  std::size_t pins = 0;
  for (std::size_t index = 0; index < network.size(); ++index) {
    lower_comparator(program, network.comparator(index), inputs);
    pins += network.comparator(index).size();
    if (pins > 0x10000 && poll) {
      pins = 0;
      poll();
    }
  }
  return inputs;
}

std::vector<Value> lower(Program& program, const Circuit& circuit, std::vector<Value> inputs,
                         const kernels::Poll& poll) {
  std::vector<Value> nodes = std::move(inputs);
  const auto value_of = [&](Node node) {
    return node == true_node ? kernels::ones : node == false_node ? kernels::zeros : nodes[node];
  };
  GateLowering lowering(program);
  std::vector<Value> bits;
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    const Circuit::Gate gate = circuit.gate(index);
    std::size_t needed = gate.threshold;
    bits.clear();
    for (const Node node : gate.inputs) {
      const Value value = value_of(node);
      if (value == kernels::ones && needed > 0) --needed;
      if (value > kernels::ones) bits.push_back(value);
    }
    const Value value = lowering.threshold(bits, needed);
    nodes.push_back(circuit.is_inverter(index) ? program.and_not(kernels::ones, value) : value);
    if (index % 1024 == 1023 && poll) poll();
  }
  std::vector<Value> outputs;
  for (const Node node : circuit.outputs()) outputs.push_back(value_of(node));
  return outputs;
}

std::vector<Value> lower(Program& program, const Question& question, std::vector<Value> inputs,
                         const kernels::Poll& poll) {
  return question.network() != nullptr
             ? lower(program, *question.network(), std::move(inputs), poll)
             : lower(program, *question.circuit(), std::move(inputs), poll);
}

std::size_t estimated_operations(std::span<const Wire> comparator) {
  return comparator.size() * std::min<std::size_t>(comparator.size() - 1, 4);
}

std::size_t estimated_operations(const Question& question) {
  std::size_t total = question.inputs();
  if (const Network* network = question.network()) {
    for (std::size_t i = 0; i < network->size(); ++i)
      total += estimated_operations(network->comparator(i));
  } else {
    const Circuit& circuit = *question.circuit();
    for (std::size_t i = 0; i < circuit.size(); ++i) total += circuit.gate(i).inputs.size();
  }
  return total;
}

std::size_t operations_in_pairs(std::size_t wires) {
  const auto levels = static_cast<std::size_t>(std::bit_width(wires - 1));
  return wires * (levels * levels - levels + 2) / 2;
}

std::size_t operations_in_pairs(const Question& question) {
  std::size_t total = question.inputs();
  if (const Network* network = question.network()) {
    for (std::size_t i = 0; i < network->size(); ++i)
      total += operations_in_pairs(network->comparator(i).size());
    return total;
  }
  const Circuit& circuit = *question.circuit();
  for (std::size_t i = 0; i < circuit.size(); ++i) {
    const auto [threshold, pins] = circuit.gate(i);
    const bool needs_sorter = threshold > 1 && threshold < pins.size() &&
                              (i == 0 || !std::ranges::equal(pins, circuit.gate(i - 1).inputs));
    total += needs_sorter ? operations_in_pairs(pins.size()) : pins.size();
  }
  return total;
}

}  // namespace weft
