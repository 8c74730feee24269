#include "engine/verify/sweep/product.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "engine/support/hash.hpp"
#include "engine/support/integers.hpp"
#include "kernels/routines.hpp"

namespace weft {

using kernels::block_bits;

Product::Product(const Factors& factors, std::vector<std::size_t> weights, kernels::Isa isa)
    : weights_(std::move(weights)) {
  regroup(factors);
  cut_slices(count_outers(weights_.empty() ? std::nullopt : std::optional(weights_.back())));
  fill_table(isa);
}

// The table goes from the lightest state to the heaviest, and an outer combination takes its start.
Product::Product(const Factors& factors, UpTo heaviest, kernels::Isa isa) {
  regroup(factors);
  std::vector<std::size_t> up_to;  // by weight
  for (const std::vector<std::uint32_t>& states : count_outers(heaviest.ones)) {
    lanes_.insert(lanes_.end(), states.begin(), states.end());
    up_to.push_back(lanes_.size());
  }
  lanes_.resize(round_up(lanes_.size(), block_bits), lanes_.back());
  for (std::size_t done = 0; done < lanes_.size(); done += states_in_slice()) {
    for (std::size_t outer = 0; outer <= heaviest.ones; ++outer) {
      const std::size_t end = up_to[std::min(heaviest.ones - outer, up_to.size() - 1)];
      if (end <= done || ways_[1][outer] == 0) continue;
      const std::size_t states = std::min(states_in_slice(), end - done);
      add_slice(
          {done / block_bits, ceil_div(states, block_bits), states, ways_[1][outer], 0, outer});
    }
  }
  fill_table(isa);
}

// A long table spreads the cost of a call over many steps and wastes few lanes, but each of its
// states costs as much to lay out as some tens to check. Small outer factors are merged, so that
// few divisions turn a number into a combination.
void Product::regroup(const Factors& factors) {
  std::multimap<std::uint64_t, const StateSet*, std::greater<>> by_size;
  for (const StateSet* factor : factors) by_size.emplace(factor->size(), factor);
  std::uint64_t total = 1;
  for (const StateSet* factor : factors) total = saturating_multiply(total, factor->size());
  const std::uint64_t longest = weights_.empty() ? 1 << 15 : 1 << 17;
  std::uint64_t limit = std::clamp<std::uint64_t>(total / 128, 2 * block_bits, longest);
  while (!by_size.empty()) {
    Factors taken;
    std::uint64_t size = 1;
    for (auto next = by_size.begin(); next != by_size.end();
         next = by_size.lower_bound(limit / size)) {
      size *= next->first;
      taken.push_back(by_size.extract(next).mapped());
    }
    factors_.push_back(taken.size() == 1 ? taken[0]
                                         : &merged_.emplace_back(StateSet::product(taken)));
    limit = 256;
  }
  wires_ = wires_of(factors_);
}

Product::Classes Product::count_outers(std::optional<std::size_t> by_weight) {
  for (const StateSet* factor : factors_) {
    Classes& classes = classes_.emplace_back(by_weight ? factor->wires().size() + 1 : 1);
    if (!by_weight) classes[0] = indices(factor->size());
    for (std::uint32_t index = 0; by_weight && index < factor->size(); ++index)
      classes[factor->weight(index)].push_back(index);
  }
  const std::size_t heaviest = by_weight.value_or(0);
  if (factors_.size() * heaviest > 1 << 22)
    throw Undecided{"there are too many groups of wires to list by weight"};
  ways_.assign(factors_.size() + 1, std::vector<std::uint64_t>(heaviest + 1));
  ways_.back()[0] = 1;
  for (std::size_t i = factors_.size() - 1; i > 0; --i) {
    for (std::size_t own = 0; own < classes_[i].size(); ++own) {
      for (std::size_t weight = own; weight <= heaviest; ++weight) {
        const std::uint64_t ways =
            saturating_multiply(classes_[i][own].size(), ways_[i + 1][weight - own]);
        ways_[i][weight] = saturating_add(ways_[i][weight], ways);
      }
    }
  }
  return std::exchange(classes_[0], {});
}

// A slice is run again and again, so it should stay in the second-level cache.
std::size_t Product::states_in_slice() const {
  return block_bits * std::clamp<std::size_t>(4096 / factors_[0]->wires().size(), 1, 64);
}

void Product::add_slice(const Slice& slice) {
  slices_.push_back(slice);
  size_ = saturating_add(size_, saturating_multiply(slice.states, slice.outers));
  steps_ += static_cast<double>(slice.blocks) * static_cast<double>(slice.outers);
}

void Product::cut_slices(const Classes& inner) {
  const std::size_t most_states = states_in_slice();
  const std::vector<std::size_t> wanted = weights_.empty() ? std::vector<std::size_t>{0} : weights_;
  for (std::size_t own = 0; own < inner.size(); ++own) {
    const std::size_t first_slice = slices_.size();
    for (std::size_t done = 0; done < inner[own].size(); done += most_states) {
      const std::size_t states = std::min(most_states, inner[own].size() - done);
      for (const std::size_t weight : wanted) {
        const std::uint64_t outers = weight < own ? 0 : ways_[1][weight - own];
        if (outers == 0) continue;
        add_slice({(lanes_.size() + done) / block_bits, ceil_div(states, block_bits), states,
                   outers, weight, weight - own});
      }
    }
    if (slices_.size() == first_slice) continue;
    lanes_.insert(lanes_.end(), inner[own].begin(), inner[own].end());
    lanes_.resize(round_up(lanes_.size(), block_bits), inner[own].back());
  }
}

void Product::fill_table(kernels::Isa isa) {
  const StateSet& inner = *factors_[0];
  const std::size_t width = inner.wires().size();
  table_.reserve(lanes_.size() / block_bits * width);
  std::array<kernels::Block, 64> square;
  for (std::size_t first = 0; first < lanes_.size(); first += block_bits) {
    for (std::size_t word = 0; word < inner.words(); ++word) {
      for (std::size_t lane = 0; lane < block_bits; ++lane) {
        square[lane % 64].words[lane / 64] = inner.state(lanes_[first + lane])[word];
      }
      kernels::routines(isa).transpose_bits(square.data());
      table_.insert(table_.end(), square.begin(),
                    square.begin() + std::min<std::size_t>(64, width - 64 * word));
    }
  }
}

std::uint64_t Product::signature() const {
  Hash hash;
  for (const Wire wire : wires_) hash.add(wire);
  for (const Slice& slice : slices_)
    hash.add(slice.first_block).add(slice.states).add(slice.outers).add(slice.weight);
  for (const StateSet* factor : factors_) {
    for (std::size_t index = 0; index < factor->size(); ++index) {
      for (const std::uint64_t word : factor->state(index)) hash.add(word);
    }
  }
  return hash.value();
}

kernels::Layout Product::layout(bool alarm) const {
  const std::size_t uniforms = kernel_inputs() - factors_[0]->wires().size();
  return {.uniforms = static_cast<std::uint32_t>(uniforms), .alarm = alarm};
}

kernels::Frame Product::frame(const Slice& slice, std::uint64_t outer, Workspace& workspace) const {
  const std::size_t width = factors_[0]->wires().size();
  workspace.choice.resize(factors_.size());
  workspace.uniforms.resize(kernel_inputs() - width);
  std::int32_t* uniform = workspace.uniforms.data();
  std::size_t weight = slice.outer_weight;
  for (std::size_t i = 1; i < factors_.size(); ++i) {
    // Combinations are numbered by the weight of factor i, then by the later factors' states.
    std::size_t own = 0;
    for (;; ++own) {
      const std::uint64_t ways = classes_[i][own].size() * ways_[i + 1][weight - own];
      if (outer < ways) break;
      outer -= ways;
    }
    const std::vector<std::uint32_t>& states = classes_[i][own];
    workspace.choice[i] = states[outer % states.size()];
    outer /= states.size();
    weight -= own;
    const StateSet::Row state = factors_[i]->state(workspace.choice[i]);
    const std::size_t wires = factors_[i]->wires().size();
    for (std::size_t j = 0; j < wires; ++j) *uniform++ = StateSet::bit(state, j) ? -1 : 0;
  }
  for (const std::size_t threshold : weights_) *uniform++ = slice.weight >= threshold ? -1 : 0;
  return {.inputs = &table_[slice.first_block * width],
          .steps = slice.blocks,
          .uniforms = workspace.uniforms.data()};
}

}  // namespace weft
