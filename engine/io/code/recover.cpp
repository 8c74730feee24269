#include "engine/io/code/recover.hpp"

#include <algorithm>
#include <numeric>

#include "engine/model/circuit_builder.hpp"
#include "engine/model/network_builder.hpp"
#include "engine/model/question.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"

namespace weft::code {
namespace {

// The code does not say on which of its two wires a comparator leaves the minimum. Where it stores
// the results on the wires, that shows it. Otherwise only a network in standard form can be right.
enum class Direction { stored, ascending, descending };

class Recovery {
 public:
  Recovery(Machine& machine, const Wires& wires)
      : source_(machine.outline.source),
        machine_(machine),
        terms_(machine.terms),
        wires_(wires),
        inputs_(wires.homes.size()) {}

  Reading run(std::optional<Property> property, std::string_view function) {
    std::span<const Value> results = wires_.results.empty() ? wires_.in_place : wires_.results;
    if (machine_.algebra.used_bits) {
      if (machine_.algebra.used_order)
        source_.fail_at(terms_.at, "the code both compares keys and combines their bits");
      machine_.memory.assumptions.insert(
          "the keys are bits, so that & and | are minimum and maximum");
      if (results.size() != inputs_) return finish(circuit(results), property);
    }
    if (!property && results.size() == 1) property = rank_promised(function, inputs_);
    if (!property && results.size() == 1 && inputs_ > 2 && !sounds_like_a_median(function))
      property = as_extreme(results[0]);
    if (!property && results.size() != inputs_) property = default_property(results);
    if (!property && sounds_descending(function))
      machine_.memory.assumptions.insert(
          "it is meant to sort upward, whatever its name says (--property overrides)");
    const Network empty(inputs_, {});
    const Question question = source_.placing(terms_.at, [&] { return Question(empty, property); });
    const auto [first, count] = question.outputs();
    if (count > results.size() && !wires_.in_place.empty()) results = wires_.in_place;
    in_place_ = results.data() == wires_.in_place.data();
    if (results.size() == inputs_) {
      results = results.subspan(first, count);
    } else if (results.size() != count || (wires_.is_mean && property != Property::median())) {
      source_.fail_at(terms_.at, "the code gives {} of its {} values, but '{}' is about {}",
                      results.size(), inputs_, question.property().name(), count);
    }
    first_ = first;
    for (std::size_t i = 0; i < count; ++i) wanted_.push_back(term_of(results[i], first + i));
    const Property::Kind kind = question.property().kind();
    any_order_ = kind == Property::Kind::median || kind == Property::Kind::top;
    note_stores();

    for (const bool whole : {true, false}) {
      live_ = whole ? std::vector(terms_.sorters().size(), true) : cone();
      for (const Direction direction :
           {Direction::stored, Direction::ascending, Direction::descending}) {
        if (lay(direction) && is_in_place()) return finish(network(indices(inputs_)), property);
      }
    }
    if (count == 1) return finish(circuit(results), property);
    return renumbered(question, property);
  }

 private:
  // A value that the code never stored is the wire's own input.
  struct Wanted {
    Term term;
    std::size_t wire;
  };

  Wanted term_of(const Value& value, std::size_t wire) const {
    if (value.kind == Value::nothing && in_place_) return {Terms::none, wire};
    if (value.kind == Value::key && value.coding == 0) {
      if (!terms_.is_input(value.a)) return {value.a, 0};
      if (value.a < wires_.wire_of.size() && wires_.wire_of[value.a] != Terms::none)
        return {Terms::none, wires_.wire_of[value.a]};
    }
    const char* at = value.at != nullptr ? value.at : terms_.at;
    source_.fail_at(at, "cannot follow {}: {}", excerpt(at),
                    value.kind == Value::unknown ? value.why
                    : value.kind == Value::cases
                        ? "the result is not the smaller or the larger of the two keys"
                        : "it gives a result that is not one of the inputs");
  }

  // The values of all terms, on distinct inputs.
  std::vector<std::uint32_t> evaluate(std::span<const std::uint32_t> input) const {
    std::vector<std::uint32_t> values(terms_.size());
    for (Term term = 0; term < wires_.wire_of.size(); ++term) {
      if (wires_.wire_of[term] != Terms::none) values[term] = input[wires_.wire_of[term]];
    }
    for (const Terms::Sorter& sorter : terms_.sorters()) {
      const auto outputs = std::span(values).subspan(sorter.first, sorter.operands.size());
      std::ranges::transform(sorter.operands, outputs.begin(),
                             [&](Term term) { return values[term]; });
      std::ranges::sort(outputs);
    }
    return values;
  }

