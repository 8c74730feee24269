// Every combination of one state from each of several groups, laid out for a kernel but never
// stored. The states of one factor, the inner one, are bit-sliced into a table whose blocks the
// kernel steps through. The other, outer, factors give it uniform inputs, one combination a call.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "engine/verify/sweep/state_set.hpp"
#include "engine/verify/sweep/sweep.hpp"

namespace weft {

class Product {
 public:
  /// A stretch of the table, to be run with each of `outers` combinations of the outer factors.
  struct Slice {
    std::size_t first_block, blocks;
    std::size_t states;  // the lanes after these hold states that do not count here
    std::uint64_t outers;
    std::size_t weight, outer_weight;  // of the whole and of its outer part; 0 without `weights`
  };

  /// Where `weights` is not empty, only combinations with one of those numbers of ones count.
  Product(const Factors& factors, std::vector<std::size_t> weights, kernels::Isa isa);
  /// Only combinations with up to this many ones count.
  struct UpTo {
    explicit UpTo(std::size_t most) : ones(most) {}
    std::size_t ones;
  };
  Product(const Factors& factors, UpTo heaviest, kernels::Isa isa);
  Product(const Product&) = delete;
  Product& operator=(const Product&) = delete;

  /// Saturates.
  std::uint64_t size() const { return size_; }
  /// A hash of the states and of their order.
  std::uint64_t signature() const;
  /// The blocks that a kernel steps through in all.
  double steps() const { return steps_; }
  const std::vector<Slice>& slices() const { return slices_; }

  /// The factors as they were regrouped, the inner one first. A kernel's inputs are their wires,
  /// then for each of `weights` whether the combination has at least that many ones.
  const Factors& factors() const { return factors_; }
  const std::vector<Wire>& wires() const { return wires_; }
  const std::vector<std::size_t>& weights() const { return weights_; }
  std::size_t kernel_inputs() const { return wires_.size() + weights_.size(); }
  kernels::Layout layout(bool alarm) const;

  /// A frame, without outputs, for the slice with its combination number `outer`. It sets
  /// workspace.choice to the state of each outer factor.
  kernels::Frame frame(const Slice& slice, std::uint64_t outer, Workspace& workspace) const;
  std::uint32_t inner_state(const Slice& slice, std::size_t lane) const {
    return lanes_[slice.first_block * kernels::block_bits + lane];
  }

 private:
  // A factor's states by weight. Where weights do not matter, they all count as weighing 0.
  using Classes = std::vector<std::vector<std::uint32_t>>;

  void regroup(const Factors& factors);
  /// Up to that weight, if weights matter. Returns the classes of the inner factor.
  Classes count_outers(std::optional<std::size_t> by_weight);
  std::size_t states_in_slice() const;
  void add_slice(const Slice& slice);
  void cut_slices(const Classes& inner);
  void fill_table(kernels::Isa isa);

  std::vector<std::size_t> weights_;
  std::deque<StateSet> merged_;
  Factors factors_;
  std::vector<Wire> wires_;
  std::vector<Classes> classes_;
  // ways_[i][w]: the combinations of factors i, i + 1, ... that weigh w.
  std::vector<std::vector<std::uint64_t>> ways_;
  std::vector<std::uint32_t> lanes_;  // the inner state in each lane of the table
  std::vector<kernels::Block> table_;
  std::vector<Slice> slices_;
  std::uint64_t size_ = 0;
  double steps_ = 0;
};

}  // namespace weft
