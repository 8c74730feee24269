// A batch of the product goes through three passes: the kernel makes its states, tables tell which
// are new, and those are appended. Threads share the first pass by calls of the kernel, and the
// second by tables, which split the states by their hash. A state counts where it first occurs, so
// the set has the same order with any number of threads.
#include "engine/verify/sets/collect.hpp"

#include <algorithm>
#include <atomic>

#include "engine/support/integers.hpp"
#include "engine/support/threads.hpp"
#include "engine/verify/sets/state_table.hpp"
#include "kernels/routines.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bits;

// Turns a block for each wire into a row of `words` for each lane.
void unslice(std::span<const Block> wires, std::size_t words, kernels::Isa isa,
             std::uint64_t* rows) {
  for (std::size_t word = 0; word < words; ++word) {
    std::array<Block, 64> square;
    const std::size_t count = std::min<std::size_t>(64, wires.size() - 64 * word);
    std::fill(std::copy_n(&wires[64 * word], count, square.begin()), square.end(), Block{});
    kernels::routines(isa).transpose_bits(square.data());
    for (std::size_t w = 0; w < kernels::block_words; ++w) {
      for (std::size_t i = 0; i < 64; ++i) rows[(64 * w + i) * words + word] = square[i].words[w];
    }
  }
}

template <std::size_t Words>
class Collector {
 public:
  Collector(const Product& product, kernels::Program program, std::uint64_t most_states, Job& job)
      : product_(product),
        job_(job),
        kernel_(std::move(program), product.layout(/*alarm=*/false), job.target, product.steps(),
                job.control.poller()),
        set_(product.wires()),
        most_states_(most_states),
        workers_(product.size() < 1 << 17
                     ? 1
                     : std::min(thread_count(job.options.threads), most_tables)) {
    const std::uint64_t most = std::min(product.size(), most_states);
    set_.reserve(most);
    // Many tables grow in short steps, and with little memory to spare.
    const std::size_t tables = product.size() < 1 << 17 ? 1 : most_tables;
    const std::size_t slots =
        std::min<std::uint64_t>(most * 3 / 2, (1 << 19) / words()) / tables + 16;
    tables_.assign(tables, {words(), slots});
  }

  std::optional<StateSet> run() && {
    const std::size_t full = (workers_.size() == 1 ? 1 << 12 : 1 << 16) / words();
    std::size_t lanes = 0;
    for (const Product::Slice& slice : product_.slices()) {
      for (std::uint64_t outer = 0; outer < slice.outers; ++outer) {
        calls_.push_back({&slice, outer, lanes});
        lanes += slice.blocks * block_bits;
        if (lanes >= full && !take_batch(std::exchange(lanes, 0))) return std::nullopt;
      }
    }
    if (!take_batch(lanes)) return std::nullopt;
    tables_.clear();
    set_.trim();
    return std::move(set_);
  }

 private:
  static constexpr std::size_t most_tables = 64;

  struct Call {
    const Product::Slice* slice;
    std::uint64_t outer;
    std::size_t first_lane;  // in the batch
  };
  struct alignas(64) Worker {
    Workspace workspace;
    std::vector<std::uint32_t> lanes;  // whose states are its own; then those that are new
  };

  std::size_t words() const { return Words != 0 ? Words : set_.words(); }
  const std::uint64_t* state(std::size_t lane) const { return &states_[lane * words()]; }

  bool take_batch(std::size_t lanes) {
    job_.control.poll();
    states_.resize(std::max(states_.size(), lanes * words()));
    std::atomic<std::size_t> next = 0;
    run_workers(workers_.size(), [&](std::size_t worker) {
      for (std::size_t i = next++; i < calls_.size(); i = next++)
        make_states(calls_[i], workers_[worker].workspace);
    });
    run_workers(workers_.size(), [&](std::size_t worker) { keep_new_lanes(worker, lanes); });

    is_new_.assign(lanes / 64, 0);
    std::size_t count = set_.size();
    for (const Worker& worker : workers_) {
      count += worker.lanes.size();
      for (const std::uint32_t lane : worker.lanes)
        is_new_[lane / 64] |= std::uint64_t{1} << (lane % 64);
    }
    if (count > most_states_) return false;
    for (const Call& call : calls_) append(call);
    calls_.clear();
    return true;
  }

