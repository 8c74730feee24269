#include "tests/support/oracle.hpp"

#include <algorithm>
#include <numeric>

#include "engine/model/batcher.hpp"
#include "engine/support/integers.hpp"
#include "engine/verify/job.hpp"
#include "weft/build.hpp"

namespace weft::test {

std::vector<int> bits_of(std::uint64_t number, std::size_t count) {
  std::vector<int> bits(count);
  for (std::size_t i = 0; i < count; ++i) bits[i] = static_cast<int>((number >> i) & 1);
  return bits;
}

std::vector<int> bits_of(const std::string& text) {
  std::vector<int> bits;
  for (const char c : text) bits.push_back(c - '0');
  return bits;
}

std::vector<int> run(const Network& network, std::vector<int> values) {
  std::vector<int> held;
  for (std::size_t index = 0; index < network.size(); ++index) {
    held.clear();
    for (const Wire wire : network.comparator(index)) held.push_back(values[wire]);
    std::sort(held.begin(), held.end());
    for (std::size_t i = 0; i < held.size(); ++i) values[network.comparator(index)[i]] = held[i];
  }
  return values;
}

std::vector<int> run(const Circuit& circuit, std::vector<int> bits) {
  const auto value = [&](Node node) {
    return node == true_node ? 1 : node == false_node ? 0 : bits[node];
  };
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    std::size_t ones = 0;
    for (const Node node : circuit.gate(index).inputs)
      ones += static_cast<std::size_t>(value(node));
    bits.push_back(circuit.is_inverter(index)              ? 1 - static_cast<int>(ones)
                   : ones >= circuit.gate(index).threshold ? 1
                                                           : 0);
  }
  std::vector<int> outputs;
  for (const Node node : circuit.outputs()) outputs.push_back(value(node));
  return outputs;
}

bool holds_on(const Model& model, const Property& property, const std::vector<int>& input) {
  std::vector<int> out = std::visit([&](const auto& held) { return run(held, input); }, model);
  std::vector<int> sorted = input;
  std::sort(sorted.begin(), sorted.end());
  const std::size_t n = input.size();
  const std::size_t a = property.first();
  const auto ones = static_cast<std::size_t>(std::accumulate(input.begin(), input.end(), 0));
  const auto vote_at = [&](std::size_t wire) {
    return out[std::holds_alternative<Circuit>(model) ? 0 : wire] == 1;
  };
  switch (property.kind()) {
    case Property::Kind::sorts:
      return out == sorted;
    case Property::Kind::sorts_descending:
      return std::equal(out.begin(), out.end(), sorted.rbegin());
    case Property::Kind::select:
      return out[a] == sorted[a];
    case Property::Kind::median:
      return out[n / 2] + out[(n - 1) / 2] == sorted[n / 2] + sorted[(n - 1) / 2];
    case Property::Kind::majority:
      return vote_at((n - 1) / 2) == (2 * ones > n);
    case Property::Kind::threshold:
      return vote_at(n - a) == (ones >= a);
    case Property::Kind::approx_majority: {
      const std::size_t lead = std::max(2 * ones, n) - std::min(2 * ones, n);
      return lead * property.second() < 2 * n * a || vote_at((n - 1) / 2) == (2 * ones > n);
    }
    case Property::Kind::top:
      return std::is_permutation(out.end() - a, out.end(), sorted.end() - a);
    case Property::Kind::merges:
      return out == sorted || !std::is_sorted(input.begin(), input.begin() + a) ||
             !std::is_sorted(input.begin() + a, input.end());
    case Property::Kind::s_sorted:
      while (!out.empty() && out.back() == 1) out.pop_back();
      return static_cast<std::size_t>(out.end() - std::find(out.begin(), out.end(), 1)) <= a;
  }
  return false;
}

bool holds_everywhere(const Model& model, const Property& property) {
  const std::size_t n = std::visit([](const auto& held) { return held.inputs(); }, model);
  for (std::uint64_t input = 0; input < std::uint64_t{1} << n; ++input) {
    if (!holds_on(model, property, bits_of(input, n))) return false;
  }
  return true;
}

std::vector<kernels::Target> all_targets() {
  std::vector<kernels::Target> targets;
  for (const kernels::Isa isa : kernels::supported_isas()) {
    targets.push_back({isa, false});
    if (kernels::can_generate(isa)) targets.push_back({isa, true, true});
  }
  return targets;
}

Verdict checked_verify(const Model& model, const Property& property, const VerifyOptions& options,
                       kernels::Target target) {
  Verdict verdict = verify(Question::about(model, property), options, target);
  REQUIRE(verdict.counterexample.has_value() == (verdict.outcome == Outcome::refuted));
  if (verdict.counterexample) {
    const std::vector<int> input = bits_of(verdict.counterexample->input);
    CHECK_FALSE(holds_on(model, property, input));
    CHECK(bits_of(verdict.counterexample->output) ==
          std::visit([&](const auto& held) { return run(held, input); }, model));
  }
  return verdict;
}

