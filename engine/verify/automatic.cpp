// First some thousands of random inputs, to find a fault early. Then the methods that suit the
// model run side by side, so that none waits for another to fail. Only the wiring decides.
#include <algorithm>
#include <utility>

#include "engine/lower/lower.hpp"
#include "engine/verify/bdd/bdd.hpp"
#include "engine/verify/bdd/counting.hpp"
#include "engine/verify/circuits/as_network.hpp"
#include "engine/verify/circuits/collapse.hpp"
#include "engine/verify/circuits/tallies.hpp"
#include "engine/verify/order/order.hpp"
#include "engine/verify/race.hpp"
#include "engine/verify/turns.hpp"

namespace weft {
namespace {

// On these, `sets` is usually done before `order` would be.
bool is_narrow(const Question& question) { return question.inputs() <= 64; }

Fault take_plain_turns(Job& job) { return take_turns(job, Formula::Cut()); }

Fault start_from_order(Job& job) {
  std::optional<OrderFindings> findings = try_order(job, /*helped=*/true);
  if (!findings) return std::nullopt;
  return job.on(job.question.about_network(findings->network),
                [&](Job& simpler) { return take_turns(simpler, std::move(findings->cut)); });
}

Fault prove_network(Job& job) {
  if (is_narrow(job.question)) return take_turns(job, std::nullopt);
  // On larger networks the lattice takes more than some seconds, and only slows the others down.
  const std::uint64_t spare = job.memory_beside(bytes_for_order(job.question));
  std::uint64_t layers = bytes_for_layers(job.question);
  if (layers > spare / 2 || job.question.inputs() > 4096 ||
      job.question.network()->size() > 400'000)
    layers = 0;
  const std::uint64_t half = (spare - layers) / 2;
  std::vector<Contender> contenders{{start_from_order, job.memory() - layers - half},
                                    {take_plain_turns, half}};
  if (layers != 0) contenders.insert(contenders.begin() + 1, {check_by_layers, layers});
  const std::optional<Fault> fault = unless_undecided([&] { return race(job, contenders); });
  // It may have been for want of the other half.
  return fault ? *fault : take_plain_turns(job);
}

Fault tally(double seconds, Job& job) {
  if (auto fault = check_by_tallies(job, *job.question.circuit(), seconds)) return *fault;
  throw Undecided{"the states of the groups are too many"};
}

// The methods whose time is not known beforehand get most of the time in which all the inputs
// could be streamed.
Fault prove_simplified_circuit(Job& job) {
  const double streaming = seconds_to_stream_circuit(job.question);
  const double tallying = std::min(std::min(streaming, job.control.seconds_left()) / 8, 3.0);
  const auto by_tallies = [=](Job& own) {
    if (auto fault = check_by_tallies(own, *own.question.circuit(), tallying)) return *fault;
    return check_by_sat(own);
  };
  const std::uint64_t eighth = job.memory() / 8;
  const std::vector<Contender> contenders{
      {bdd::check_by_counting, eighth}, {check_by_diagrams, 4 * eighth}, {by_tallies, 3 * eighth}};
  const std::optional<Fault> fault =
      unless_undecided([&] { return race(job, contenders, 0.75 * streaming); });
  return fault ? *fault : take_plain_turns(job);
}

Fault prove_circuit(Job& job) {
  const Circuit& circuit = *job.question.circuit();
  const double streaming = seconds_to_stream_circuit(job.question);
  // A huge circuit on few inputs is streamed before it could even be simplified.
  const double simplifying = 3e-6 * static_cast<double>(estimated_operations(job.question));
  if (streaming < std::max(0.01, simplifying) || !job.has_room_for(bytes_to_rewrite(job.question)))
    return take_plain_turns(job);
  if (auto fault = check_as_network(job, circuit, prove_network)) return *fault;
  // A tree of adders is done at once. Other circuits outgrow the cache, and the model of cost.
  const double glance = std::min(streaming / 8, 0.1);
  const Contender quick{std::bind_front(tally, glance), job.memory()};
  if (auto fault = unless_undecided([&] { return race(job, {quick}, 1.5 * glance); }))
    return *fault;
  const Circuit smaller = collapsed(circuit, job.control.poller());
  if (auto fault = check_as_network(job, smaller, prove_network)) return *fault;
  return job.on(Question(smaller, job.question.property()), prove_simplified_circuit);
}

}  // namespace

Fault check_automatically(Job& job) {
  // Up to here, all the inputs take less time than any cleverness.
  constexpr std::size_t few_inputs = 21;
  if (job.question.inputs() <= few_inputs && estimated_operations(job.question) < 10'000)
    return check_exhaustively(job);
  // A narrow network is mostly proved in the time that samples would take.
  if (job.journal == nullptr && job.question.network() != nullptr && is_narrow(job.question))
    return prove_network(job);
  if (Fault fault = glance_at_samples(job)) return fault;
  job.inputs_checked = 0;
  job.control.set_progress(Method::sets, 0, 0);
  // Only sweeps can be sharded and resumed.
  if (job.journal != nullptr) return check_by_sets(job);
  return job.question.network() != nullptr ? prove_network(job) : prove_circuit(job);
}

}  // namespace weft
