#include "engine/search/parts.hpp"

#include "engine/construct/known/derive.hpp"
#include "engine/model/batcher.hpp"

namespace weft::searching {
namespace {

// On blocks of half a comparator.
Sequence batchers_sorter(std::size_t wires, std::size_t arity) {
  const std::size_t block = arity / 2;
  Sequence sorter;
  odd_even_merge_sort({0, ceil_div(wires, block)}, [&](std::size_t a, std::size_t b, std::size_t) {
    sorter.push_back((first_wires(block) << a * block | first_wires(block) << b * block) &
                     first_wires(wires));
  });
  return sorter;
}

Sequence constructed_merger(const Parts::Lengths& lengths, Minimize goal) {
  std::array<Wires, 4> lists;
  for (std::size_t i = 0, first = 0; i < 4; first += lengths[i++])
    lists[i] = wire_list(first_wires(lengths[i]) << first);
  Sequence merger;
  FourWayMerge(goal).draw(lists, 0, [&](Wire low, Wire high, std::size_t) {
    merger.push_back(wire_bit(low) | wire_bit(high));
  });
  return merger;
}

}  // namespace

Parts::Parts(const Task& task, const Catalogue& catalogue) : task_(task), catalogue_(catalogue) {
  if (task.n <= 32 || task.arity > 2 || task.property.kind() == Property::Kind::merges) return;
  if (catalogue.entries().empty()) add_sorters();
  add_mergers();
}

// An even size can be searched with symmetry, and gives the odd one below it.
void Parts::add_sorters() {
  for (std::size_t wires = task_.n / 16 * 4; wires <= round_up(task_.n, 16) / 4; ++wires) {
    Task part(wires, 2, Property::sorts());
    part.minimize = task_.minimize;
    if (wires % 2 == 0 || wires == 13) parts_.emplace_back(Lengths{wires}, std::move(part), *this);
  }
}

// Each is a sorter that begins with sorters of its lists.
void Parts::add_mergers() {
  for (std::size_t wires = task_.n / 16 * 4 + 1 - (task_.n >= 48 ? 1 : 0);
       wires < 16 && wires <= task_.n / 4 + 3; ++wires) {
    Task part(wires, 2, Property::sorts());
    part.minimize = task_.minimize;
    Lengths lengths{};
    for (std::size_t i = 0, first = 0; i < 4; first += lengths[i++]) {
      lengths[i] = (wires + i) / 4;
      for (const Mask mask : batchers_sorter(lengths[i], 2)) part.prefix.push_back(mask << first);
    }
    const Sequence merger = constructed_merger(lengths, task_.minimize);
    Part& added = parts_.emplace_back(lengths, std::move(part), *this);
    added.strategy.add(joined(added.task.prefix, merger), "");
    offer(lengths, merger);
  }
}

std::optional<Sequence> Parts::found(const Lengths& lengths, Random& random) const {
  const std::lock_guard lock(mutex_);
  const auto held = found_.find(lengths);
  if (held == found_.end()) return std::nullopt;
  return held->second[random.below(held->second.size())];
}

Sequence Parts::sorter(std::size_t wires, Random& random) const {
  if (wires <= task_.arity) return wires < 2 ? Sequence{} : Sequence{first_wires(wires)};
  const Minimize goal = random.one_in(4) ? Minimize::size : task_.minimize;
  if (const Entry* entry = catalogue_.best(false, wires, task_.arity, goal))
    return entry->sequence();
  return found({wires}, random).value_or(batchers_sorter(wires, task_.arity));
}

Sequence Parts::merger(const Lengths& lengths, Random& random) const {
  std::optional<Sequence> own = found(lengths, random);
  return own ? std::move(*own) : constructed_merger(lengths, task_.minimize);
}

void Parts::offer(const Lengths& lengths, Sequence network) {
  const auto measure = [&](const Sequence& own) {
    const Cost cost = packed_cost(own);
    return std::pair(task_.minimize == Minimize::depth ? cost.depth : 0, cost.size);
  };
  const std::lock_guard lock(mutex_);
  std::vector<Sequence>& held = found_[lengths];
  if (!held.empty() && measure(held[0]) < measure(network)) return;
  if (!held.empty() && measure(network) < measure(held[0])) held.clear();
  if (held.size() == 8) held.erase(held.begin());
  held.push_back(std::move(network));
}

bool Parts::is_due(std::uint64_t steps) const {
  constexpr std::uint64_t steps_for_a_part = 1'500'000;
  std::uint64_t taken = 0;
  for (const Part& part : parts_) taken += part.steps;
  return !parts_.empty() &&
         taken < std::max(steps / 16, std::min(steps / 8 * 7, parts_.size() * steps_for_a_part));
}

void Parts::run_episode(const GoOn& go_on, Random& random) {
  Part& part =
      *std::ranges::min_element(parts_, {}, [](const Part& own) { return own.steps.load(); });
  Sequence last;
  const auto counting = [&](std::uint64_t steps) {
    part.steps += steps;
    return go_on(steps);
  };
  part.strategy.run_episode(
      counting, [&](const Sequence& network, std::string_view) { last = network; }, random);
  if (last.empty()) return;
  if (part.lengths[1] != 0)
    return offer(part.lengths, after_prefix(last, part.task.prefix).value());
  Catalogue one(Catalogue::empty_text);
  one.offer(false, part.task.n, 2, last, "");
  for (std::size_t wires = part.task.n; wires + 2 >= part.task.n; --wires) {
    for (Derived& derived : derive(one, wires, 2, Property::sorts(), true))
      offer({wires}, std::move(derived.sequence));
  }
}

}  // namespace weft::searching
