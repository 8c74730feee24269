#include "engine/lower/sorter_loop.hpp"

#include <map>
#include <utility>

#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"

namespace weft {
namespace {

// Depth first from the outputs, so that a sub-network is finished while its wires are in the cache.
std::vector<std::uint32_t> in_cache_order(const Network& network) {
  std::vector<std::uint32_t> last(network.inputs(), no_index);
  std::vector<std::uint32_t> before;  // by pin: the sorter before it on its wire
  std::vector<std::size_t> next_pin(network.size()), end_pin(network.size());
  for (std::uint32_t index = 0; index < network.size(); ++index) {
    next_pin[index] = before.size();
    for (const Wire wire : network.comparator(index))
      before.push_back(std::exchange(last[wire], index));
    end_pin[index] = before.size();
  }
  std::vector<std::uint32_t> order, path;
  std::vector<bool> seen(network.size());
  const auto visit = [&](std::uint32_t index) {
    if (index == no_index || seen[index]) return;
    seen[index] = true;
    path.push_back(index);
  };
  for (const std::uint32_t root : last) {
    for (visit(root); !path.empty();) {
      const std::uint32_t index = path.back();
      if (next_pin[index] < end_pin[index]) {
        visit(before[next_pin[index]++]);
      } else {
        order.push_back(index);
        path.pop_back();
      }
    }
  }
  return order;
}

}  // namespace

bool SorterLoop::suits(const Network& network) {
  std::size_t pins = 0, distinct_pins = 0;
  std::vector<bool> seen(network.arity() + 1);
  for (std::size_t index = 0; index < network.size() && network.arity() > 2; ++index) {
    const std::size_t width = network.comparator(index).size();
    pins += width;
    distinct_pins += seen[width] ? 0 : width;
    seen[width] = true;
  }
  // A call costs as much as a few pins, and the routines must be far smaller than the whole.
  return pins >= 1 << 14 && pins >= 8 * network.size() && pins >= 4 * distinct_pins;
}

SorterLoop::SorterLoop(const Network& network, kernels::Target target) {
  std::map<std::size_t, std::uint32_t> routine_of;
  for (const std::uint32_t index : in_cache_order(network)) {
    const std::span<const Wire> wires = network.comparator(index);
    const auto [entry, is_new] = routine_of.emplace(wires.size(), routines_.size());
    if (is_new) {
      Program program(wires.size());
      program.outputs = input_values(wires.size());
      lower_comparator(program, indices(wires.size()), program.outputs);
      routines_.emplace_back(std::move(program), kernels::Layout{.rows = true}, target,
                             kernels::many_steps);
    }
    sorters_.push_back({entry->second, static_cast<std::uint32_t>(wires.size())});
    wires_.insert(wires_.end(), wires.begin(), wires.end());
  }
}

void SorterLoop::run(kernels::Block* wires, Scratch& scratch) const {
  if (scratch.pins.size() != wires_.size() ||
      (!wires_.empty() && scratch.pins[0] != wires + wires_[0])) {
    scratch.pins.clear();
    for (const Wire wire : wires_) scratch.pins.push_back(wires + wire);
  }
  kernels::Block** pins = scratch.pins.data();
  for (const Sorter& sorter : sorters_) {
    routines_[sorter.routine].run({pins, pins, 1}, scratch.blocks);
    pins += sorter.width;
  }
}

}  // namespace weft
