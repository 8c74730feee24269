#include "engine/verify/circuits/tallies.hpp"

#include <algorithm>
#include <queue>

#include "engine/lower/lower.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"
#include "kernels/kernel.hpp"
#include "kernels/routines.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bits;

struct State {
  std::uint64_t bits;  // bit i is the group's node i
  std::uint32_t ones;
  /// States of the group's two parts that lead here.
  std::array<std::uint32_t, 2> from{};
};

struct Group {
  std::vector<Node> nodes;
  std::vector<State> states;
  /// Groups 0 to n - 1 are the inputs, and have no parts.
  std::array<std::uint32_t, 2> parts{no_index, no_index};
};

class DistinctStates {
 public:
  void add(const State& state) {
    std::uint32_t& slot = slot_for(state);
    if (slot != no_index) return;
    slot = static_cast<std::uint32_t>(states.size());
    states.push_back(state);
    if (2 * states.size() < slots_.size()) return;
    slots_.assign(4 * slots_.size(), no_index);
    for (std::uint32_t index = 0; index < states.size(); ++index) slot_for(states[index]) = index;
  }

  std::vector<State> states;

 private:
  std::uint32_t& slot_for(const State& state) {
    for (std::uint64_t hash = mix(state.bits + (std::uint64_t{state.ones} << 40));; ++hash) {
      std::uint32_t& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == no_index || (states[slot].bits == state.bits && states[slot].ones == state.ones))
        return slot;
    }
  }

  std::vector<std::uint32_t> slots_ = std::vector(16, no_index);
};

class Tallies {
 public:
  Tallies(Job& job, const Circuit& circuit, double seconds)
      : job_(job),
        circuit_(circuit),
        n_(circuit.inputs()),
        steps_left_(seconds / 15e-9),
        states_left_(job.memory_beside(bytes_to_rewrite(job.question)) / 100),
        group_of_(indices(n_)),
        readers_(n_ + circuit.size()),
        uses_(readers_.size()),
        waiting_(circuit.size()),
        renamed_(readers_.size()) {
    group_of_.resize(readers_.size(), no_index);
    for (std::uint32_t index = 0; index < circuit.size(); ++index) {
      for (const Node pin : circuit.gate(index).inputs) {
        readers_[pin].push_back(index);
        ++uses_[pin];
        waiting_[index] += pin >= n_ ? 1 : 0;
      }
    }
    ++uses_[circuit.outputs()[0]];
    for (Node input = 0; input < n_; ++input) groups_.push_back({{input}, {{0, 0}, {1, 1}}});
  }

  std::optional<Fault> run() {
    for (std::uint32_t index = 0; index < circuit_.size(); ++index) {
      if (waiting_[index] == 0) joins_.emplace(0, index);
    }
    while (!joins_.empty()) {
      const auto [cost, index] = joins_.top();
      joins_.pop();
      job_.control.poll();
      if (group_of_[n_ + index] != no_index) continue;
      const std::array<std::uint32_t, 2> parts = two_groups_of(index);
      const double states = static_cast<double>(groups_[parts[0]].states.size()) *
                            static_cast<double>(groups_[parts[1]].states.size());
      if (states <= cost && !join(parts, states)) return std::nullopt;
      if (group_of_[n_ + index] == no_index) joins_.emplace(states, index);
    }
    return judge(group_of_[circuit_.outputs()[0]]);
  }

 private:
  // A gate within one group is joined with an empty one.
  std::array<std::uint32_t, 2> two_groups_of(std::uint32_t index) {
    const std::span<const Node> pins = circuit_.gate(index).inputs;
    const auto other =
        std::ranges::find_if(pins, [&](Node pin) { return group_of_[pin] != group_of_[pins[0]]; });
    if (other == pins.end()) groups_.push_back({{}, {{0, 0}}});
    std::array parts{group_of_[pins[0]], other == pins.end()
                                             ? static_cast<std::uint32_t>(groups_.size() - 1)
                                             : group_of_[*other]};
    if (groups_[parts[0]].states.size() < groups_[parts[1]].states.size())
      std::swap(parts[0], parts[1]);
    return parts;
  }

