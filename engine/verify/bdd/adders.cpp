#include "engine/verify/bdd/adders.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <set>

#include "engine/support/random.hpp"

namespace weft::bdd {
namespace {

bool has_bound(const Addend& group) {
  std::uint64_t weights = 0;
  for (const Variable variable : group.variables) weights += weight_of(variable);
  return weights > group.most;
}

}  // namespace

// The lightest come first. Variables that no node uses need no adder.
std::vector<std::vector<Variable>> AdderFinder::likely_alike(std::span<const Variable> among) {
  std::map<std::pair<std::uint32_t, std::uint64_t>, std::vector<Variable>> classes;
  for (const Variable variable : among) {
    store_.step();
    if (!pool_.users(variable).empty())
      classes[{level_of(variable), pool_.signature(variable)}].push_back(variable);
  }
  std::vector<std::vector<Variable>> lists;
  for (auto& [key, list] : classes) {
    if (list.size() > 1) lists.push_back(std::move(list));
  }
  return lists;
}

// A symmetric user of one uses the other too.
bool AdderFinder::are_alike(Variable a, Variable b) {
  const auto is_symmetric = [&](Node node) {
    return given(store_, pool_.function(node), {{a, true}, {b, false}}) ==
           given(store_, pool_.function(node), {{a, false}, {b, true}});
  };
  return pool_.users(a).size() == pool_.users(b).size() &&
         std::ranges::all_of(pool_.users(a), is_symmetric);
}

// Two are enough where they cannot carry.
bool AdderFinder::add_full_adder(std::span<const Variable> alike) {
  const auto is_whole = [&](const Addends& addends) {
    return addends.size() == 3 ||
           (addends.size() == 2 && pool_.most(addends) < 2 * addends[0].most);
  };
  if (alike.size() == 2 && !is_whole({Addend::of(alike[0]), Addend::of(alike[1])})) return false;
  for (std::size_t first = 0; first + 1 < alike.size(); ++first) {
    Addends addends{Addend::of(alike[first])};
    for (std::size_t i = first + 1; i < alike.size() && addends.size() < 3; ++i) {
      if (are_alike(alike[first], alike[i])) addends.push_back(Addend::of(alike[i]));
    }
    if (!is_whole(addends)) continue;
    pool_.add(addends);
    return true;
  }
  return false;
}

void AdderFinder::add_full_adders(bool may_forget) {
  std::vector<Variable> among;
  do {
    std::ranges::copy(pool_.take_unsettled(), std::back_inserter(among));
    std::ranges::sort(among);
    among.erase(std::unique(among.begin(), among.end()), among.end());
    if (!may_forget)
      std::erase_if(among, [&](Variable own) { return has_bound(pool_.group(own)); });
  } while (std::ranges::any_of(likely_alike(among),
                               std::bind_front(&AdderFinder::add_full_adder, this)));
}

// No node may need both the sum and the carry, or it would matter what it does where both are 1.
bool AdderFinder::add_half_adder(std::span<const Variable> among) {
  for (const std::vector<Variable>& alike : likely_alike(among)) {
    for (std::size_t i = 0; i < alike.size(); ++i) {
      for (std::size_t j = i + 1; j < alike.size(); ++j) {
        const auto needs_one = [&](Node node) {
          const auto at = [&](int count) {
            return given(store_, pool_.function(node),
                         {{alike[i], count > 0}, {alike[j], count > 1}});
          };
          return at(0) == at(1) || at(0) == at(2);
        };
        if (!are_alike(alike[i], alike[j]) ||
            !std::ranges::all_of(pool_.users(alike[i]), needs_one))
          continue;
        pool_.add({Addend::of(alike[i]), Addend::of(alike[j])});
        return true;
      }
    }
  }
  return false;
}

// Moves a random amount from one group to the other, a few times.
std::optional<Node> AdderFinder::plain_obstacle(const Addends& pair, std::span<const Node> users) {
  const auto value = [&](Node node, const Assignment& assignment) {
    Edge edge = pool_.function(node).edge();
    while (edge > one) {
      const Variable variable = store_.top(edge);
      const auto set = std::ranges::find(assignment, variable, &Assignment::value_type::first);
      const bool is_one =
          set != assignment.end() ? set->second : (mix(probes_ << 32 | variable) & 1) != 0;
      edge = is_one ? store_.high(edge) : store_.low(edge);
    }
    return edge;
  };
  for (int probe = 0; probe < 16; ++probe) {
    Random random(++probes_);
    const std::uint64_t first = 1 + random.below(pair[0].most), second = random.below(pair[1].most);
    const auto split = [&](std::uint64_t moved) {
      Assignment assignment = making({&pair[0], 1}, first - moved);
      std::ranges::copy(making({&pair[1], 1}, second + moved), std::back_inserter(assignment));
      return assignment;
    };
    const Assignment before = split(0);
    const Assignment after = split(1 + random.below(std::min(first, pair[1].most - second)));
    for (const Node node : users) {
      store_.step();
      if (value(node, before) != value(node, after)) return node;
    }
  }
  return std::nullopt;
}

std::optional<Node> AdderFinder::any_obstacle(const Addends& pair, std::span<const Node> users) {
  std::vector<Function> bits(std::bit_width(pair[0].most + pair[1].most));
  for (const Addend& addend : pair) {
    for (const Variable variable : addend.variables) {
      Function carry = store_.variable(variable);
      for (std::size_t level = level_of(variable); level < bits.size(); ++level)
        std::tie(bits[level], carry) =
            std::pair(store_.xor_(bits[level], carry), store_.and_(bits[level], carry));
    }
  }
  const Function possible = within_bounds(store_, pair);
  for (const Node node : users) {
    const Function differs = store_.xor_(pool_.function(node), pool_.in_terms_of(bits, pair, node));
    if (store_.and_(differs, possible).edge() != zero) return node;
  }
  return std::nullopt;
}

bool AdderFinder::add_wide_adder(std::span<const Variable> among) {
  constexpr std::size_t widest_group = 64;
  constexpr std::size_t most_obstacles = 1 << 14;
  std::set<Variable> heaviest;
  std::map<std::vector<Node>, Addends> by_users;
  for (const Variable variable : among) {
    store_.step();
    const Addend& group = pool_.group(variable);
    if (group.variables.size() <= widest_group && heaviest.insert(group.variables[0]).second)
      by_users[pool_.users(Addends{group})].push_back(group);
  }
  for (auto& [users, groups] : by_users) {
    std::ranges::stable_sort(groups, {}, &Addend::most);
    for (std::size_t j = 1; j < groups.size(); ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        store_.step();
        const std::pair key(groups[i].variables[0], groups[j].variables[0]);
        const auto last = obstacles_.find(key);
        if (last != obstacles_.end() && std::ranges::binary_search(users, last->second)) continue;
        const Addends pair{groups[i], groups[j]};
        std::optional<Node> obstacle = plain_obstacle(pair, users);
        if (obstacle || (obstacle = any_obstacle(pair, users))) {
          if (obstacles_.size() > most_obstacles) obstacles_.clear();
          obstacles_[key] = *obstacle;
          continue;
        }
        pool_.add(pair);
        return true;
      }
    }
  }
  return false;
}

}  // namespace weft::bdd
