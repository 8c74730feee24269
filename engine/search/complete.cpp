// A first network to improve, built greedily. It appends the comparator whose outcome is the least
// certain on a sample of the states, since that one tells the most. Noise makes each try different.
#include <cmath>

#include "engine/search/episode.hpp"

namespace weft::searching {
namespace {

constexpr std::size_t sampled_states = 512;

// What comparing wires low < high is worth, at low * n + high.
using Worths = std::vector<double>;

// 0 for a comparator that would never swap.
Worths doubts(const std::vector<Mask>& states, std::size_t n) {
  const std::size_t count = std::min(states.size(), sampled_states);
  std::vector<std::array<Mask, sampled_states / 64>> slices(n);
  for (std::size_t lane = 0; lane < count; ++lane)
    for_each_wire(states[lane],
                  [&](std::size_t wire) { slices[wire][lane / 64] |= wire_bit(lane % 64); });
  const auto above = [&](std::size_t a, std::size_t b) {
    std::size_t lanes = 0;
    for (std::size_t at = 0; at * 64 < count; ++at) {
      if (const Mask bits = slices[a][at] & ~slices[b][at]) lanes += width_of(bits);
    }
    return static_cast<double>(lanes);
  };
  Worths worths(n * n);
  for (std::size_t high = 1; high < n; ++high) {
    for (std::size_t low = 0; low < high; ++low) {
      if (const double swaps = above(low, high); swaps != 0)
        worths[low * n + high] = 1 / (1 / swaps + 1 / (above(high, low) + 1));
    }
  }
  return worths;
}

class Greedy {
 public:
  Greedy(const Task& task, const Cut& cut, bool shallow, Random& random)
      : task_(task),
        n_(task.n),
        mirror_(cut.mirror),
        random_(random),
        delay_factor_(shallow            ? 0.3
                      : random.one_in(2) ? 0.9
                                         : 1),
        noise_(std::ldexp(0.05, static_cast<int>(random.below(5)))) {
    for (const Mask mask : joined(cut.frozen, spelled_out(cut.rest, n_, mirror_)))
      levels_.add(mask);
  }

  // The best pair, widened by the wires that add the most. 0 if no pair is worth anything.
  Mask choose(Worths worths) {
    std::vector<double> factors(n_);
    const std::uint32_t earliest = std::ranges::min(std::span(levels_.of_wire).first(n_));
    for (std::size_t wire = 0; wire < n_; ++wire)
      factors[wire] = std::pow(delay_factor_, std::min(levels_.of_wire[wire] - earliest, 64U));
    Mask best = 0;
    double most = 0;
    for (std::size_t high = 1; high < n_; ++high) {
      for (std::size_t low = 0; low < high; ++low) {
        double& worth = worths[low * n_ + high];
        if (worth == 0) continue;
        worth *= std::min(factors[low], factors[high]) *
                 (1 + noise_ * static_cast<double>(random_.below(64)) / 64);
        worths[high * n_ + low] = worth;
        if (worth <= most) continue;
        most = worth;
        best = settled(wire_bit(low) | wire_bit(high));
      }
    }
    for (Mask narrower = 0; best != narrower && task_.arity > 2;) {
      narrower = best;
      most = 0;
      for_each_wire(first_wires(n_) & ~narrower, [&](std::size_t wire) {
        double worth = 0;
        for_each_wire(narrower, [&](std::size_t other) { worth += worths[wire * n_ + other]; });
        const Mask wider = settled(narrower | wire_bit(wire));
        if (worth <= most || width_of(wider) > task_.arity) return;
        most = worth;
        best = wider;
      });
    }
    for (const Mask mask : spelled_out({best}, n_, mirror_)) levels_.add(mask);
    return best;
  }

 private:
  Mask settled(Mask mask) const {
    return mirror_ && (mask & mirrored(mask, n_)) != 0 ? mask | mirrored(mask, n_) : mask;
  }

  const Task& task_;
  std::size_t n_;
  bool mirror_;
  Random& random_;
  /// What is left of a comparator's worth for each layer that it lies deeper.
  double delay_factor_;
  double noise_;
  Levels levels_;
};

}  // namespace

bool complete(const Task& task, Cut& cut, bool shallow, const GoOn& go_on, Random& random) {
  const std::size_t n = task.n;
  std::vector<Mask> states = cut.tests;
  if (cut.mirror) {
    for (const Mask state : cut.tests) states.push_back(mirrored(~state & first_wires(n), n));
  }
  for (const std::size_t weight : task.weights) states.push_back(task.sorted_state(weight));
  std::ranges::sort(states);
  states.erase(std::unique(states.begin(), states.end()), states.end());
  for (const Mask mask : spelled_out(cut.rest, n, cut.mirror)) apply_to_states(states, mask);

  Greedy greedy(task, cut, shallow, random);
  while (states.size() > task.weights.size()) {
    if (!go_on(1)) return false;
    Mask next = 0;
    while (next == 0) {
      std::vector<Mask> sample(std::min(sampled_states, states.size()));
      for (std::size_t i = 0; i < sample.size(); ++i)
        sample[i] = states[sample.size() == states.size() ? i : random.below(states.size())];
      next = greedy.choose(doubts(sample, n));
    }
    cut.rest.push_back(next);
    for (const Mask mask : spelled_out({next}, n, cut.mirror)) apply_to_states(states, mask);
  }
  return true;
}

}  // namespace weft::searching
