#include "engine/verify/circuits/collapse.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "engine/lower/lower.hpp"
#include "engine/model/circuit_builder.hpp"
#include "engine/support/integers.hpp"
#include "kernels/kernel.hpp"

namespace weft {
namespace {

// The truth table of this many nodes fills one block.
constexpr std::size_t most_leaves = 9;

struct Threshold {
  std::size_t threshold;
  std::vector<Node> leaves;
};

class Collapser {
 public:
  Collapser(const Circuit& circuit, const kernels::Poll& poll)
      : circuit_(circuit),
        n_(circuit.inputs()),
        poll_(poll),
        seen_by_(n_ + circuit.size(), false_node),
        renamed_(seen_by_.size()),
        steps_left_(64 * circuit.size() + (1 << 16)) {}

  Circuit run() {
    std::vector<bool> needed(seen_by_.size());
    std::vector<std::optional<Threshold>> replaced(circuit_.size());
    if (circuit_.outputs()[0] < false_node) needed[circuit_.outputs()[0]] = true;
    for (std::size_t index = circuit_.size(); index-- > 0;) {
      if (!needed[n_ + index]) continue;
      poll_();
      const std::optional<Threshold>& gate = replaced[index] = find(static_cast<Node>(n_ + index));
      for (const Node node :
           gate ? std::span<const Node>(gate->leaves) : circuit_.gate(index).inputs) {
        if (node < false_node) needed[node] = true;
      }
    }
    CircuitBuilder builder(n_, poll_);
    std::vector<Node> nodes = indices(n_);
    const auto mapped = [&](Node node) { return node < false_node ? nodes[node] : node; };
    for (std::size_t index = 0; index < circuit_.size(); ++index) {
      const std::optional<Threshold>& found = replaced[index];
      const Circuit::Gate gate =
          found ? Circuit::Gate{found->threshold, found->leaves} : circuit_.gate(index);
      std::vector<Node> pins;
      if (needed[n_ + index]) std::ranges::transform(gate.inputs, std::back_inserter(pins), mapped);
      nodes.push_back(!needed[n_ + index]                     ? false_node
                      : !found && circuit_.is_inverter(index) ? builder.inverted(pins[0])
                                                              : builder.gate(gate.threshold, pins));
    }
    return builder.finish(mapped(circuit_.outputs()[0]));
  }

 private:
  // Opens the latest gate of the cone, again and again. An inner circuit's gates stand together, so
  // once they are all open, only its inputs are left. Of several such cuts, the one with the most
  // gates for its width is likely to be that, and not one that joins two inner circuits.
  std::optional<Threshold> find(Node root) {
    constexpr std::size_t patience = 4096;
    std::vector<Node> frontier{root};
    std::vector<Node> opened;
    std::optional<Threshold> best;
    double best_score = 1;  // a sorter's worth of gates is about the square of its width
    for (std::size_t last_narrow = 0; !frontier.empty() && frontier[0] >= n_ && steps_left_ > 0 &&
                                      opened.size() < 2 * last_narrow + patience;
         --steps_left_) {
      std::ranges::pop_heap(frontier);
      opened.push_back(frontier.back());
      frontier.pop_back();
      for (const Node pin : circuit_.gate(opened.back() - n_).inputs) {
        if (pin >= false_node || std::exchange(seen_by_[pin], root) == root) continue;
        frontier.push_back(pin);
        std::ranges::push_heap(frontier);
      }
      const double score = static_cast<double>(opened.size()) /
                           static_cast<double>(frontier.size() * frontier.size() + 1);
      if (frontier.size() > most_leaves || score <= best_score) continue;
      candidates_.push_back({opened.size(), frontier});
      best_score = score;
      last_narrow = opened.size();
    }
    for (; !candidates_.empty() && !best; candidates_.pop_back())
      best = as_threshold(std::span(opened).first(candidates_.back().first),
                          candidates_.back().second);
    candidates_.clear();
    return best;
  }

  std::optional<Threshold> as_threshold(std::span<const Node> opened,
                                        const std::vector<Node>& leaves) {
    steps_left_ -= std::min(steps_left_, opened.size());
    Circuit cone(most_leaves);
    for (Node i = 0; i < leaves.size(); ++i) renamed_[leaves[i]] = i;
    std::vector<Node> pins;
    for (std::size_t i = opened.size(); i-- > 0;) {
      const std::size_t index = opened[i] - n_;
      pins.clear();
      for (const Node pin : circuit_.gate(index).inputs)
        pins.push_back(pin < false_node ? renamed_[pin] : pin);
      renamed_[opened[i]] = circuit_.is_inverter(index)
                                ? cone.add_inverter(pins[0])
                                : cone.add_gate(circuit_.gate(index).threshold, pins);
    }
    cone.add_output(renamed_[opened[0]]);
    const kernels::Block table = truth_table(cone);
    const auto value = [&](std::size_t lane) {
      return (table.words[lane / 64] >> (lane % 64) & 1) != 0;
    };

    Threshold gate{0, {}};
    std::size_t used = 0;
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      bool matters = false;
      for (std::size_t lane = 0; lane < kernels::block_bits && !matters; ++lane)
        matters = value(lane) != value(lane ^ (1U << i));
      if (!matters) continue;
      used |= 1U << i;
      gate.leaves.push_back(leaves[i]);
    }
    gate.threshold = gate.leaves.size() + 1;
    const auto ones = [&](std::size_t lane) {
      return static_cast<std::size_t>(std::popcount(lane & used));
    };
    for (std::size_t lane = 0; lane < kernels::block_bits; ++lane) {
      if (value(lane)) gate.threshold = std::min(gate.threshold, ones(lane));
    }
    for (std::size_t lane = 0; lane < kernels::block_bits; ++lane) {
      if (value(lane) != (ones(lane) >= gate.threshold)) return std::nullopt;
    }
    return gate;
  }

  static kernels::Block truth_table(const Circuit& cone) {
    static const auto columns = [] {
      std::array<kernels::Block, most_leaves> blocks{};
      for (std::size_t lane = 0; lane < kernels::block_bits; ++lane) {
        for (std::size_t i = 0; i < most_leaves; ++i)
          blocks[i].words[lane / 64] |= (lane >> i & 1) << (lane % 64);
      }
      return blocks;
    }();
    Program program(most_leaves);
    program.outputs = lower(program, cone, input_values(most_leaves));
    kernels::Block table{};
    kernels::Kernel::Scratch scratch;
    kernels::Kernel(std::move(program), {}, kernels::default_target(), 1)
        .run({columns.data(), &table, 1}, scratch);
    return table;
  }

  const Circuit& circuit_;
  const std::size_t n_;
  const kernels::Poll& poll_;
  std::vector<Node> seen_by_;  // by node: the last root whose cone reached it
  std::vector<Node> renamed_;
  std::vector<std::pair<std::size_t, std::vector<Node>>> candidates_;  // gates opened, and leaves
  std::size_t steps_left_;                                             // so that the time is linear
};

}  // namespace

Circuit collapsed(const Circuit& circuit, const kernels::Poll& poll) {
  return Collapser(circuit, poll).run();
}

}  // namespace weft
