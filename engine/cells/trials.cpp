#include "engine/cells/trials.hpp"

#include <algorithm>
#include <set>

#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"

namespace weft::cells {

// Some tens of milliseconds in all.
std::size_t Trials::affordable_runs() const {
  return std::clamp<std::size_t>(4'000'000 / (design_.graph.size() + 50 * design_.size()), 8, 2000);
}

void Trials::compare_results(Failure& failure) const {
  const KeyType& type = design_.type;
  const std::size_t n = design_.size();
  const auto is_less = [&](std::uint64_t a, std::uint64_t b) { return type.is_less(a, b); };
  std::vector<std::uint64_t> sorted(failure.inputs.begin(),
                                    failure.inputs.begin() + static_cast<std::ptrdiff_t>(n));
  std::ranges::sort(sorted, is_less);
  if (expected_.property == Property::sorts_descending()) std::ranges::reverse(sorted);
  std::vector<std::uint32_t> order = indices(expected_.count);
  const auto result = [&](std::size_t i) { return failure.results[expected_.first + i]; };
  if (expected_.in_any_order && std::ranges::all_of(order, [&](std::size_t i) {
        return type.are_equal(result(i), result(i));
      }))
    std::ranges::sort(order, is_less, result);
  for (std::size_t i = 0; i < order.size(); ++i) {
    if (!type.are_equal(result(order[i]), sorted[expected_.first_wire + i]))
      failure.wrong.push_back(expected_.first + order[i]);
  }
  std::ranges::sort(failure.wrong);
  if (!failure.wrong.empty() || !design_.payload_type) return;

  using Record = std::pair<std::uint64_t, std::uint64_t>;
  const auto record = [&](std::uint64_t key, std::uint64_t payload) {
    return Record(type.are_equal(key, 0) ? 0 : key, payload);
  };
  std::multiset<Record> left;
  for (std::size_t i = 0; i < n; ++i) left.insert(record(failure.inputs[i], failure.inputs[n + i]));
  for (std::size_t i = 0; i < failure.results.size(); ++i) {
    if (left.extract(record(failure.results[i], failure.payload_results[i])).empty())
      failure.wrong.push_back(i);
  }
  if (!failure.wrong.empty()) failure.what = "a payload does not stay with its key";
}

std::optional<Failure> Trials::run(words::Assignment assignment) const {
  limits_.control.poll();
  const std::size_t n = design_.size();
  std::vector<std::uint64_t>& inputs = assignment.inputs;
  const std::optional<KeyType>& payload = design_.payload_type;
  for (std::size_t i = inputs.size(); payload && i < 2 * n; ++i)
    inputs.push_back(payload->key_for(100 + i - n) & words::ones(payload->width));
  inputs.resize(payload ? 2 * n : n);
  if (expected_.property.kind() == Property::Kind::merges) {
    const auto is_less = [&](std::uint64_t a, std::uint64_t b) {
      return design_.type.is_less(a, b);
    };
    std::ranges::stable_sort(std::span(inputs).first(expected_.property.first()), is_less);
    std::ranges::stable_sort(std::span(inputs).first(n).last(expected_.property.second()), is_less);
  }
  Failure failure{.inputs = inputs, .unknowns = assignment.unknowns};
  words::Run value_of(design_.graph, std::move(assignment));
  for (const Hazard& hazard : design_.hazards) {
    if (value_of(hazard.condition) == 0) continue;
    failure.what = hazard.what;
    failure.place = design_.describe(hazard.place);
    return failure;
  }
  for (const Word& result : design_.results) failure.results.push_back(value_of(result));
  for (const Word& result : design_.payload_results)
    failure.payload_results.push_back(value_of(result));
  compare_results(failure);
  return failure.wrong.empty() ? std::nullopt : std::optional(std::move(failure));
}

std::vector<std::uint64_t> hard_input(const KeyType& type, std::size_t n,
                                      std::span<const std::uint64_t> hard, std::size_t trial) {
  const std::uint64_t all_bits = words::ones(type.bits.value_or(type.width));
  Random random(trial);
  const auto any_key = [&] {
    const std::uint64_t key = random.next() & all_bits;
    return type.allows(key) ? key : 0;
  };
  // The first trials are with small numbers, which make the plainest examples.
  std::vector<std::uint64_t> keys(n), palette(2 + random.below(4));
  for (std::uint64_t& key : palette) key = hard[random.below(hard.size())];
  for (std::size_t i = 0; i < n; ++i) {
    keys[i] = trial < 3        ? type.key_for(trial == 1 ? n - 1 - i : i) & all_bits
              : trial % 4 == 3 ? type.key_for(random.below(2 + trial / 4 % n)) & all_bits
              : trial % 4 == 0 ? any_key()
              : trial % 4 == 1 ? hard[random.below(hard.size())]
                               : palette[random.below(palette.size())];
  }
  if (trial == 2) random.shuffle(std::span(keys));
  return keys;
}

std::vector<std::uint64_t> hard_keys_for(const KeyType& type, const Graph& graph) {
  const std::uint64_t all_bits = words::ones(type.bits.value_or(type.width));
  std::vector<std::uint64_t> hard = type.hard_keys(), named;
  for (words::Index index = 0; index < graph.size() && named.size() < 300; ++index) {
    const Word word = graph.word(index);
    for (const std::uint64_t step : {0, 1, -1}) {
      if (word.is_constant() && word.width >= type.width &&
          type.allows((word.bits + step) & all_bits))
        named.push_back((word.bits + step) & all_bits);
    }
  }
  hard.insert(hard.end(), named.begin(), named.end());
  return hard;
}

std::optional<Failure> Trials::on_hard_keys() const {
  const KeyType& type = design_.type;
  const std::vector<std::uint64_t> hard = hard_keys_for(type, design_.graph);
  for (std::size_t trial = 0; trial < affordable_runs(); ++trial) {
    Random random(trial, 2);
    words::Assignment assignment{hard_input(type, design_.size(), hard, trial),
                                 std::vector<std::uint64_t>(trial % 2 == 0 ? 0 : 256)};
    for (std::uint64_t& unknown : assignment.unknowns) unknown = random.next();
    if (auto failure = run(std::move(assignment))) return failure;
  }
  return std::nullopt;
}

// Two keys meet at most cells if the others are of the same two, or lie far to either side.
std::optional<Failure> Trials::on_pairs(std::span<const std::array<std::uint64_t, 2>> pairs) const {
  const std::vector<std::uint64_t> hard = design_.type.hard_keys();
  const auto [least, most] = std::ranges::minmax(
      hard, [&](std::uint64_t a, std::uint64_t b) { return design_.type.is_less(a, b); });
  for (std::size_t trial = 0; !pairs.empty() && trial < 4 * affordable_runs(); ++trial) {
    Random random(trial, 1);
    const auto [a, b] = pairs[trial % pairs.size()];
    const std::array palette{a, b, least, most};
    const std::size_t kinds = 2 + random.below(3);
    std::vector<std::uint64_t> keys(design_.size());
    for (std::uint64_t& key : keys) key = palette[random.below(kinds)];
    if (auto failure = run({keys})) return failure;
  }
  return std::nullopt;
}

Failure Trials::simplified(Failure failure) const try {
  const KeyType& type = design_.type;
  const auto keys = std::span(failure.inputs).first(design_.size());
  const auto is_less = [&](std::uint64_t a, std::uint64_t b) { return type.is_less(a, b); };
  std::vector<std::uint64_t> distinct(keys.begin(), keys.end());
  std::ranges::sort(distinct, is_less);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  // Zeros and ones, cut at one of the keys; or else the keys' ranks.
  const std::size_t step = ceil_div(distinct.size(), affordable_runs());
  for (std::size_t cut = 1; cut < distinct.size() + step; cut += step) {
    std::vector<std::uint64_t> smaller;
    for (const std::uint64_t key : keys) {
      const auto rank = static_cast<std::size_t>(std::ranges::lower_bound(distinct, key, is_less) -
                                                 distinct.begin());
      smaller.push_back(type.key_for(cut >= distinct.size() ? rank
                                     : rank >= cut          ? 1
                                                            : 0) &
                        words::ones(type.width));
    }
    if (auto other = run({smaller}); other && other->what == failure.what) return *other;
  }
  return failure;
} catch (const Undecided&) {
  return failure;
}

}  // namespace weft::cells