  // The gates that fit within the joined group, as a circuit from the parts' nodes to those that
  // are needed afterwards.
  Circuit take_gates(Group& joined, std::uint32_t number) {
    std::vector<Node> nodes = groups_[joined.parts[0]].nodes;
    nodes.insert(nodes.end(), groups_[joined.parts[1]].nodes.begin(),
                 groups_[joined.parts[1]].nodes.end());
    Circuit step(nodes.size());
    for (Node i = 0; i < nodes.size(); ++i)
      std::tie(renamed_[nodes[i]], group_of_[nodes[i]]) = std::pair(i, number);
    std::vector<Node> pins;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      for (const std::uint32_t index : readers_[nodes[i]]) {
        const Circuit::Gate gate = circuit_.gate(index);
        if (i >= step.inputs() && --waiting_[index] == 0) joins_.emplace(0, index);
        if (waiting_[index] != 0 || group_of_[n_ + index] != no_index ||
            std::ranges::any_of(gate.inputs, [&](Node pin) { return group_of_[pin] != number; }))
          continue;
        pins.clear();
        for (const Node pin : gate.inputs) {
          pins.push_back(renamed_[pin]);
          --uses_[pin];
        }
        nodes.push_back(static_cast<Node>(n_ + index));
        group_of_[nodes.back()] = number;
        renamed_[nodes.back()] = circuit_.is_inverter(index) ? step.add_inverter(pins[0])
                                                             : step.add_gate(gate.threshold, pins);
      }
    }
    std::ranges::copy_if(nodes, std::back_inserter(joined.nodes),
                         [&](Node node) { return uses_[node] > 0; });
    for (const Node node : joined.nodes) step.add_output(renamed_[node]);
    return step;
  }

  // The states of the larger part fill the lanes, and those of the other are uniform inputs.
  bool join(std::array<std::uint32_t, 2> parts, double product) {
    Group joined{{}, {}, parts};
    const Circuit step = take_gates(joined, static_cast<std::uint32_t>(groups_.size()));
    steps_left_ -= (product + 500) * (1 + static_cast<double>(step.size()) / 2000);
    if (steps_left_ < 0 || joined.nodes.size() > 64) return false;
    const Group& inner = groups_[parts[0]];
    const Group& outer = groups_[parts[1]];
    Program program(step.inputs());
    program.outputs = lower(program, step, input_values(step.inputs()));
    const kernels::Kernel kernel(std::move(program),
                                 {.uniforms = static_cast<std::uint32_t>(outer.nodes.size())},
                                 job_.target, product / block_bits, job_.control.poller());
    const auto transpose = kernels::routines(job_.target.isa).transpose_bits;
    kernels::Kernel::Scratch scratch;
    std::array<std::int32_t, 64> uniforms{};
    DistinctStates found;
    for (std::size_t first = 0; first < inner.states.size(); first += block_bits) {
      const auto lanes =
          static_cast<std::uint32_t>(std::min(block_bits, inner.states.size() - first));
      std::array<Block, 64> inputs{};
      for (std::size_t lane = 0; lane < lanes; ++lane)
        inputs[lane % 64].words[lane / 64] = inner.states[first + lane].bits;
      transpose(inputs.data());
      for (std::uint32_t other = 0; other < outer.states.size(); ++other) {
        job_.control.poll();
        for (std::size_t i = 0; i < outer.nodes.size(); ++i)
          uniforms[i] = (outer.states[other].bits >> i & 1) != 0 ? -1 : 0;
        std::array<Block, 64> outputs{};
        kernel.run({.inputs = inputs.data(),
                    .outputs = outputs.data(),
                    .steps = 1,
                    .uniforms = uniforms.data()},
                   scratch);
        transpose(outputs.data());
        for (std::uint32_t lane = 0; lane < lanes; ++lane) {
          const auto own = static_cast<std::uint32_t>(first + lane);
          found.add({outputs[lane % 64].words[lane / 64],
                     inner.states[own].ones + outer.states[other].ones,
                     {own, other}});
        }
        if (found.states.size() > states_left_) return false;
        job_.inputs_checked += lanes;
      }
    }
    states_left_ -= found.states.size();
    joined.states = std::move(found.states);
    groups_.push_back(std::move(joined));
    return true;
  }

  // Inputs that no gate reads count all the same: as zeros against a 1, and as ones against a 0.
  Fault judge(std::uint32_t last) const {
    const Question::Vote vote = job_.question.vote();
    const auto unread = static_cast<std::size_t>(
        std::count_if(group_of_.begin(), group_of_.begin() + static_cast<std::ptrdiff_t>(n_),
                      [&](std::uint32_t group) { return group < n_ && group != last; }));
    const std::vector<State>& states = groups_[last].states;
    const auto wrong = std::ranges::find_if(states, [&](const State& state) {
      return state.bits != 0 ? state.ones <= vote.most_for_zero
                             : state.ones + unread >= vote.least_for_one;
    });
    if (wrong == states.end()) return std::nullopt;
    Bits input(n_, wrong->bits != 0 ? '0' : '1');
    for (std::vector<std::pair<std::uint32_t, State>> open{{last, *wrong}}; !open.empty();) {
      const auto [group, state] = open.back();
      open.pop_back();
      if (group < n_) input[group] = state.ones != 0 ? '1' : '0';
      for (std::size_t side = 0; side < 2 && groups_[group].parts[0] != no_index; ++side) {
        const std::uint32_t part = groups_[group].parts[side];
        open.emplace_back(part, groups_[part].states[state.from[side]]);
      }
    }
    return input;
  }

  Job& job_;
  const Circuit& circuit_;
  const std::size_t n_;
  double steps_left_;
  std::uint64_t states_left_;
  std::vector<Group> groups_;
  std::vector<std::uint32_t> group_of_;  // by node, while it is needed; `no_index` before
  std::vector<std::vector<std::uint32_t>> readers_;  // by node
  std::vector<std::uint32_t> uses_;                  // by node: the pins that are still to read it
  std::vector<std::uint32_t> waiting_;               // by gate: its pins that have no value yet
  std::vector<Node> renamed_;
  // Gates whose inputs are ready, by the states of their next join as last seen.
  std::priority_queue<std::pair<double, std::uint32_t>,
                      std::vector<std::pair<double, std::uint32_t>>, std::greater<>>
      joins_;
};

}  // namespace

std::optional<Fault> check_by_tallies(Job& job, const Circuit& circuit, double seconds) {
  if (!job.has_room_for(bytes_to_rewrite(job.question))) return std::nullopt;
  const Circuit plain = simplified(circuit, job.control.poller());
  if (plain.outputs()[0] >= false_node) return std::nullopt;
  job.method = Method::sets;
  job.inputs_checked = 0;
  job.control.set_progress(Method::sets, 0, 0);
  return Tallies(job, plain, seconds).run();
}

}  // namespace weft
