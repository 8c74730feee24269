#include "engine/verify/bdd/counting.hpp"

#include <algorithm>
#include <queue>

#include "engine/lower/lower.hpp"
#include "engine/model/gates.hpp"
#include "engine/support/random.hpp"
#include "engine/verify/bdd/adders.hpp"

namespace weft::bdd {
namespace {

class Count {
 public:
  Count(Job& job, const Circuit& circuit, Policy policy, std::uint64_t bytes, kernels::Poll poll)
      : job_(job),
        circuit_(circuit),
        n_(circuit.inputs()),
        policy_(policy),
        store_(bytes / 4 * 3, std::move(poll)),
        pool_(store_, n_, n_ + circuit.size(), bytes / 4 / bytes_for_each_visit),
        finder_(store_, pool_),
        readers_(n_ + circuit.size()),
        uses_(readers_.size()),
        waiting_(circuit.size()),
        queued_width_(circuit.size()) {}

  Fault run() {
    for (std::uint32_t index = 0; index < circuit_.size(); ++index) {
      store_.step();
      for (const Node pin : circuit_.gate(index).inputs) {
        readers_[pin].push_back(index);
        ++uses_[pin];
        waiting_[index] += pin >= n_ ? 1 : 0;
      }
      offer(index);
    }
    const Node output = circuit_.outputs()[0];
    if (output < false_node) ++uses_[output];
    while (!ready_.empty()) {
      const auto [width, index] = ready_.top();
      ready_.pop();
      if (width != queued_width_[index]) continue;
      queued_width_[index] = 0;
      const std::vector<Variable> variables = variables_of(index);
      if (width > most_variables) throw Undecided{"a gate depends on too many variables"};
      const bool narrows = width > policy_.widest && pool_.size() > policy_.fewest &&
                           (policy_.has_half_adders ? finder_.add_half_adder(variables)
                                                    : finder_.add_wide_adder(variables));
      if (!narrows) evaluate(index);
      finder_.add_full_adders(/*may_forget=*/policy_.has_half_adders);
      offer(index);
      for (const Node node : pool_.take_changed()) {
        for (const std::uint32_t reader : readers_[node]) offer(reader);
      }
    }
    return judge(output < false_node ? pool_.function(output)
                                     : store_.constant(output == true_node));
  }

 private:
  static constexpr std::size_t bytes_for_each_visit = 128;  // in slopes_of
  static constexpr std::uint32_t done = 0xFFFFFFFF;

  std::vector<Variable> variables_of(std::uint32_t index) {
    std::vector<Variable> all, merged;
    for (const Node pin : circuit_.gate(index).inputs) {
      store_.step();
      merged.clear();
      std::ranges::set_union(all, pool_.support(pin), std::back_inserter(merged));
      all.swap(merged);
    }
    return all;
  }

  void offer(std::uint32_t index) {
    if (waiting_[index] != 0) return;
    const std::size_t width = std::max<std::size_t>(variables_of(index).size(), 1);
    if (std::exchange(queued_width_[index], width) != width) ready_.emplace(width, index);
  }

  // reach[t] is whether the pins so far have t ones.
  Function value_of(std::uint32_t index) {
    const auto [threshold, pins] = circuit_.gate(index);
    if (circuit_.is_inverter(index)) return store_.not_(pool_.function(pins[0]));
    std::vector<Function> reach(threshold + 1);
    reach[0] = store_.constant(true);
    for (std::size_t left = pins.size(); left-- > 0;) {
      for (std::size_t t = std::min(threshold, pins.size() - left); t > 0 && t + left >= threshold;
           --t)
        reach[t] = store_.choose(pool_.function(pins[left]), reach[t - 1], reach[t]);
    }
    return reach[threshold];
  }

  void evaluate(std::uint32_t index) {
    const auto node = static_cast<Node>(n_ + index);
    pool_.hold(node, value_of(index));
    waiting_[index] = done;
    for (const Node pin : circuit_.gate(index).inputs) {
      if (--uses_[pin] == 0) pool_.drop(pin);
    }
    for (const std::uint32_t reader : readers_[node]) {
      --waiting_[reader];
      offer(reader);
    }
  }

  Fault judge(const Function& output) {
    const Addends groups = pool_.groups();
    const Question::Vote vote = job_.question.vote();
    Function wrong =
        store_.choose(output, store_.not_(at_least(store_, groups, vote.most_for_zero + 1)),
                      at_least(store_, groups, vote.least_for_one));
    if (wrong.edge() != zero) wrong = store_.and_(wrong, pool_.possible());
    if (wrong.edge() == zero) return std::nullopt;
    Random random(0);
    for (int trial = 0; trial < 32; ++trial) {
      job_.control.poll();
      const Bits input =
          pool_.input_for(store_.satisfying(wrong, [&] { return random.one_in(2); }));
      if (breaks(job_.question, input)) return input;
    }
    throw Undecided{"the half adders have forgotten too much"};
  }

  Job& job_;
  const Circuit& circuit_;
  const std::size_t n_;
  const Policy policy_;
  Diagrams store_;
  Pool pool_;
  AdderFinder finder_;
  std::vector<std::vector<std::uint32_t>> readers_;  // by node
  std::vector<std::uint32_t> uses_;                  // by node: the pins that are still to read it
  std::vector<std::uint32_t> waiting_;               // by gate: its pins that have no value yet
  std::vector<std::size_t> queued_width_;            // by gate: of its entry that counts, or 0
  using Entry = std::pair<std::size_t, std::uint32_t>;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> ready_;
};

struct OutOfSteps {};

// Which policy suits a circuit shows only by trying, so each is tried with ever more steps.
Fault try_policies(Job& job, const Circuit& circuit, std::vector<Policy> policies,
                   std::uint64_t bytes) {
  for (std::uint64_t most_polls = 64 + circuit.size() / 32; !policies.empty(); most_polls *= 4) {
    for (const Policy policy : std::exchange(policies, {})) {
      std::uint64_t polls = 0;
      const auto poll = [&] {
        job.control.poll();
        if (++polls > most_polls) throw OutOfSteps{};
      };
      try {
        if (auto fault =
                unless_undecided([&] { return Count(job, circuit, policy, bytes, poll).run(); }))
          return *fault;
      } catch (const OutOfSteps&) {
        policies.push_back(policy);
      }
    }
  }
  throw Undecided{"the adders in the circuit were not found within the memory budget"};
}

}  // namespace

Fault check_by_counting(Job& job) {
  return check_with(job, {as_written, for_trees, for_compressors, for_merged, for_more_merged});
}

Fault check_with(Job& job, std::vector<Policy> policies) {
  job.method = Method::bdd;
  job.control.set_progress(Method::bdd, 0, 0);
  const Circuit& circuit = *job.question.circuit();
  const std::uint64_t tables = 1024 * circuit.inputs() + 200 * estimated_operations(job.question);
  if (circuit.inputs() > Pool::most_inputs) throw Undecided{"the circuit has too many inputs"};
  job.need_room_for(tables, "the tables for bdd");
  return try_policies(job, simplified(circuit, job.control.poller()), std::move(policies),
                      job.memory_beside(tables));
}

}  // namespace weft::bdd