  void make_states(const Call& call, Workspace& workspace) {
    const std::size_t width = product_.wires().size();
    workspace.blocks.resize(call.slice->blocks * width);
    kernels::Frame frame = product_.frame(*call.slice, call.outer, workspace);
    frame.outputs = workspace.blocks.data();
    kernel_.run(frame, workspace.scratch);
    for (std::size_t step = 0; step < call.slice->blocks; ++step)
      unslice(std::span(workspace.blocks).subspan(step * width, width), words(), job_.target.isa,
              &states_[(call.first_lane + step * block_bits) * words()]);
  }

  void keep_new_lanes(std::size_t worker, std::size_t all_lanes) {
    const auto hash = [&](std::size_t lane) { return tables_[0].hash(state(lane)); };
    const std::size_t last_table = tables_.size() - 1;
    const auto table = [&](std::uint64_t hashed) { return hashed >> 26 & last_table; };
    std::vector<std::uint32_t>& lanes = workers_[worker].lanes;
    lanes.resize(all_lanes + 1);
    std::size_t own = 0;
    const std::size_t first = worker * tables_.size() / workers_.size();
    const std::size_t count = (worker + 1) * tables_.size() / workers_.size() - first;
    for (const Call& call : calls_) {
      for (std::size_t lane = call.first_lane; lane < call.first_lane + call.slice->states;
           ++lane) {
        lanes[own] = static_cast<std::uint32_t>(lane);
        own += last_table == 0 || table(hash(lane)) - first < count ? 1 : 0;
      }
    }
    constexpr std::size_t ahead = 16;
    std::size_t kept = 0;
    for (std::size_t i = 0; i < own; ++i) {
      const std::uint64_t later = hash(lanes[std::min(i + ahead, own - 1)]);
      tables_[table(later)].prefetch(later);
      const std::uint32_t lane = lanes[kept] = lanes[i];
      const std::uint64_t hashed = hash(lane);
      kept += tables_[table(hashed)].insert(state(lane), hashed) ? 1 : 0;
    }
    lanes.resize(kept);
  }

  // The inner factor's wires come first, so its part of an input needs no shift.
  void append(const Call& call) {
    Workspace& workspace = workers_[0].workspace;
    product_.frame(*call.slice, call.outer, workspace);
    const std::vector<std::uint64_t> outer =
        set_.later_inputs(product_.factors(), workspace.choice);
    const StateSet& inner = *product_.factors()[0];
    const std::span<const std::uint64_t> marks(&is_new_[call.first_lane / 64],
                                               call.slice->blocks * kernels::block_words);
    std::size_t count = 0;
    for (const std::uint64_t word : marks) count += ones_in(word);
    std::uint64_t* row = set_.extend(count);
    for (std::size_t w = 0; w < marks.size(); ++w) {
      for_each_bit(marks[w], w, [&](std::uint32_t lane) {
        row = std::copy_n(state(call.first_lane + lane), words(), row);
        const StateSet::Row own = inner.input(product_.inner_state(*call.slice, lane));
        for (std::size_t i = 0; i < words(); ++i) *row++ = outer[i] | (i < own.size() ? own[i] : 0);
      });
    }
    job_.inputs_checked += call.slice->states;
  }

  const Product& product_;
  Job& job_;
  const kernels::Kernel kernel_;
  StateSet set_;
  const std::uint64_t most_states_;
  std::vector<Worker> workers_;
  std::vector<StateTable<Words>> tables_;
  std::vector<Call> calls_;
  std::vector<std::uint64_t> states_, is_new_;  // by lane of the batch
};

}  // namespace

std::optional<StateSet> collect(const Product& product, kernels::Program program,
                                std::uint64_t bytes, Job& job) {
  const std::size_t words = ceil_div(product.wires().size(), 64);
  // A state takes two rows in the set, and up to three in a table. A checkpoint depends on this
  // bound, which leaves room for laying the set out for a kernel.
  const std::uint64_t most_states = std::min<std::uint64_t>(bytes / (48 * words + 72), 1 << 29);
  return words == 1 ? Collector<1>(product, std::move(program), most_states, job).run()
                    : Collector<0>(product, std::move(program), most_states, job).run();
}

}  // namespace weft
