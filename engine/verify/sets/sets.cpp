// Advances a cut through the network, cheapest join first, for as long as the smaller set of
// states repays the work. What is left is streamed through a kernel without being stored.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/lower/lower.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/circuits/tallies.hpp"
#include "engine/verify/sets/groups.hpp"
#include "engine/verify/sets/mirror.hpp"
#include "engine/verify/sweep/stream.hpp"

namespace weft {
namespace {

// A fixed model of cost, in seconds on one AVX-512 core, so that every CPU takes the same steps.
double seconds_to_stream(double states, std::size_t operations) {
  return states / kernels::block_bits * static_cast<double>(operations) * 0.3e-9;
}
double seconds_to_collect(double states, std::size_t wires) {
  return 10e-6 + states * (8e-9 + 0.05e-9 * static_cast<double>(wires));
}

// A longer step than this is not begun.
constexpr double hopeless_seconds = 4 * 3600;

// Of all the states, about this share has a critical weight.
double critical_share(const Question& question) {
  const auto weights = static_cast<double>(question.critical_weights().size());
  return weights == 0 ? 1 : std::min(1.0, weights / std::sqrt(question.inputs()) / 2);
}

// Where there are none, all the states.
double states_at_critical_weights(const Question& question) {
  double states = question.critical_weights().empty() ? std::exp2(question.inputs()) : 0;
  for (const std::size_t weight : question.critical_weights()) {
    double ways = 1;
    for (std::size_t i = 0; i < std::min(weight, question.inputs() - weight); ++i) {
      ways *= static_cast<double>(question.inputs() - i) / static_cast<double>(i + 1);
    }
    states += ways;
  }
  return states;
}

// The last join opens the way for no other, so it is worth only the states that it saves. A
// comparator saves about a twelfth of them, and tables that outgrow the cache are slow.
bool repays_last_join(const Groups& groups, double collecting, double streaming) {
  const double left = std::pow(11.0 / 12, static_cast<double>(groups.join_operations()) / 2);
  return (collecting > 1e-3 ? 4 : 1.5) * collecting < (1 - left) * streaming;
}

// Returns whether it was the memory budget that stopped it.
bool advance(Groups& groups, Job& job, const StepWatcher& watcher) {
  const double share = critical_share(job.question);
  while (const auto join = groups.cheapest_join()) {
    job.control.poll();
    const std::size_t width = groups.width(*join);
    const double streaming =
        seconds_to_stream(share * std::exp2(groups.log2_states()), groups.remaining_operations());
    groups.begin_join(*join);
    if (groups.is_plainly_sorted() && groups.finish_if_sorted()) continue;
    if (width == job.question.inputs()) return false;

    if (job.journal == nullptr &&
        !job.has_room_for(bytes_to_compile(job, groups.join_operations())))
      return true;
    const double checking = seconds_to_stream(join->states, groups.join_operations() + width);
    if (checking > std::min(streaming, hopeless_seconds)) return false;
    if (watcher && groups.looks_sorted()) watcher({&groups, checking, streaming});
    if (groups.finish_if_sorted()) continue;
    // A join usually leaves a third of its states or fewer.
    const double collecting = checking + seconds_to_collect(join->states, width);
    if (1.5 * collecting > std::min(streaming, hopeless_seconds)) return false;
    if (job.journal == nullptr && groups.count_after_join() == 2 &&
        !repays_last_join(groups, collecting, streaming))
      return false;
    if (watcher) watcher({&groups, collecting, streaming, /*collects=*/true});
    if (!groups.finish_by_collecting()) return true;
  }
  return false;
}

// Shards and checkpoints are for those who mean to wait.
void refuse_if_hopeless(const Job& job, double states, double seconds, bool out_of_memory) {
  if (seconds <= hopeless_seconds ||
      (job.journal != nullptr && states < static_cast<double>(endless)))
    return;
  throw Undecided{fmt::format(
      "{}{} states are too many to stream",
      out_of_memory ? "the sets of states passed the memory budget (see --memory), and " : "",
      approximately(states))};
}

}  // namespace

double seconds_to_stream_circuit(const Question& question) {
  return seconds_to_stream(states_at_critical_weights(question), estimated_operations(question));
}

Fault check_by_sets(Job& job, const StepWatcher& watcher) {
  job.method = Method::sets;
  const Question& question = job.question;
  if (question.circuit() != nullptr) {
    const double seconds = seconds_to_stream_circuit(question);
    if (!watcher && job.journal == nullptr && seconds > 1) {
      if (auto fault = check_by_tallies(job, *question.circuit(), std::min(seconds / 4, 30.0)))
        return *fault;
      job.inputs_checked = 0;
    }
    refuse_if_hopeless(job, states_at_critical_weights(question), seconds, false);
    if (watcher) watcher({nullptr, seconds, seconds});
    return check_inputs_of_weights(job, question.critical_weights());
  }

  job.need_room_for(12 * estimated_operations(question), "the tables for sets");
  Groups groups(job);
  const bool out_of_memory = advance(groups, job, watcher);
  double states = critical_share(question) * std::exp2(groups.log2_states());
  if (!question.critical_weights().empty())
    states = std::min(states, states_at_critical_weights(question));
  const double seconds = seconds_to_stream(states, groups.remaining_operations());
  if (watcher) watcher({&groups, seconds, seconds});
  refuse_if_hopeless(job, states, seconds, out_of_memory);

  // A checkpoint numbers the chunks of the whole product.
  const bool halves = job.journal == nullptr && seconds > 1e-4 && is_own_mirror_image(question);
  const Product product =
      halves ? Product(groups.factors(), Product::UpTo(question.inputs() / 2), job.target.isa)
             : Product(groups.factors(), question.critical_weights(), job.target.isa);
  const Remainder rest = [&](Program& program, std::vector<Value> values) {
    for (const std::uint32_t index : groups.remaining()) {
      lower_comparator(program, question.network()->comparator(index), values);
      if (index % 1024 == 0) job.control.poll();
    }
    return values;
  };
  return check_product(product, rest, groups.remaining_operations(), job);
}

}  // namespace weft
