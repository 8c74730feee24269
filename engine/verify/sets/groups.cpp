#include "engine/verify/sets/groups.hpp"

#include <algorithm>
#include <cmath>

#include "engine/lower/lower.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"
#include "engine/verify/sets/collect.hpp"
#include "engine/verify/sweep/stream.hpp"

namespace weft {
namespace {

// A set of its own, and its part of the tables of a Groups.
constexpr std::uint64_t bytes_for_each_wire = 256;

// m + 1 states and their inputs, of m bits each; and as much again for a kernel's table of them.
std::uint64_t bytes_of_sorted(std::uint64_t wires) {
  return (wires + 1) * 32 * ceil_div(wires, 64);
}

}  // namespace

Groups::Groups(Job& job)
    : job_(job),
      network_(*job.question.network()),
      frontier_(network_),
      leader_(network_.inputs()),
      sets_(network_.inputs()),
      marked_(network_.inputs()),
      values_(network_.inputs()),
      remaining_operations_(estimated_operations(job.question)) {
  const std::size_t n = network_.inputs();
  const bool merger = job.question.property().kind() == Property::Kind::merges;
  if ((merger ? bytes_of_sorted(n) : n * bytes_for_each_wire) > job.memory()) {
    throw Undecided{"the inputs alone pass the memory budget (see --memory)"};
  }
  for (StateSet& set : input_groups(job.question)) add(std::move(set));
  if (!merger) group_fresh_wires();
  Random random(0);
  for (std::vector<std::uint32_t>& probe : probes_) {
    probe = indices(n);
    random.shuffle(std::span(probe));
    job.control.poll();
  }
  offer_joins(indices(n));
}

// A k-sorter sees only how many of its wires are 1. So of the inputs that go straight into one,
// only the sorted ones need to be tried.
void Groups::group_fresh_wires() {
  std::vector<bool> touched(network_.inputs());
  for (std::size_t index = 0; index < network_.size() && network_.arity() > 2; ++index) {
    std::vector<Wire> fresh;
    for (const Wire wire : network_.comparator(index)) {
      if (!touched[wire]) fresh.push_back(wire);
      touched[wire] = true;
    }
    if (fresh.size() <= 2 || bytes_ + bytes_of_sorted(fresh.size()) > job_.memory() / 2) continue;
    for (const Wire wire : fresh) remove(*sets_[wire]);
    add(StateSet::sorted(std::move(fresh)));
  }
}

std::vector<Wire> Groups::leaders_of(std::uint32_t comparator) const {
  std::vector<Wire> leaders;
  for (const Wire wire : network_.comparator(comparator)) leaders.push_back(leader_[wire]);
  std::ranges::sort(leaders);
  leaders.erase(std::unique(leaders.begin(), leaders.end()), leaders.end());
  return leaders;
}

double Groups::states_of(std::uint32_t comparator) const {
  double states = 1;
  for (const Wire leader : leaders_of(comparator))
    states *= static_cast<double>(sets_[leader]->size());
  return states;
}

std::size_t Groups::width(const Join& join) const {
  std::size_t wires = 0;
  for (const Wire leader : leaders_of(join.comparator)) wires += sets_[leader]->wires().size();
  return wires;
}

void Groups::offer_joins(std::span<const Wire> wires) {
  std::vector<std::uint32_t> ready;
  for (const Wire wire : wires) ready.push_back(frontier_.ready_on(wire));
  std::ranges::sort(ready);
  ready.erase(std::unique(ready.begin(), ready.end()), ready.end());
  for (const std::uint32_t comparator : ready) {
    if (comparator != Frontier::none) joins_.push({states_of(comparator), comparator});
  }
}

std::optional<Groups::Join> Groups::cheapest_join() {
  for (; !joins_.empty(); joins_.pop()) {
    const Join join = joins_.top();
    const Wire wire = network_.comparator(join.comparator)[0];
    if (frontier_.ready_on(wire) == join.comparator && states_of(join.comparator) == join.states) {
      return join;
    }
  }
  return std::nullopt;
}

void Groups::begin_join(const Join& join) {
  for (const Wire leader : leaders_of(join.comparator)) joined_.push_back(sets_[leader].get());
  const std::vector<Wire> wires = wires_of(joined_);
  for (const Wire wire : wires) marked_[wire] = true;
  for (std::vector<Wire> open = wires; !open.empty();) {
    const std::uint32_t next = frontier_.ready_on(open.back());
    open.pop_back();
    if (next == Frontier::none) continue;
    const std::span<const Wire> comparator = network_.comparator(next);
    if (!std::ranges::all_of(comparator, [&](Wire wire) { return marked_[wire]; })) continue;
    frontier_.pass(next);
    taken_.push_back(next);
    open.insert(open.end(), comparator.begin(), comparator.end());
    for (std::vector<std::uint32_t>& probe : probes_) apply_comparator(comparator, probe);
    if (taken_.size() % 0x4000 == 0) job_.control.poll();
  }
  for (const Wire wire : wires) marked_[wire] = false;
  find_sorted_order();
}

// A group that sorts does so along one order of its wires, whatever their labels; any run shows it.
void Groups::find_sorted_order() {
  // Sorted states stand for themselves as inputs, which a merger's lists would not allow.
  if (job_.question.property().kind() == Property::Kind::merges) return;
  sorted_order_ = wires_of(joined_);
  std::ranges::sort(sorted_order_, {}, [&](Wire wire) { return probes_[0][wire]; });
  for (const std::vector<std::uint32_t>& probe : probes_) {
    if (!std::ranges::is_sorted(sorted_order_, {}, [&](Wire wire) { return probe[wire]; })) {
      return sorted_order_.clear();
    }
  }
}

std::size_t Groups::join_operations() const {
  std::size_t total = 0;
  for (const std::uint32_t index : taken_)
    total += estimated_operations(network_.comparator(index));
  return total;
}

Program Groups::join_program(const Product& product) {
  Program program = start_program(product, values_);
  for (const std::uint32_t index : taken_)
    lower_comparator(program, network_.comparator(index), values_);
  return program;
}

// Comparators after one that covers the whole group can only permute its order.
bool Groups::is_plainly_sorted() const {
  return looks_sorted() && std::ranges::any_of(taken_, [&](std::uint32_t index) {
           return network_.comparator(index).size() == sorted_order_.size();
         });
}

bool Groups::finish_if_sorted() {
  if (!looks_sorted() || bytes_ + bytes_of_sorted(sorted_order_.size()) > job_.memory()) {
    return false;
  }
  if (!is_plainly_sorted()) {
    const Product product(joined_, {}, job_.target.isa);
    Program program = join_program(product);
    program.outputs = {out_of_order(program, values_on(sorted_order_, values_))};
    if (run_sweep(ProductSweep(product, std::move(program), join_operations(), job_), job_))
      return false;
  }
  // The group sorts every input, so any input with w ones leads to the state with w ones.
  replace_joined(StateSet::sorted(std::move(sorted_order_)));
  return true;
}

bool Groups::finish_by_collecting() {
  if (2 * bytes_ >= job_.memory()) return false;
  std::optional<StateSet> set;
  {
    const Product product(joined_, {}, job_.target.isa);
    Program program = join_program(product);
    program.outputs = values_on(product.wires(), values_);
    const std::uint64_t at_hand =
        std::max(std::min(job_.memory(), Job::memory_at_hand()), 2 * bytes_);
    set = collect(product, std::move(program), at_hand - 2 * bytes_, job_);
    if (!set && at_hand < job_.memory())
      throw Undecided{
          "the sets of states pass this container's memory: start again with a smaller --memory"};
  }
  if (set) replace_joined(std::move(*set));
  return set.has_value();
}

void Groups::replace_joined(StateSet set) {
  for (const StateSet* old : joined_) remove(*old);
  remaining_operations_ -= join_operations();
  joined_.clear();
  taken_.clear();
  sorted_order_.clear();
  const Wire leader = set.wires()[0];
  add(std::move(set));
  offer_joins(sets_[leader]->wires());
}

void Groups::remove(const StateSet& set) {
  --count_;
  bytes_ -= set.bytes();
  log2_states_ -= std::log2(set.size());
  sets_[set.wires()[0]].reset();
}

void Groups::add(StateSet set) {
  const Wire leader = set.wires()[0];
  for (const Wire wire : set.wires()) leader_[wire] = leader;
  ++count_;
  bytes_ += set.bytes();
  log2_states_ += std::log2(set.size());
  sets_[leader] = std::make_unique<StateSet>(std::move(set));
}

Factors Groups::factors() const {
  Factors factors;
  for (const std::unique_ptr<StateSet>& set : sets_) {
    if (set) factors.push_back(set.get());
  }
  return factors;
}

std::vector<std::uint32_t> Groups::remaining() const {
  std::vector<std::uint32_t> comparators = frontier_.remaining();
  comparators.insert(comparators.begin(), taken_.begin(), taken_.end());
  return comparators;
}

}  // namespace weft
