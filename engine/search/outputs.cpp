#include "engine/search/outputs.hpp"

#include <list>
#include <memory>
#include <numeric>

#include "engine/model/batcher.hpp"

namespace weft::searching {
namespace {

// The states that swap all fall by the same amount, so they stay in order, and one merge does it.
void compare_in(std::vector<Mask>& states, Mask low, Mask high) {
  const auto kept = std::make_unique_for_overwrite<Mask[]>(states.size() + 1),
             moved = std::make_unique_for_overwrite<Mask[]>(states.size() + 1);
  std::size_t keeps = 0, moves = 0;
  for (const Mask state : states) {
    const bool swaps = (state & (low | high)) == low;
    kept[keeps] = state;
    moved[moves] = state ^ low ^ high;
    keeps += swaps ? 0 : 1;
    moves += swaps ? 1 : 0;
  }
  states.erase(std::set_union(kept.get(), kept.get() + keeps, moved.get(), moved.get() + moves,
                              states.begin()),
               states.end());
}

}  // namespace

void apply_to_states(std::vector<Mask>& states, Mask comparator) {
  const Wires pins = wire_list(comparator);
  odd_even_merge_sort({0, pins.size()}, [&](std::size_t low, std::size_t high, std::size_t) {
    compare_in(states, wire_bit(pins[low]), wire_bit(pins[high]));
  });
}

Outputs::Outputs(const Task& task) : task_(&task) {
  if (task.property.kind() != Property::Kind::merges) {
    for (std::size_t wire = 0; wire < task.n; ++wire)
      add_group(wire_bit(wire), {0, wire_bit(wire)});
    return;
  }
  const Mask first = first_wires(task.property.first());
  for (const Mask list : {first, first_wires(task.n) & ~first}) {
    std::vector<Mask> states{0};
    for (Mask ones = list; ones != 0; ones &= ones - 1) states.push_back(ones);
    std::ranges::sort(states);
    if (list != 0) add_group(list, states);
  }
}

void Outputs::add_group(Mask wires, std::vector<Mask> states) {
  std::vector<double> by_weight(width_of(wires) + 1);
  if (task_->weights.size() > task_->n) {
    by_weight[0] = static_cast<double>(states.size());  // only their sum counts then
  } else {
    for (const Mask state : states) ++by_weight[width_of(state)];
  }
  groups_.push_back({wires, std::move(states), std::move(by_weight)});
}

double Outputs::cost_to_join(Mask comparator) const {
  double states = 1;
  for (const Group& group : groups_) {
    if ((comparator & ~group.wires) == 0) return 0;
    if ((comparator & group.wires) != 0) states *= static_cast<double>(group.states.size());
  }
  return states;
}

// Leaves out the states that the other wires cannot bring to a weight that matters.
std::vector<Mask> Outputs::product(Mask wires) const {
  std::vector<Mask> states{0};
  std::size_t others = task_->n;
  for (const Group& group : groups_) {
    if ((group.wires & wires) == 0) continue;
    others -= width_of(group.wires);
    std::vector<std::vector<Mask>> partners(task_->n + 1);  // by the weight so far
    for (std::size_t so_far = 0; so_far + others + width_of(group.wires) <= task_->n; ++so_far) {
      for (const Mask state : group.states) {
        const std::size_t weight = so_far + width_of(state);
        const auto next = std::ranges::lower_bound(task_->weights, weight);
        if (next != task_->weights.end() && *next <= weight + others)
          partners[so_far].push_back(state);
      }
    }
    std::vector<Mask> larger;
    for (const Mask state : states) {
      for (const Mask partner : partners[width_of(state)]) larger.push_back(state | partner);
    }
    states = std::move(larger);
  }
  return states;
}

bool Outputs::apply(Mask comparator) {
  const auto touched = [&](const Group& group) { return (group.wires & comparator) != 0; };
  Mask wires = 0;
  for (const Group& group : groups_) wires |= touched(group) ? group.wires : 0;
  const double cost = cost_to_join(comparator);
  if (cost > most_states && (width_of(wires) < task_->n || count() > most_states)) return false;
  std::vector<Mask> states =
      cost == 0 ? std::move(std::ranges::find_if(groups_, touched)->states) : product(wires);
  if (cost != 0) std::stable_sort(states.begin(), states.end());
  std::erase_if(groups_, touched);

  apply_to_states(states, comparator);
  add_group(wires, std::move(states));
  return true;
}

std::optional<std::size_t> Outputs::apply_all(const Sequence& network) {
  std::list<std::size_t> waiting(network.size());
  std::iota(waiting.begin(), waiting.end(), 0);
  while (!waiting.empty()) {
    auto next = waiting.begin();
    double least = cost_to_join(network[*next]);
    Mask blocked = 0;
    for (auto own = next; own != waiting.end() && least > 0; blocked |= network[*own++]) {
      if ((network[*own] & blocked) != 0 || cost_to_join(network[*own]) >= least) continue;
      next = own;
      least = cost_to_join(network[*own]);
    }
    if (!apply(network[*next])) return waiting.front();
    waiting.erase(next);
  }
  return std::nullopt;
}

double Outputs::count() const {
  std::vector<double> ways{1};
  for (const Group& group : groups_) {
    std::vector<double> more(ways.size() + group.by_weight.size() - 1);
    for (std::size_t i = 0; i < ways.size(); ++i) {
      for (std::size_t j = 0; j < group.by_weight.size(); ++j)
        more[i + j] += ways[i] * group.by_weight[j];
    }
    ways = std::move(more);
  }
  double total = 0;
  for (const std::size_t weight : task_->weights) total += ways[weight];
  return total;
}

std::vector<Mask> Outputs::list() const { return product(first_wires(task_->n)); }

bool is_symmetric(const Sequence& network, std::size_t n) {
  return std::ranges::all_of(layers_of(network), [&](const Sequence& layer) {
    return std::ranges::all_of(
        layer, [&](Mask mask) { return std::ranges::count(layer, mirrored(mask, n)) != 0; });
  });
}

Sequence spelled_out(const Sequence& rest, std::size_t n, bool mirror) {
  Sequence all;
  for (const Mask mask : rest) {
    if (!compares(mask)) continue;
    all.push_back(mask);
    if (mirror && mirrored(mask, n) != mask) all.push_back(mirrored(mask, n));
  }
  return all;
}

std::optional<Sequence> after_prefix(Sequence network, const Sequence& prefix) {
  for (const Mask mask : prefix) {
    const auto first = std::ranges::find_if(network, [&](Mask other) { return other & mask; });
    if (first == network.end() || *first != mask) return std::nullopt;
    network.erase(first);
  }
  return network;
}

std::optional<Cut> cut(const Task& task, const Sequence& network, double wanted,
                       std::size_t most_layers, bool mirror, Random& random) {
  const std::size_t n = task.n;
  Cut result{.frozen = task.prefix, .rest = {}, .tests = {}};
  result.mirror =
      mirror && task.mirrors && is_symmetric(task.prefix, n) && is_symmetric(network, n);
  for (Sequence& layer : layers_of(network)) {
    random.shuffle(std::span(layer));
    for (const Mask mask : layer) {
      if (!result.mirror || mask <= mirrored(mask, n)) result.rest.push_back(mask);
    }
  }
  Outputs outputs(task);
  Levels levels;
  for (const Mask mask : task.prefix) levels.add(mask);
  if (outputs.apply_all(task.prefix)) return std::nullopt;
  // While the states are far too many, groups shrink before they are joined. Then layers count.
  for (double count = outputs.count(); count > wanted && !result.rest.empty();) {
    Levels after = levels;
    if (count <= std::max(64 * wanted, 1e4) && after.add(result.rest[0]) > most_layers) break;
    std::size_t next = 0;
    double least = count > 16 * wanted ? outputs.cost_to_join(result.rest[0]) : 0;
    Mask waiting = 0;
    for (std::size_t i = 0; i < result.rest.size() && least > 2000; ++i) {
      const Mask mask = result.rest[i];
      if ((mask & waiting) == 0 && outputs.cost_to_join(mask) < least) {
        next = i;
        least = outputs.cost_to_join(mask);
      }
      waiting |= result.mirror ? mask | mirrored(mask, n) : mask;
    }
    for (const Mask mask : spelled_out({result.rest[next]}, n, result.mirror)) {
      if (!outputs.apply(mask)) return std::nullopt;
      result.frozen.push_back(mask);
      levels.add(mask);
    }
    result.rest.erase(result.rest.begin() + static_cast<std::ptrdiff_t>(next));
    count = outputs.count();
  }
  if (outputs.count() > most_states) return std::nullopt;
  result.tests = outputs.list();
  std::erase_if(result.tests, [&](Mask state) {
    return state == task.sorted_state(width_of(state)) ||
           (result.mirror && mirrored(~state & first_wires(n), n) < state);
  });
  random.shuffle(std::span(result.tests));
  return result;
}

}  // namespace weft::searching