  // A result that only minima lead to is meant to be the least, and likewise the greatest.
  std::optional<Property> as_extreme(const Value& result) const {
    for (const bool is_least : {true, false}) {
      std::vector<bool> is_pure(terms_.size());
      for (Term term = 0; term < terms_.size(); ++term) {
        const Terms::Sorter* sorter =
            terms_.is_input(term) ? nullptr : &terms_.sorters()[terms_[term].sorter];
        is_pure[term] =
            sorter == nullptr ||
            (term - sorter->first == (is_least ? 0 : sorter->operands.size() - 1) &&
             std::ranges::all_of(sorter->operands, [&](Term operand) { return is_pure[operand]; }));
      }
      if (result.kind == Value::key && !terms_.is_input(result.a) && is_pure[result.a] &&
          terms_.sorters().size() < inputs_)
        return Property::select(is_least ? 0 : inputs_ - 1);
    }
    return std::nullopt;
  }

  // One value of an even number is either of the middle two.
  Property default_property(std::span<const Value> results) const {
    if (results.size() == 1 && inputs_ % 2 == 0) {
      const Wanted result = term_of(results[0], 0);
      const std::size_t rank =
          result.term == Terms::none ? result.wire : evaluate(indices(inputs_))[result.term];
      return Property::select(rank < inputs_ / 2 ? inputs_ / 2 - 1 : inputs_ / 2);
    }
    if (results.size() == 1 || wires_.is_mean) return Property::median();
    source_.fail_at(terms_.at,
                    "the code gives {} values for its {} inputs: pass --property to say which",
                    results.size(), inputs_);
  }

  void note_stores() {
    std::map<Place, std::uint32_t> wire_at;
    for (std::uint32_t wire = 0; wire < inputs_ && wire < terms_.size(); ++wire)
      wire_at.emplace(wires_.homes[wire], wire);
    stored_on_.assign(terms_.size(), Terms::none);
    for (const Memory::Store& store : machine_.memory.stores) {
      const auto home = wire_at.find(store.place);
      if (store.value.kind == Value::key && home != wire_at.end() &&
          stored_on_[store.value.a] == Terms::none)
        stored_on_[store.value.a] = home->second;
    }
  }

  std::vector<bool> cone() const {
    std::vector<bool> live(terms_.sorters().size());
    const auto mark = [&](Term term) {
      if (term != Terms::none && !terms_.is_input(term)) live[terms_[term].sorter] = true;
    };
    for (const Wanted& wanted : wanted_) mark(wanted.term);
    for (std::size_t index = live.size(); index-- > 0;) {
      if (live[index]) std::ranges::for_each(terms_.sorters()[index].operands, mark);
    }
    return live;
  }

  // Gives each live term its wire. False, with `reused_at_` set, if a term goes into two sorters.
  bool lay(Direction direction) {
    wire_ = wires_.wire_of;
    wire_.resize(terms_.size(), Terms::none);
    holder_.assign(inputs_, Terms::none);
    reused_at_ = nullptr;
    for (std::size_t index = 0; index < live_.size(); ++index) {
      if (!live_[index]) continue;
      const Terms::Sorter& sorter = terms_.sorters()[index];
      std::vector<Wire> own;
      for (const Term operand : sorter.operands) {
        own.push_back(wire_[operand]);
        if (holder_[own.back()] != (terms_.is_input(operand) ? Terms::none : operand))
          reused_at_ = sorter.at;
      }
      if (reused_at_ != nullptr) return false;
      std::ranges::sort(own);
      const auto stored = std::span(stored_on_).subspan(sorter.first, own.size());
      if (direction == Direction::descending ||
          (direction == Direction::stored && own.size() == 2 &&
           (stored[0] == own[1] || stored[1] == own[0]))) {
        std::ranges::reverse(own);
      } else if (direction == Direction::stored && own.size() > 2) {
        std::vector<Wire> homes(stored.begin(), stored.end());
        std::ranges::sort(homes);
        if (homes == own) own.assign(stored.begin(), stored.end());
      }
      for (Term rank = 0; rank < own.size(); ++rank) {
        wire_[sorter.first + rank] = own[rank];
        holder_[own[rank]] = sorter.first + rank;
      }
    }
    return true;
  }

  // The wire of each result; Terms::none for one that a later comparator has replaced.
  std::vector<Wire> ends() const {
    std::vector<Wire> wires;
    for (const Wanted& wanted : wanted_) {
      const auto wire =
          static_cast<Wire>(wanted.term == Terms::none ? wanted.wire : wire_[wanted.term]);
      wires.push_back(holder_[wire] == wanted.term ? wire : Terms::none);
    }
    return wires;
  }

  bool is_in_place() const {
    std::vector<Wire> wires = ends();
    if (any_order_) std::ranges::sort(wires);
    for (std::size_t i = 0; i < wires.size(); ++i) {
      if (wires[i] != first_ + i) return false;
    }
    return true;
  }

