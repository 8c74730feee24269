#include "engine/verify/bdd/pool.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <set>

#include "engine/support/random.hpp"
#include "engine/verify/bdd/slopes.hpp"
#include "engine/verify/control.hpp"

namespace weft::bdd {
namespace {

std::uint64_t chance_by_weight(Variable variable) { return mix(level_of(variable) + 1); }

[[noreturn]] void find_no_count() { throw Undecided{"the circuit does not add up its inputs"}; }

// Any function would do for a sum that cannot be. These leave out as many of its bits as they can,
// so that a node which is one bit of the sum stays just that.
void fill_gaps(std::vector<std::optional<Function>>& table) {
  for (std::size_t bit = 1; bit < table.size(); bit *= 2) {
    bool matters = false;
    for (std::size_t sum = 0; sum < table.size() && !matters; ++sum)
      matters = table[sum] && table[sum ^ bit] && table[sum] != table[sum ^ bit];
    for (std::size_t sum = 0; sum < table.size() && !matters; ++sum) {
      if (!table[sum]) table[sum] = table[sum ^ bit];
    }
  }
  for (std::size_t sum = 1; sum < table.size(); ++sum) {
    if (!table[sum]) table[sum] = table[sum - std::bit_floor(sum)];
  }
}

}  // namespace

// A group has a variable of each weight up to its heaviest, so the greedy choice never fails.
Assignment making(std::span<const Addend> addends, std::uint64_t sum) {
  Assignment assignment;
  for (const Addend& addend : addends) {
    std::uint64_t own = std::min(sum, addend.most);
    sum -= own;
    for (const Variable variable : addend.variables) {
      assignment.emplace_back(variable, own >= weight_of(variable));
      if (assignment.back().second) own -= weight_of(variable);
    }
  }
  return assignment;
}

Function given(Diagrams& store, Function function, const Assignment& assignment) {
  // From the top of the diagram down, most steps make no node.
  Assignment ordered = assignment;
  std::ranges::sort(ordered);
  for (const auto& [variable, value] : ordered) function = store.given(function, variable, value);
  return function;
}

Function at_least(Diagrams& store, std::span<const Addend> addends, std::uint64_t sum) {
  std::vector<Diagrams::Term> terms;
  for (const Addend& addend : addends) {
    for (const Variable variable : addend.variables)
      terms.push_back({variable, weight_of(variable)});
  }
  if (terms.size() > most_variables) find_no_count();
  return store.at_least(terms, sum);
}

Function within_bounds(Diagrams& store, const Addends& addends) {
  Function within = store.constant(true);
  for (const Addend& addend : addends)
    within = store.and_(within, store.not_(at_least(store, {&addend, 1}, addend.most + 1)));
  return within;
}

Pool::Pool(Diagrams& store, std::size_t inputs, std::size_t nodes, std::size_t largest)
    : store_(store), inputs_(inputs), largest_(largest), held_(nodes), groups_(inputs, {{}, 1}) {
  for (Node input = 0; input < inputs; ++input)
    hold(input, store_.variable(new_variable(0, input)));
}

Variable Pool::new_variable(std::uint32_t level, std::uint32_t group) {
  if (members_.size() > 32 * inputs_) find_no_count();
  const Variable variable = level << number_bits | static_cast<Variable>(members_.size());
  members_.push_back({group});
  ++size_;
  join_group(variable, group);
  return variable;
}

void Pool::join_group(Variable variable, std::uint32_t group) {
  std::vector<Variable>& all = groups_[member(variable).group = group].variables;
  all.insert(std::ranges::lower_bound(all, variable, std::greater()), variable);
}

void Pool::leave_group(Variable variable) {
  --size_;
  std::erase(groups_[member(variable).group].variables, variable);
}

std::uint32_t Pool::unite_groups(const Addends& addends) {
  std::uint32_t united = member(addends[0].variables[0]).group;
  for (const Addend& addend : addends) {
    std::uint32_t other = member(addend.variables[0]).group;
    if (other == united) continue;
    if (groups_[other].variables.size() > groups_[united].variables.size())
      std::swap(other, united);
    const Addend taken = std::exchange(groups_[other], {});
    for (const Variable variable : taken.variables) join_group(variable, united);
    groups_[united].most += taken.most;
  }
  return united;
}

std::uint64_t Pool::most(const Addends& addends) const {
  const auto excludes = [&](const Addend& own, const Addend& other) {
    return own.variables.size() == 1 && other.variables.size() == 1 &&
           std::ranges::count(members_[number_of(own.variables[0])].excludes, other.variables[0]) >
               0;
  };
  if (addends.size() == 2 && (excludes(addends[0], addends[1]) || excludes(addends[1], addends[0])))
    return std::max(addends[0].most, addends[1].most);
  std::uint64_t sum = 0, inputs = 0;
  std::set<const Addend*> groups;
  for (const Addend& addend : addends) {
    sum += addend.most;
    if (const Addend& own = group(addend.variables[0]); groups.insert(&own).second)
      inputs += own.most;
  }
  return std::min(sum, inputs);
}

Addends Pool::groups() const {
  Addends groups = groups_;
  std::erase_if(groups, [](const Addend& group) { return group.most == 0; });
  return groups;
}

Function Pool::possible() {
  const Addends all = groups();
  Function possible = within_bounds(store_, all);
  for (const Addend& own : all) {
    for (const Variable variable : own.variables) {
      for (const Variable other : member(variable).excludes) {
        if (std::ranges::count(group(other).variables, other) > 0)
          possible = store_.and_(possible, store_.not_(store_.and_(store_.variable(variable),
                                                                   store_.variable(other))));
      }
    }
  }
  return possible;
}

std::vector<Node> Pool::users(const Addends& addends) const {
  std::vector<Node> all;
  for (const Addend& addend : addends) {
    for (const Variable variable : addend.variables)
      all.insert(all.end(), users(variable).begin(), users(variable).end());
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

void Pool::hold(Node node, Function function) {
  const auto slopes = slopes_of(store_, function, chance_by_weight, largest_);
  if (!slopes || slopes->size() > most_variables) find_no_count();
  Held& held = held_[node] = {std::move(function), {}, {}};
  for (const auto& [variable, slope] : *slopes) {
    held.support.push_back(variable);
    held.slopes.push_back(mix(slope + mix(node + 1)));
    member(variable).signature ^= held.slopes.back();
    member(variable).users.push_back(node);
  }
}

void Pool::withdraw(Node node) {
  const Held held = std::exchange(held_[node], {});
  for (std::size_t i = 0; i < held.support.size(); ++i) {
    store_.step();
    member(held.support[i]).signature ^= held.slopes[i];
    std::erase(member(held.support[i]).users, node);
  }
}

void Pool::drop(Node node) {
  unsettled_.insert(unsettled_.end(), support(node).begin(), support(node).end());
  withdraw(node);
}

Function Pool::in_terms_of(std::span<const Function> bits, const Addends& addends, Node node) {
  const std::uint64_t unit = weight_of(addends[0].variables.back());
  const std::uint64_t most = this->most(addends);
  std::vector<std::optional<Function>> table(std::size_t{1} << bits.size());
  for (std::uint64_t sum = 0; sum <= most; sum += unit)
    table.at(sum / unit) = given(store_, function(node), making(addends, sum));
  fill_gaps(table);
  std::vector<Function> chosen;
  chosen.reserve(table.size());
  for (std::optional<Function>& entry : table)
    chosen.push_back(std::move(entry).value_or(Function()));
  for (std::size_t bit = bits.size(); bit-- > 0;) {
    const std::size_t half = std::size_t{1} << bit;
    for (std::size_t i = 0; i < half; ++i)
      chosen[i] = store_.choose(bits[bit], chosen[half + i], chosen[i]);
  }
  return chosen[0];
}

void Pool::add(const Addends& addends) {
  const std::uint32_t lowest = level_of(addends[0].variables.back());
  const std::uint64_t most = this->most(addends);
  const std::uint32_t group = unite_groups(addends);
  Adder adder{addends, {}};
  std::vector<Function> bits;
  for (std::uint32_t level = lowest; most >> level != 0; ++level) {
    adder.sum.push_back(new_variable(level, group));
    bits.push_back(store_.variable(adder.sum.back()));
  }
  const bool is_half =
      addends.size() == 2 && adder.sum.size() == 2 && most == std::uint64_t{2} << lowest;
  for (const Node node : users(addends)) {
    Function function = in_terms_of(bits, addends, node);
    withdraw(node);
    hold(node, std::move(function));
    unsettled_.insert(unsettled_.end(), support(node).begin(), support(node).end());
    changed_.push_back(node);
  }
  if (is_half) member(adder.sum[0]).excludes = {adder.sum[1]};
  for (const Addend& addend : addends) {
    for (const Variable variable : addend.variables) leave_group(variable);
    // The carry is 1 only where both addends are. This finds the full adder in two half ones.
    for (const Variable other : member(addend.variables[0]).excludes) {
      if (is_half && level_of(other) > lowest) member(adder.sum[1]).excludes.push_back(other);
    }
  }
  adders_.push_back(std::move(adder));
}

Bits Pool::input_for(std::span<const Variable> ones) const {
  Bits values(members_.size(), '0');
  for (const Variable variable : ones) values[number_of(variable)] = '1';
  for (auto adder = adders_.rbegin(); adder != adders_.rend(); ++adder) {
    std::uint64_t sum = 0;
    for (const Variable bit : adder->sum) sum += values[number_of(bit)] == '1' ? weight_of(bit) : 0;
    for (const auto& [variable, value] : making(adder->addends, sum))
      values[number_of(variable)] = value ? '1' : '0';
  }
  return values.substr(0, inputs_);
}

}  // namespace weft::bdd
