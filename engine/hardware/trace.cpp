#include "engine/hardware/trace.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/support/random.hpp"

namespace weft::hardware {
namespace {

std::string told(const rtl::Origin& origin) {
  switch (origin.kind) {
    case rtl::Origin::x:
      return fmt::format("{}{}an x reaches a result", origin.name, origin.name.empty() ? "" : ": ");
    case rtl::Origin::undriven:
      return fmt::format("the wire {} has no driver, and reaches a result", origin.name);
    case rtl::Origin::latch:
      return fmt::format("the latch {} may keep an old value", origin.name);
    default:
      return fmt::format("the register {} may keep an old value", origin.name);
  }
}

class Replay {
 public:
  Replay(const rtl::Netlist& netlist, const Layout& layout, const Property& property,
         std::uint32_t lane, const words::Limits& limits)
      : netlist_(netlist), layout_(layout), property_(property), lane_(lane), limits_(limits) {}

  // Fills in the outputs, and returns whether they are wrong. An x may be anything.
  bool shows_fault(Trace& trace) const {
    const auto start = static_cast<std::uint32_t>(trace.inputs.size() - 1);
    cells::Design design;
    design.type = layout_.type;
    design.payload_type = layout_.payload_type;
    const auto word_of = [&](const Levels& levels, std::uint32_t lane, unsigned width) {
      return Word::of(number_of(levels.substr(lane, width)), width);
    };
    const auto input = [&](const Slot& slot, unsigned width) {
      return word_of(trace.inputs[start - slot.age][slot.field], slot.lane, width);
    };
    const Unrolled run(netlist_, layout_, design.graph, input, limits_, start);
    words::Assignment given;
    for (const Levels& levels : trace.inputs[trace.key_cycle]) {
      const bool is_key = design.keys.size() < layout_.keys.size();
      const Word word =
          word_of(levels, lane_, layout_.is_vote ? 1 : static_cast<unsigned>(levels.size()));
      (is_key ? design.keys : design.payloads).push_back(word);
      given.inputs.push_back(word.bits);
    }
    trace.outputs.assign(layout_.is_vote ? 1 : 0, "");
    for (std::size_t i = 0; i < run.outputs.size(); ++i) {
      const Word& word = run.outputs[i];
      (layout_.is_vote ? trace.outputs[0] : trace.outputs.emplace_back()) +=
          word.is_constant() ? levels_of(word.bits, word.width) : Levels(word.width, 'x');
      if (!layout_.is_vote || i == lane_)
        (design.results.size() < layout_.results.size() ? design.results : design.payload_results)
            .push_back(word);
    }
    const cells::Expectation expected(design, property_);
    constexpr std::uint64_t guesses = 16;
    for (std::uint64_t guess = 0; guess < (run.origins.empty() ? 1 : guesses); ++guess) {
      Random random(guess);
      given.unknowns.resize(design.graph.size());
      for (std::uint64_t& value : given.unknowns) value = guess < 2 ? -guess : random.next();
      const std::optional<cells::Failure> failure =
          cells::Trials(design, expected, limits_).run(given);
      if (!failure) continue;
      trace.wrong = failure->wrong;
      trace.what = run.origins.empty() ? failure->what : told(run.origins[0]);
      add_claims(trace, expected);
      return true;
    }
    return false;
  }