  // A line of the code is a layer, if its comparators are disjoint.
  Network network(const std::vector<Wire>& renamed) const {
    NetworkBuilder builder(inputs_);
    std::uint32_t line = 0;
    for (std::size_t index = 0; index < live_.size(); ++index) {
      if (!live_[index]) continue;
      const Terms::Sorter& sorter = terms_.sorters()[index];
      if (std::exchange(line, sorter.line) != sorter.line) builder.end_layer();
      std::vector<Wire> own;
      for (Term rank = 0; rank < sorter.operands.size(); ++rank)
        own.push_back(renamed[wire_[sorter.first + rank]]);
      builder.add(own);
    }
    return std::move(builder).layered();
  }

  Circuit circuit(std::span<const Value> results) {
    wanted_.clear();
    for (const Value& result : results) wanted_.push_back(term_of(result, first_));
    Circuit made(inputs_);
    std::vector<Node> nodes = wires_.wire_of;
    nodes.resize(terms_.size());
    const std::vector<bool> live = cone();
    for (std::size_t index = 0; index < live.size(); ++index) {
      const Terms::Sorter& sorter = terms_.sorters()[index];
      std::vector<Node> pins;
      for (const Term operand : sorter.operands) pins.push_back(nodes[operand]);
      for (Term rank = 0; live[index] && rank < pins.size(); ++rank)
        nodes[sorter.first + rank] = made.add_gate(pins.size() - rank, pins);
    }
    for (const Wanted& wanted : wanted_)
      made.add_output(wanted.term == Terms::none ? static_cast<Node>(wanted.wire)
                                                 : nodes[wanted.term]);
    CircuitBuilder live_gates(inputs_);
    return live_gates.finish(live_gates.insert(made, indices(inputs_)));
  }

  // The code also moves values without comparing them. With its inputs in another order it is
  // a network, and every property but `merges` holds for one order if it does for all.
  Reading renumbered(const Question& question, const std::optional<Property>& property) {
    std::vector<Wire> renamed(inputs_, Terms::none);
    const std::vector<Wire> wires = lay(Direction::stored) ? ends() : std::vector{Terms::none};
    for (std::size_t i = 0; i < wires.size(); ++i) {
      if (wires[i] == Terms::none || renamed[wires[i]] != Terms::none) fail_as_no_network();
      renamed[wires[i]] = static_cast<Wire>(first_ + i);
    }
    if (question.property().kind() == Property::Kind::merges) fail_as_no_network();
    Wire spare = 0;
    for (Wire& name : renamed) {
      if (spare == first_) spare += static_cast<Wire>(wires.size());
      if (name == Terms::none) name = spare++;
    }
    Reading reading = finish(network(renamed), property);
    reading.wire_of_input = renamed;
    reading.error = source_.place(terms_.at) + ": " + no_network_message();
    return reading;
  }

  // With an input on which the code goes wrong, if one is easily found.
  std::string no_network_message() const {
    std::string message =
        reused_at_ != nullptr
            ? fmt::format(
                  "this is not a network: {} compares a value that an earlier comparator took",
                  excerpt(reused_at_))
            : "this is not a network: it moves or copies values without comparing them";
    std::vector<std::uint32_t> input = indices(inputs_);
    std::string example;
    Random random(0);
    for (int round = 0; round < 64 && inputs_ <= 32 && wanted_.size() == inputs_; ++round) {
      const std::vector<std::uint32_t> values = evaluate(input);
      std::vector<std::uint32_t> output;
      for (const Wanted& wanted : wanted_)
        output.push_back(wanted.term == Terms::none ? input[wanted.wire] : values[wanted.term]);
      const bool loses = !std::ranges::is_permutation(output, input);
      if (loses || (example.empty() && !std::ranges::is_sorted(output)))
        example = fmt::format("; it turns {} into {}", join(decimals(input), ","),
                              join(decimals(output), ","));
      if (loses) return message + example + ", and so loses a value";
      random.shuffle(std::span(input));
    }
    return message + example;
  }

  [[noreturn]] void fail_as_no_network() const {
    source_.fail_at(reused_at_ != nullptr ? reused_at_ : terms_.at, "{}", no_network_message());
  }

  template <class Held>
  Reading finish(Held held, const std::optional<Property>& property) const {
    held.notes.property = property;
    const std::set<std::string>& assumptions = machine_.memory.assumptions;
    held.notes.assumptions.assign(assumptions.begin(), assumptions.end());
    return {.model = std::move(held)};
  }

  const Source& source_;
  Machine& machine_;
  const Terms& terms_;
  const Wires& wires_;
  const std::size_t inputs_;
  std::size_t first_ = 0;       // the wire of the first result
  std::vector<Wanted> wanted_;  // the results
  bool in_place_ = false;
  bool any_order_ = false;
  std::vector<Wire> stored_on_;  // by term
  std::vector<bool> live_;       // by sorter
  std::vector<Wire> wire_;       // by term
  std::vector<Term> holder_;     // by wire: the term on it, or Terms::none for its input
  const char* reused_at_ = nullptr;
};

}  // namespace

Reading recover(Machine& machine, const Wires& wires, std::optional<Property> property,
                std::string_view function) {
  return Recovery(machine, wires).run(property, function);
}

}  // namespace weft::code
