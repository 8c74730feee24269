#pragma once

#include <array>

#include "engine/batch/kernel_cache.hpp"
#include "engine/model/row_job.hpp"

namespace weft {

/// One job, ready to run on any number of arrays. A user's network is verified once, here.
class Batch {
 public:
  Batch(const RowJob& job, BatchOptions options,
        kernels::Target target = kernels::default_target());

  const RowJob& job() const { return job_; }
  /// Throws if rows of that length have no result, or do not fit the user's network.
  void check_length(std::size_t length) const;
  /// The results of an array of `count` keys. Throws if it does not fall into such rows.
  std::size_t result_count(std::size_t count, const Rows& rows) const;
  /// Only a sort may have `values` itself as its result.
  void run(std::span<const std::byte> values, const Rows& rows, std::span<std::byte> result) const;

 private:
  SharedKernel kernel_for(std::size_t length, const kernels::Layout& layout) const;
  void run_uniform(const std::byte* values, std::byte* result, std::array<std::size_t, 3> shape,
                   const BatchOptions& options) const;
  void run_ragged(const std::byte* values, std::span<const std::size_t> offsets,
                  std::byte* result) const;

  RowJob job_;
  BatchOptions options_;
  kernels::Target target_;
  std::array<SharedKernel, 2> users_kernels_;  // packed, and in rows
};

}  // namespace weft