 private:
  void add_claims(Trace& trace, const cells::Expectation& expected) const {
    const std::size_t n = layout_.keys.size();
    const std::vector<Levels>& given = trace.inputs[trace.key_cycle];
    std::vector<Levels> sorted(given.begin(), given.begin() + static_cast<std::ptrdiff_t>(n));
    if (layout_.is_vote) {
      const auto ones = static_cast<std::size_t>(
          std::ranges::count(sorted, '1', [&](const Levels& key) { return key[lane_]; }));
      const Field lane{layout_.results[0].port, layout_.results[0].offset + lane_, 1};
      return trace.claims.push_back({{{{lane, ones >= n - expected.first_wire ? "1" : "0"}}}});
    }
    std::ranges::sort(sorted, [&](const Levels& a, const Levels& b) {
      return layout_.type.is_less(number_of(a), number_of(b));
    });
    if (property_ == Property::sorts_descending()) std::ranges::reverse(sorted);
    const auto wanted = std::span(sorted).subspan(expected.first_wire, expected.count);
    const auto results = std::span(layout_.results).subspan(expected.first, expected.count);
    for (std::size_t i = 0; i < wanted.size(); ++i) {
      if (!expected.in_any_order) trace.claims.push_back({{{{results[i], wanted[i]}}}});
      if (!expected.in_any_order || (i > 0 && wanted[i] == wanted[i - 1])) continue;
      Claim& claim = trace.claims.emplace_back();
      claim.least = claim.most = static_cast<std::size_t>(std::ranges::count(wanted, wanted[i]));
      for (const Field& result : results) claim.cases.push_back({{result, wanted[i]}});
    }
    if (!layout_.payload_type) return;
    // The wrong result must be a pair that went in, and must not come out more often than that.
    const std::size_t wrong = trace.wrong[0], count = layout_.results.size();
    const Levels &key = trace.outputs[wrong], &payload = trace.outputs[count + wrong];
    Claim went_in{{}, 1, n}, copies{{}, 0, 0};
    for (std::size_t i = 0; i < n; ++i) {
      went_in.cases.push_back(
          {{layout_.results[wrong], given[i]}, {layout_.payload_results[wrong], given[n + i]}});
      copies.most += given[i] == key && given[n + i] == payload ? 1 : 0;
      if (i < count)
        copies.cases.push_back({{layout_.results[i], key}, {layout_.payload_results[i], payload}});
    }
    trace.claims.push_back(went_in);
    if (copies.most > 0) trace.claims.push_back(copies);
  }

  const rtl::Netlist& netlist_;
  const Layout& layout_;
  const Property property_;
  const std::uint32_t lane_;
  const words::Limits& limits_;
};

}  // namespace

std::optional<Trace> replay(const rtl::Netlist& netlist, const Layout& layout, const Stream& stream,
                            const Stream::Cut& cut, std::uint32_t latency, std::uint32_t lane,
                            const Property& property, const cells::Failure& failure,
                            const words::Limits& limits) {
  const std::vector<rtl::Origin>& origins = stream.unrolled().origins;
  const auto keeper = std::ranges::find_if(
      origins, [](const rtl::Origin& origin) { return origin.kind >= rtl::Origin::latch; });
  const bool keeps_values = keeper != origins.end();
  const std::uint32_t start = stream.unrolled().oldest + (keeps_values ? 1 : 0);
  const auto put = [&](std::vector<Levels>& cycle, std::size_t field, std::uint32_t offset,
                       std::uint64_t value) {
    const std::size_t width = layout.is_vote ? 1 : cycle[field].size();
    cycle[field].replace(offset, width, levels_of(value, width));
  };
  std::vector<Levels> keys;
  for (const std::vector<Field>* list : {&layout.keys, &layout.payloads}) {
    for (const Field& field : *list) {
      keys.emplace_back(field.width, '0');
      put(keys, keys.size() - 1, lane, failure.inputs[keys.size() - 1]);
    }
  }
  // First the same keys in every cycle. Then other keys before them, for a register to keep.
  constexpr std::uint64_t attempts = 24;
  std::optional<Trace> with_x;
  for (std::uint64_t attempt = 0; attempt < (keeps_values ? attempts : 1); ++attempt) {
    Trace trace{std::vector(start + 1, keys), start - latency};
    trace.clock = stream.unrolled().clock;
    Random random(attempt);
    for (std::size_t cycle = 0; attempt > 0 && cycle < trace.key_cycle; ++cycle) {
      for (std::size_t i = 0; i < keys.size(); ++i) {
        const std::uint64_t key =
            layout.type.key_for(attempt == 1 ? 2 + i : random.below(4 * keys.size()));
        put(trace.inputs[cycle], i, lane, attempt < attempts / 2 ? key : random.next());
      }
    }
    for (std::size_t i = 0; i < cut.unknowns.size(); ++i) {
      if (const std::optional<Slot>& slot = cut.unknowns[i])
        put(trace.inputs[start - slot->age], slot->field, slot->lane,
            i < failure.unknowns.size() ? failure.unknowns[i] : 0);
    }
    if (!Replay(netlist, layout, property, lane, limits).shows_fault(trace)) continue;
    const bool has_x = std::ranges::any_of(
        trace.outputs, [](const Levels& own) { return own.find('x') != Levels::npos; });
    if (!has_x && keeps_values && attempt > 0) trace.what = told(*keeper);
    if (!has_x) return trace;
    if (!with_x) with_x = std::move(trace);
  }
  return with_x;
}

}  // namespace weft::hardware
