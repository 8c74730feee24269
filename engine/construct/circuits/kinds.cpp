// Each step of Theorem 1 as a kind of `weft build`, and their chain at scaled-down parameters.
#include "engine/construct/circuits/kinds.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "engine/construct/circuits/approx_majority.hpp"
#include "engine/construct/circuits/operators.hpp"
#include "engine/construct/circuits/randomized.hpp"
#include "engine/construct/plan.hpp"
#include "engine/model/gates.hpp"
#include "engine/model/limits.hpp"
#include "engine/model/question.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/json_line.hpp"
#include "engine/support/random.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

using Family = std::function<Circuit(std::uint64_t seed)>;

class Maker {
 public:
  explicit Maker(const BuildOptions& options)
      : options_(options), seed_(options.seed.value_or(0)) {}

  Circuit make(std::string_view kind) {
    const std::size_t n = options_.inputs;
    notes_.text("kind", kind).text("built_by", kind).number("n", n);
    if (kind == "approx-majority")
      return noted(approx_majority(), "deterministic, and right by its bounds; not verified");
    notes_.number("seed", seed_);
    const std::string inner = options_.inner.value_or("amplifier");
    const std::string_view checked =
        "3/4 of the seeds are right on every minterm and maxterm of the inner circuit; the whole "
        "is not verified";
    if (kind == "derandomize") return noted(derandomized(family(inner, n)), checked);
    if (kind == "sub-log-squared") return noted(chain(), checked);
    const std::string known = fmt::format(
        "randomized with seed {}, and not verified: it may be wrong (see --proved)", seed_);
    if (kind != "self-reduce") return noted(family(kind, n)(seed_), known);
    const std::size_t k = arity("k", options_.arity.value_or(3));
    return noted(self_reduce(n, family(inner, 2 * k - 1)(seed_)),
                 inner == "majority" ? "deterministic; not verified" : known);
  }

 private:
  Circuit noted(Circuit circuit, std::string_view known) {
    if (!circuit.notes.property) circuit.notes.property = Property::majority();
    // A proof is asked for only by a caller that returns nothing without one.
    circuit.notes.json["construction"] =
        notes_.text("known", options_.proved ? "proved by verify" : known).object();
    return circuit;
  }

  std::size_t arity(std::string_view key, std::size_t k) {
    if (k < 2 || k > max_inputs / 2)
      fail("an arity must be from 2 to {}, not {}", max_inputs / 2, k);
    notes_.number(key, k);
    return k;
  }

  Circuit approx_majority() const {
    const std::size_t n = options_.inputs;
    const Property property =
        Property::parse("approx-majority:" + options_.epsilon.value_or("1/4"));
    const std::size_t wrong = Question(Network(n, {}), property).vote().most_for_zero;
    CircuitBuilder builder(n);
    Circuit circuit = builder.finish(approximate_majority(builder, indices(n), wrong));
    circuit.notes.property = property;
    return circuit;
  }

  Family family(std::string_view kind, std::size_t n) {
    if (kind == "majority")
      return [n](std::uint64_t) {
        const Plan plan("majority", {.inputs = n}, false, Catalogue::none());
        return to_circuit(plan.build(), Gates::and_or);
      };
    if (kind == "valiant") {
      const std::size_t layers = options_.layers.value_or(valiant_layers(n));
      notes_.number("layers", layers).real("error_on_one_input", valiant_error(n, layers));
      return [=](std::uint64_t seed) { return valiant(n, layers, seed); };
    }
    if (kind != "amplifier")
      fail_unknown("inner circuit", kind, {"amplifier", "valiant", "majority"});
    const Amplifier amplifier(n, options_);
    notes_.number("width", std::uint64_t{1} << amplifier.width_bits)
        .number("layers", amplifier.layers)
        .number("independence", amplifier.independence)
        .text("ending", amplifier.samples == 0 ? "approximate" : "sampled")
        .number("random_bits", amplifier.random_bits());
    return [=](std::uint64_t seed) { return amplifier.circuit(seed); };
  }

  // The reduced seed space is 2^r seeds drawn from the user's one. It may be unlucky, so the 3/4
  // condition is checked, and another is drawn if it fails.
  Circuit derandomized(const Family& circuits) {
    constexpr std::uint64_t attempts = 20;
    const std::size_t bits = options_.seed_bits.value_or(3);
    const double gates = std::exp2(bits) * static_cast<double>(circuits(seed_).size() + 16);
    check_circuit_size(fmt::format("a family of 2^{} circuits", bits), gates, 2 * gates);
    for (std::uint64_t attempt = 0; attempt < attempts; ++attempt) {
      Random seeds(seed_, attempt);
      std::vector<Circuit> members;
      while (members.size() < std::size_t{1} << bits) members.push_back(circuits(seeds.next()));
      if (three_quarters_fail_on(members)) continue;
      notes_.number("seed_bits", bits).number("seed_space", attempt);
      const std::size_t wrong = members.size() / 4;
      if (one_gate_suffices(members.size(), wrong)) {
        notes_.text("remark", fmt::format("at most {} of the {} seeds are wrong on an input, so "
                                          "one majority gate on the first {} combines them",
                                          wrong, members.size(), 2 * wrong + 1));
      }
      return vote_among(members);
    }
    fail(
        "in {} seed spaces, fewer than 3/4 of the circuits were right on some input: try more "
        "--layers, --width or --seed-bits",
        attempts);
  }

  // The paper has log k = (log n)^(2/3) in the last step. The 3/4 condition is checked on
  // 2k - 1 inputs and the size grows fast, so k stops at 5; and the sampled ending is far smaller.
  Circuit chain() {
    const std::size_t n = options_.inputs;
    const double papers = std::exp2(std::pow(std::log2(n), 2.0 / 3));
    const std::size_t outer = arity("k", options_.arity.value_or(std::clamp<std::size_t>(
                                             static_cast<std::size_t>(papers), 2, 5)));
    const std::size_t inner = arity("inner_k", options_.inner_arity.value_or(3));
    options_.ending = options_.ending.value_or("sampled");
    options_.gates = options_.gates.value_or(Gates::and_or);
    const Family start = family("amplifier", 2 * inner - 1);
    const Circuit exact =
        derandomized([&](std::uint64_t seed) { return self_reduce(2 * outer - 1, start(seed)); });
    return self_reduce(n,
                       *options_.gates == Gates::and_or ? to_circuit(exact, Gates::and_or) : exact);
  }

  BuildOptions options_;
  std::uint64_t seed_;
  JsonLine notes_;
};

}  // namespace

Circuit build_circuit(std::string_view kind, const BuildOptions& options) {
  check_inputs(options.inputs);
  return Maker(options).make(kind);
}

}  // namespace weft
