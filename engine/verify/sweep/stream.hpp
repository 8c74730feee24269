// Runs all the states of a Product through a kernel that raises an alarm at a bad one.
#pragma once

#include <functional>

#include "engine/lower/violation.hpp"
#include "engine/verify/sweep/product.hpp"
#include "engine/verify/sweep/sweep.hpp"

namespace weft {

/// Products from this size on are refused: no count wraps below it, and no run gets that far.
inline constexpr std::uint64_t endless = std::uint64_t{1} << 62;

/// Starts a program on the product's inputs, noting in `values` which of them is on each wire.
Program start_program(const Product& product, std::span<Value> values);

/// Applies what is left of the model to the values on the wires, giving the outputs.
using Remainder = std::function<std::vector<Value>(Program&, std::vector<Value>)>;

class ProductSweep : public Sweep {
 public:
  /// `program` comes from `start_program`, and its one output is the alarm.
  ProductSweep(const Product& product, Program program, std::size_t operations, Job& job);

  std::uint64_t inputs() const override { return product_.size(); }
  std::uint64_t chunks() const override { return first_chunks_.back(); }
  std::uint64_t signature() const override { return product_.signature(); }
  Tally run(std::uint64_t chunk, Workspace& workspace) const override;

 private:
  std::uint64_t outers_per_chunk(const Product::Slice& slice) const;

  const Product& product_;
  kernels::Kernel kernel_;
  std::size_t network_inputs_;
  std::uint64_t steps_per_chunk_;
  std::vector<std::uint64_t> first_chunks_{0};  // by slice
};

/// Checks the job's property on a product over all the wires, as its main sweep.
Fault check_product(const Product& product, const Remainder& remainder, std::size_t operations,
                    Job& job);

/// Checks the property on the product of the question's input groups.
Fault check_inputs_of_weights(Job& job, std::vector<std::size_t> weights);

}  // namespace weft