Outcome outcome_of(const Model& model, const Property& property,
                   const std::function<Fault(Job&)>& method) {
  const Question question = Question::about(model, property);
  const VerifyOptions options{.threads = 1};
  Control control(options);
  Job job{question, options, kernels::default_target(), control};
  const std::optional<Fault> answer = unless_undecided([&] { return method(job); });
  if (!answer) return Outcome::unrefuted;
  const Fault& input = *answer;
  if (input) CHECK_FALSE(holds_on(model, property, bits_of(*input)));
  return input ? Outcome::refuted : Outcome::proved;
}

Comparators comparators_of(const Network& network) {
  Comparators comparators;
  for (std::size_t i = 0; i < network.size(); ++i) {
    comparators.emplace_back(network.comparator(i).begin(), network.comparator(i).end());
  }
  return comparators;
}

Comparators batcher(std::size_t inputs) {
  Comparators comparators;
  odd_even_merge_sort({0, inputs}, [&](std::size_t low, std::size_t high, std::size_t) {
    comparators.push_back({static_cast<Wire>(low), static_cast<Wire>(high)});
  });
  return comparators;
}

Comparators random_comparators(Random& random, std::size_t inputs, std::size_t count,
                               std::size_t arity) {
  Comparators comparators;
  while (inputs > 1 && comparators.size() < count) {
    std::vector<Wire> wires = indices(inputs);
    random.shuffle(std::span(wires));
    wires.resize(2 + random.below(std::min(arity, inputs) - 1));
    if (!random.one_in(4)) std::sort(wires.begin(), wires.end());
    comparators.push_back(wires);
  }
  return comparators;
}

void mutate(Random& random, std::size_t inputs, Comparators& comparators) {
  if (comparators.empty()) return;
  const auto victim = comparators.begin() + random.below(comparators.size());
  std::vector<Wire> wires = *victim;
  const auto other = static_cast<Wire>(random.below(inputs));
  const bool is_new = std::find(wires.begin(), wires.end(), other) == wires.end();
  const std::uint64_t kind = random.below(5);
  if (kind == 0) std::reverse(victim->begin(), victim->end());
  if (kind == 1 && is_new) victim->back() = other;
  if (kind == 2 && is_new)
    victim->insert(std::lower_bound(victim->begin(), victim->end(), other), other);
  if (kind >= 3) comparators.erase(victim);
  if (kind == 4)
    comparators.insert(comparators.begin() + random.below(comparators.size() + 1), wires);
}

std::vector<Network> constructions(std::size_t least, std::size_t most) {
  std::vector<Network> networks;
  const auto add = [&](std::string_view kind, const BuildOptions& options) {
    networks.push_back(std::get<Network>(build(kind, options)));
  };
  for (std::size_t n = least; n <= most; ++n) {
    for (const char* kind : {"odd-even-merge", "pairwise", "bitonic", "balanced", "cube",
                             "columnsort", "sloping", "transposition", "depth3", "depth4-majority"})
      add(kind, {.inputs = n});
    for (const std::size_t k : {2, 3, 4, 6}) {
      for (const char* kind : {"multiway", "median", "merger", "blocks"})
        add(kind, {.inputs = n, .arity = k});
      add("top", {.inputs = n, .arity = k, .top = n / 3});
    }
  }
  return networks;
}

Property random_property(Random& random, std::size_t inputs) {
  const std::size_t below = random.below(inputs);
  const std::vector<Property> all{Property::sorts(),
                                  Property::sorts(),
                                  Property::sorts_descending(),
                                  Property::median(),
                                  Property::majority(),
                                  Property::select(below),
                                  Property::top(below + 1),
                                  Property::merges(below, inputs - below),
                                  Property::s_sorted(below),
                                  Property::threshold(below + 1),
                                  Property::approx_majority(1 + random.below(6), 12)};
  return all[random.below(all.size())];
}

std::pair<Network, Property> mutant_of(Random& random, const Network& network) {
  const std::size_t n = network.inputs();
  Property property = random.one_in(3) ? random_property(random, n)
                                       : network.notes.property.value_or(Property::sorts());
  Comparators comparators = comparators_of(network);
  if (property == Property::sorts_descending()) {
    for (std::vector<Wire>& wires : comparators) std::ranges::reverse(wires);
  }
  if (random.one_in(2)) mutate(random, n, comparators);
  for (const std::vector<Wire>& extra : random_comparators(random, n, random.below(3), 5))
    comparators.insert(comparators.begin() + random.below(comparators.size() + 1), extra);
  return {Network::from_comparators(n, comparators), property};
}

bool is_right(const Model& model, const Property& property, std::uint64_t seed) {
  const bool right =
      checked_verify(model, property, {.method = Method::exhaustive, .threads = 1}).outcome ==
      Outcome::proved;
  if (seed % 64 == 0) CHECK(right == holds_everywhere(model, property));
  return right;
}

std::string error_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "no error";
}

}  // namespace weft::test
