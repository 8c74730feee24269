#include "engine/verify/sweep/state_set.hpp"

#include <algorithm>

#include "engine/support/integers.hpp"

namespace weft {
namespace {

// ORs `source` into `target`, starting at bit `offset`. Bits past a row's width are always 0.
void deposit(std::span<std::uint64_t> target, std::size_t offset, StateSet::Row source) {
  std::size_t word = offset / 64;
  const std::size_t shift = offset % 64;
  for (const std::uint64_t bits : source) {
    target[word++] |= bits << shift;
    if (shift != 0 && word < target.size()) target[word] |= bits >> (64 - shift);
  }
}

}  // namespace

StateSet::StateSet(std::vector<Wire> wires)
    : wires_(std::move(wires)), words_(ceil_div(wires_.size(), 64)) {}

StateSet StateSet::sorted(std::vector<Wire> wires) {
  StateSet set(std::move(wires));
  set.is_chain_ = true;
  std::vector<std::uint64_t> row(set.words_);
  set.rows_.reserve(2 * set.words_ * (set.wires_.size() + 1));
  for (std::size_t zeros = set.wires_.size();; --zeros) {
    for (int copy = 0; copy < 2; ++copy) set.rows_.insert(set.rows_.end(), row.begin(), row.end());
    if (zeros == 0) return set;
    row[(zeros - 1) / 64] |= std::uint64_t{1} << ((zeros - 1) % 64);
  }
}

StateSet StateSet::product(std::span<const StateSet* const> factors) {
  StateSet set(wires_of(factors));
  std::size_t size = 1;
  for (const StateSet* factor : factors) size *= factor->size();
  const std::size_t words = set.words_;
  set.rows_.resize(2 * words * size);
  // The first `filled` rows hold the product so far. It is copied once for each state of the next
  // factor, the first state last, since that one goes on top of the original.
  std::size_t filled = 1;
  std::size_t offset = 0;
  std::vector<std::uint64_t> placed(2 * words);
  for (const StateSet* factor : factors) {
    for (std::size_t index = factor->size(); index-- > 0;) {
      std::ranges::fill(placed, 0);
      deposit(std::span(placed).first(words), offset, factor->state(index));
      deposit(std::span(placed).last(words), offset, factor->input(index));
      const std::uint64_t* from = set.rows_.data();
      std::uint64_t* to = set.rows_.data() + 2 * words * filled * index;
      for (std::size_t row = 0; row < filled; ++row) {
        for (const std::uint64_t bits : placed) *to++ = *from++ | bits;
      }
    }
    filled *= factor->size();
    offset += factor->wires_.size();
  }
  return set;
}

std::size_t StateSet::weight(std::size_t index) const {
  std::size_t ones = 0;
  for (const std::uint64_t word : state(index)) ones += ones_in(word);
  return ones;
}

void StateSet::write_input(std::size_t index, Bits& whole) const {
  for (std::size_t j = 0; j < wires_.size(); ++j)
    whole[wires_[j]] = bit(input(index), j) ? '1' : '0';
}

void StateSet::trim() {
  if (rows_.capacity() > 4 * rows_.size() + (1 << 16)) rows_.shrink_to_fit();
}

std::uint64_t* StateSet::extend(std::size_t states) {
  const std::size_t before = rows_.size();
  rows_.resize(before + 2 * words_ * states);
  return rows_.data() + before;
}

std::vector<std::uint64_t> StateSet::later_inputs(std::span<const StateSet* const> factors,
                                                  std::span<const std::uint32_t> choice) const {
  std::vector<std::uint64_t> input(words_);
  for (std::size_t i = 1, offset = 0; i < factors.size(); ++i)
    deposit(input, offset += factors[i - 1]->wires_.size(), factors[i]->input(choice[i]));
  return input;
}

Factors pointers_to(const std::vector<StateSet>& sets) {
  Factors factors;
  for (const StateSet& set : sets) factors.push_back(&set);
  return factors;
}

std::vector<Wire> wires_of(std::span<const StateSet* const> factors) {
  std::vector<Wire> wires;
  for (const StateSet* factor : factors) {
    wires.insert(wires.end(), factor->wires().begin(), factor->wires().end());
  }
  return wires;
}

std::vector<StateSet> input_groups(const Question& question) {
  std::vector<StateSet> groups;
  const std::vector<Wire> wires = indices(question.inputs());
  if (question.property().kind() != Property::Kind::merges) {
    for (const Wire wire : wires) groups.push_back(StateSet::sorted({wire}));
    return groups;
  }
  const auto middle = wires.begin() + static_cast<std::ptrdiff_t>(question.property().first());
  if (middle != wires.begin()) groups.push_back(StateSet::sorted({wires.begin(), middle}));
  if (middle != wires.end()) groups.push_back(StateSet::sorted({middle, wires.end()}));
  return groups;
}

}  // namespace weft
