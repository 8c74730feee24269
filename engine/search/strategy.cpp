#include "engine/search/strategy.hpp"

#include <cmath>
#include <utility>

#include "engine/search/parts.hpp"

namespace weft::searching {
namespace {

constexpr std::size_t most_lines = 12;

// Luby's sequence 1, 1, 2, 1, 1, 2, 4, ...: it spends as long on short tries as on long ones.
std::uint64_t restart_length(std::uint64_t index) {
  while (!std::has_single_bit(index + 1)) index -= std::bit_floor(index) - 1;
  return (index + 1) / 2;
}

}  // namespace

Strategy::Strategy(const Task& task, const Parts& parts) : task_(task), parts_(parts) {
  for (const Opening opening : openings_for(task)) kinds_.push_back({opening});
}

// Lower is sooner. A line that has stopped gaining makes way for slightly worse ones.
double Strategy::priority(const Line& line) const {
  const auto size = static_cast<double>(line.cost.size);
  const std::size_t depth = task_.minimize == Minimize::depth
                                ? line.cost.depth
                                : std::max(line.cost.depth, task_.max_depth.value_or(saturated)) -
                                      task_.max_depth.value_or(saturated);
  return size * (1 + 0.08 * static_cast<double>(depth)) +
         static_cast<double>(line.stale) * (0.5 + size / 200);
}

// Where only the size counts, a line may drift among networks of any depth.
bool Strategy::is_worse(Cost a, Cost b) const {
  return task_.minds_depth() ? task_.better(b, a) : a.size > b.size;
}

void Strategy::add(const Sequence& network, std::string_view origin) {
  std::uint64_t id = 0;  // the same for the same network
  for (const Mask mask : network) id = mix(id + mask);
  keep({id, std::string(origin), network, packed_cost(network)});
}

void Strategy::keep(const Line& line) {
  const std::lock_guard lock(mutex_);
  if (task_.better(line.cost, best_)) best_ = line.cost;
  for (Kind& kind : kinds_) {
    if (kind.opening == line.opening && (!kind.best || task_.better(line.cost, *kind.best)))
      kind.best = line.cost;
  }
  const auto held = std::ranges::find(lines_, line.id, &Line::id);
  if (held == lines_.end()) {
    lines_.push_back(line);
  } else if (!is_worse(line.cost, held->cost)) {
    held->stale = is_worse(held->cost, line.cost) ? 0 : held->stale;
    held->network = line.network;
    held->cost = line.cost;
  }
  std::ranges::stable_sort(lines_, {}, [&](const Line& each) { return priority(each); });
  if (lines_.size() <= most_lines) return;
  // The best network stays, however stale.
  const auto best = std::ranges::min_element(
      lines_, [&](const Line& a, const Line& b) { return task_.better(a.cost, b.cost); });
  lines_.erase(lines_.end() - (best + 1 == lines_.end() ? 2 : 1));
}

// Each kind once, and then mostly the one that has led the farthest.
Opening Strategy::choose_opening(Random& random) {
  random.shuffle(std::span(kinds_));
  const auto is_sooner = [&](const Kind& a, const Kind& b) {
    return b.best && (!a.best || is_worse(*b.best, *a.best));
  };
  Kind& kind = random.one_in(task_.n > 32 ? 8 : 2) ? kinds_[0]
                                                   : *std::ranges::min_element(kinds_, is_sooner);
  if (!kind.best) kind.best = {saturated, saturated};
  return kind.opening;
}

Strategy::Choice Strategy::choose(Random& random) {
  const std::lock_guard lock(mutex_);
  Choice choice{{.id = ++episodes_}, best_, 1};
  if (!lines_.empty() && random.one_in(2)) {
    Line& line = lines_[random.below(random.below(random.below(lines_.size()) + 1) + 1)];
    choice.patience = 2 * restart_length(++line.stale);
    choice.line = line;
  } else {
    choice.line.opening = choose_opening(random);
  }
  choice.patience *= 1 + floor_sqrt(episodes_ / 64);
  return choice;
}

// An opening, or the first part of a kept network, and then a greedy rest. Empty if there is none.
Sequence Strategy::grow(const Line& line, bool mirror, const GoOn& go_on, Random& random) const {
  const Sequence parent = after_prefix(line.network, task_.prefix).value_or(Sequence{});
  Sequence opening;
  if (parent.empty()) {
    opening = (Opener{task_, mirror, parts_, random}.*
               (line.opening != nullptr ? line.opening : &Opener::boxes))();
    // With the task's prefix before it, an opening may only add states.
    if (!task_.prefix.empty() && random.one_in(2)) opening.clear();
  } else {
    const std::vector<Sequence> layers = layers_of(parent);
    const std::size_t kept = 1 + random.below(layers.size() * 2 / 3 + 1);
    for (std::size_t layer = 0; layer < std::min(kept + 1, layers.size()); ++layer) {
      // Of the last layer, a random part is kept, by a choice that is the same for an image.
      const std::uint64_t salt = random.next();
      for (const Mask mask : layers[layer]) {
        if (layer < kept || mix(salt + mask + mirrored(mask, task_.n)) % 4 < salt % 4)
          opening.push_back(mask);
      }
    }
  }
  std::optional<Cut> parts = cut(task_, opening, 0, saturated, mirror, random);
  if (!parts || !complete(task_, *parts, task_.minds_depth(), go_on, random)) return {};
  return joined(parts->frozen, spelled_out(parts->rest, task_.n, parts->mirror));
}

bool Strategy::lower_depth(Episode& episode, std::size_t depth) const {
  if (packed_cost(episode.cut.frozen).depth > depth) return false;
  // Annealing wins most often. The walk keeps a network small, and SAT finishes tight ones.
  const std::uint64_t method = episode.random.below(8);
  if (task_.arity > 2 || method > 1) return anneal_layers(episode, depth);
  if (method == 1) return solve_layers(episode, depth);
  walk(episode, depth);
  return episode.depth() <= depth;
}

void Strategy::lower_size(Episode& episode, std::optional<std::size_t> depth) const {
  walk(episode, depth);
  if (task_.arity > 2) anneal_size(episode, depth);
}

// Goes for `enough` layers, by way of the best depth so far. Only a network that is as shallow as
// any is then made smaller.
void Strategy::lower_both(Episode& episode, std::size_t enough, std::size_t best_depth) const {
  const std::size_t rival = std::max(enough, best_depth);
  if (episode.depth() > rival && task_.arity > 2) walk(episode, rival);
  const std::uint64_t patience = std::exchange(episode.patience, 6 * episode.patience);
  while (episode.depth() > std::max<std::size_t>(enough, 1) &&
         lower_depth(episode, std::min(episode.depth() - 1, rival)))
    episode.reporter.found(episode.whole(episode.cut.rest));
  episode.patience = patience;
  if (episode.depth() <= rival)
    lower_size(episode, std::max(episode.depth(), task_.max_depth.value_or(0)));
}

void Strategy::run_episode(const GoOn& go_on, const Found& found, Random& random) {
  const Choice choice = choose(random);
  Line line = choice.line;
  const bool mirror = task_.mirrors && !random.one_in(task_.arity == 2 ? 8 : 3);
  const Reporter reporter{go_on, [&](const Sequence& network) {
                            const Cost cost = packed_cost(network);
                            if (is_worse(cost, line.cost)) return;
                            line.network = network;
                            line.cost = cost;
                            found(network, line.origin);
                          }};
  if (!go_on(steps_per_report)) return;
  // A regrown network replaces its parent only if it is as good, so that no line crowds out the
  // rest.
  // On many wires a greedy rest is far from the best, and slow to mend.
  const bool regrow = line.network.empty() || random.below(task_.n > 32 ? 40 : 5) < 2;
  if (regrow) {
    const Sequence grown = grow(line, mirror, go_on, random);
    if (grown.empty()) return;
    line = {.id = line.id, .origin = line.origin, .opening = line.opening};
    reporter.found(grown);
  }

  // The more is frozen, the faster the steps, and the less they can change.
  const std::uint64_t doublings = random.below(regrow ? 5 : 9) + (task_.arity > 2 ? 2 : 0);
  const auto states = static_cast<double>(task_.n * task_.n << doublings) / 4;
  const std::size_t best_depth = std::min(choice.best.depth, line.cost.depth);
  const std::size_t most_layers =
      task_.minds_depth() ? std::max<std::size_t>(best_depth * (3 + random.below(3)) / 10, 1)
                          : saturated;
  std::optional<Cut> parts = cut(task_, after_prefix(line.network, task_.prefix).value(), states,
                                 most_layers, mirror, random);
  if (!parts) return;
  Episode episode{task_, reporter, random, std::move(*parts)};
  const std::uint64_t length = task_.n + episode.cut.rest.size();
  episode.patience = choice.patience * length * length * 250;
  if (task_.minds_depth()) {
    // Half of the episodes for depth are content with the best so far.
    lower_both(episode, task_.max_depth.value_or(random.one_in(2) ? best_depth : 0), best_depth);
  } else {
    lower_size(episode, std::nullopt);
  }
  keep(line);
}

}  // namespace weft::searching
