#include "engine/verify/sweep/stream.hpp"

#include <algorithm>

#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"

namespace weft {

Program start_program(const Product& product, std::span<Value> values) {
  for (std::size_t i = 0; i < product.wires().size(); ++i) {
    values[product.wires()[i]] = Program::input(i);
  }
  return Program(product.kernel_inputs());
}

ProductSweep::ProductSweep(const Product& product, Program program, std::size_t operations,
                           Job& job)
    : product_(product),
      kernel_(std::move(program), product.layout(/*alarm=*/true), job.target, product.steps(),
              job.control.poller()),
      network_inputs_(job.question.inputs()),
      steps_per_chunk_(steps_per_chunk(operations)) {
  if (product.size() >= endless) throw Undecided{"there are over 2^62 states to check"};
  for (const Product::Slice& slice : product.slices()) {
    first_chunks_.push_back(first_chunks_.back() + ceil_div(slice.outers, outers_per_chunk(slice)));
  }
}

std::uint64_t ProductSweep::outers_per_chunk(const Product::Slice& slice) const {
  return ceil_div(steps_per_chunk_, slice.blocks);
}

Tally ProductSweep::run(std::uint64_t chunk, Workspace& workspace) const {
  const auto first_chunk = std::ranges::upper_bound(first_chunks_, chunk) - 1;
  const Product::Slice& slice =
      product_.slices()[static_cast<std::size_t>(first_chunk - first_chunks_.begin())];
  const std::uint64_t first = (chunk - *first_chunk) * outers_per_chunk(slice);
  const std::uint64_t end = std::min(slice.outers, first + outers_per_chunk(slice));
  Tally tally;
  kernels::Block alarm{};
  for (std::uint64_t outer = first; outer < end; ++outer) {
    kernels::Frame frame = product_.frame(slice, outer, workspace);
    frame.outputs = &alarm;
    const std::size_t step = kernel_.run(frame, workspace.scratch);
    if (step == frame.steps) {
      tally.checked += std::min(slice.states, step * kernels::block_bits);
      continue;
    }
    const std::size_t lane = step * kernels::block_bits + first_lane(alarm);
    workspace.choice[0] = product_.inner_state(slice, lane);
    Bits input(network_inputs_, '0');
    for (std::size_t i = 0; i < product_.factors().size(); ++i) {
      product_.factors()[i]->write_input(workspace.choice[i], input);
    }
    return {tally.checked + lane + 1, input};
  }
  return tally;
}

Fault check_product(const Product& product, const Remainder& remainder, std::size_t operations,
                    Job& job) {
  job.need_room_for(bytes_to_compile(job, operations), "the kernel");
  std::vector<Value> values(job.question.inputs());
  Program program = start_program(product, values);
  const std::vector<std::size_t>& weights = product.weights();
  const WeightTest known = [&](std::size_t threshold) {
    const auto next = std::ranges::lower_bound(weights, threshold);
    if (next == weights.end()) return kernels::zeros;
    return Program::input(values.size() + static_cast<std::size_t>(next - weights.begin()));
  };
  // Comparators keep the number of ones, so it can be counted at any point of a network.
  const WeightTest weight = weights.empty() ? weight_by_counting(program, values) : known;
  const std::vector<Value> outputs = remainder(program, values);
  program.outputs = {violation(program, job.question, outputs, weight)};
  return run_main_sweep(ProductSweep(product, std::move(program), operations, job), job);
}

Fault check_inputs_of_weights(Job& job, std::vector<std::size_t> weights) {
  const std::vector<StateSet> groups = input_groups(job.question);
  const Product product(pointers_to(groups), std::move(weights), job.target.isa);
  const Remainder whole = [&](Program& program, std::vector<Value> inputs) {
    return lower(program, job.question, std::move(inputs), job.control.poller());
  };
  return check_product(product, whole, estimated_operations(job.question), job);
}

}  // namespace weft
