// Checks a job, and picks its network and its way through the array.
#include "engine/batch/batch.hpp"

#include <algorithm>
#include <cstring>
#include <limits>

#include "engine/batch/strategies.hpp"
#include "engine/construct/known/small_sorter.hpp"
#include "engine/lower/rows.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "weft/build.hpp"
#include "weft/verify.hpp"

namespace weft {
namespace {

using kernels::block_bytes;

// Frames are far apart in memory, and a kernel reads too many for the hardware to foresee.
constexpr kernels::Layout in_lanes{.rows = true, .prefetch = 512};

// An index must fit a lane as a signed number.
std::size_t longest_indexed(const RowJob& job) {
  const bool narrow = job.operation == Operation::argsort && job.type.bytes <= 2;
  return narrow ? std::size_t{1} << (8 * job.type.bytes - 1)
                : std::numeric_limits<std::size_t>::max();
}

bool lie_in_lanes(const Slabs& slabs) { return slabs.inner * slabs.job.type.bytes >= block_bytes; }

// Measured against run_long_rows: see docs/batches.md.
bool lanes_win(const Slabs& slabs) {
  const RowJob& job = slabs.job;
  std::size_t longest =
      (job.operation == Operation::argsort ? 512 : 2048) / (job.type.bytes == 8 ? 2 : 1);
  if (!slabs.target.generate) {
    longest /= 4;
  } else if (slabs.inner == 1) {
    longest = job.operation == Operation::argsort ? 256
              : job.operation == Operation::sort  ? 512
                                                  : 768;
  }
  if (slabs.length > std::min(longest, longest_indexed(job))) return false;
  if (slabs.length <= 32 || lie_in_lanes(slabs)) return true;
  // A tile costs the same however few of its lanes are in use.
  const std::size_t percent =
      100 * slabs.outer / round_up(slabs.outer, block_bytes / job.type.bytes);
  return percent >= (slabs.length <= 128 ? 25U : slabs.length <= 256 ? 50U : 80U);
}

// For selecting, the planner compares several networks, pruned; that takes too long for long rows,
// whose dead operations go anyway.
Network own_network(const Property& property, std::size_t length) {
  BuildOptions options{.inputs = length, .minimize = Minimize::size};
  if (property == Property::sorts() || length > 256) return small_sorter(length);
  if (property == Property::median()) return build_median(options);
  const bool is_top = property.kind() == Property::Kind::top;
  (is_top ? options.top : options.rank) = property.first();
  return std::get<Network>(build(is_top ? "top" : "select", options));
}

void check_network(const RowJob& job, const BatchOptions& options) {
  const Network& network = *options.network;
  if (network.inputs() > longest_indexed(job)) {
    fail("an argsort of {} by a given network takes at most {} inputs", name(job.type),
         longest_indexed(job));
  }
  const Property property = job.property(network.inputs());
  VerifyOptions checking{.threads = options.threads};
  // The user who trusts the network is not kept waiting for a proof.
  if (options.trust) checking.time_limit = 1;
  checking.on_progress = [&](Method, double, double) {
    if (options.on_progress) options.on_progress(0);
    return true;
  };
  const Verdict verdict = verify(network, property, checking);
  if (verdict.counterexample) {
    fail("the network is refuted for '{}': the input {} gives {}", property.name(),
         verdict.counterexample->input, verdict.counterexample->output);
  }
  if (verdict.outcome != Outcome::proved && !options.trust) {
    fail("the network could not be proved for '{}': {}; pass --trust to run it all the same",
         property.name(), verdict.reason);
  }
}

void fill_with_nan(KeyType type, std::byte* result, std::size_t count) {
  visit_type(type, [&]<class T>(T) {
    std::fill_n(reinterpret_cast<T*>(result), count, std::numeric_limits<T>::quiet_NaN());
  });
}

}  // namespace

Batch::Batch(const RowJob& job, BatchOptions options, kernels::Target target)
    : job_(job), options_(std::move(options)), target_(target) {
  if (options_.network == nullptr) return;
  job_.check_length(options_.network->inputs());
  if (job_.result_length(1) == 0) return;
  check_network(job_, options_);
  const Program program = row_program(job_, *options_.network);
  users_kernels_ = {
      std::make_shared<kernels::Kernel>(program, kernels::Layout{}, target, kernels::many_steps),
      std::make_shared<kernels::Kernel>(program, in_lanes, target, kernels::many_steps)};
}

void Batch::check_length(std::size_t length) const {
  job_.check_length(length);
  if (options_.network != nullptr && options_.network->inputs() != length) {
    fail("the network has {} inputs, but a row has {} values", options_.network->inputs(), length);
  }
}

std::size_t Batch::result_count(std::size_t count, const Rows& rows) const {
  if (rows.offsets.empty()) {
    check_length(rows.length);
    if (count == 0) return 0;
    if (rows.length == 0 || rows.stride == 0 || count % rows.length != 0 ||
        count / rows.length % rows.stride != 0) {
      fail("{} values do not fall into rows of {} with stride {}", count, rows.length, rows.stride);
    }
    return count / rows.length * job_.result_length(rows.length);
  }
  if (rows.offsets.front() != 0 || rows.offsets.back() != count ||
      !std::ranges::is_sorted(rows.offsets)) {
    fail("the offsets must rise from 0 to the number of values, {}", count);
  }
  std::size_t results = 0;
  for (std::size_t row = 0; row + 1 < rows.offsets.size(); ++row) {
    const std::size_t length = rows.offsets[row + 1] - rows.offsets[row];
    try {
      check_length(length);
    } catch (const Error& error) {
      fail("row {}: {}", row, error.what());
    }
    results += job_.result_length(length);
  }
  return results;
}

SharedKernel Batch::kernel_for(std::size_t length, const kernels::Layout& layout) const {
  if (options_.network != nullptr) return users_kernels_[layout.rows ? 1 : 0];
  const KernelKey key{for_rows,
                      length,
                      static_cast<std::uint64_t>(job_.operation),
                      job_.parameter,
                      16 * static_cast<std::uint64_t>(job_.type.kind) + job_.type.bytes,
                      job_.descending || job_.skip_nan};  // no job has both
  return cached_kernel(key, layout, target_, [&] {
    return row_program(job_, own_network(job_.property(length), length));
  });
}

void Batch::run_uniform(const std::byte* values, std::byte* result,
                        std::array<std::size_t, 3> shape, const BatchOptions& options) const {
  const auto [outer, length, inner] = shape;
  if (outer * inner * job_.result_length(length) == 0) return;
  if (length == 0) return fill_with_nan(job_.result_type(), result, outer * inner);
  const Slabs slabs{job_, values, result, outer, length, inner, options, target_};
  if (options_.network == nullptr && !lanes_win(slabs)) return run_long_rows(slabs);
  if (lie_in_lanes(slabs)) return run_in_lanes(slabs, *kernel_for(length, in_lanes));
  run_transposed(slabs, *kernel_for(length, {}));
}

void Batch::run(std::span<const std::byte> values, const Rows& rows,
                std::span<std::byte> result) const {
  const std::size_t count = values.size() / job_.type.bytes;
  const std::size_t results = result.size() / job_.result_type().bytes;
  const std::size_t expected = result_count(count, rows);
  // Rows of no values leave only the result to say how many there are.
  const bool empty_rows = rows.offsets.empty() && rows.length == 0 && job_.is_median();
  if (results != expected && !empty_rows)
    fail("the result has room for {} values, but there are {}", results, expected);
  const bool apart = values.empty() || result.empty() ||
                     !std::less{}(values.data(), &result.back() + 1) ||
                     !std::less{}(result.data(), &values.back() + 1);
  if (!apart && (job_.operation != Operation::sort || values.data() != result.data()))
    fail("the result overlaps the values");

  if (!rows.offsets.empty()) return run_ragged(values.data(), rows.offsets, result.data());
  if (count == 0) return run_uniform(values.data(), result.data(), {results, 0, 1}, options_);
  run_uniform(values.data(), result.data(),
              {count / rows.length / rows.stride, rows.length, rows.stride}, options_);
}

void detail::run(Operation operation, std::size_t parameter, KeyType type,
                 std::span<const std::byte> values, const Rows& rows, std::span<std::byte> result,
                 const BatchOptions& options) {
  Batch(RowJob(operation, parameter, type, options), options).run(values, rows, result);
}

}  // namespace weft
