#include "engine/verify/order/prover.hpp"

#include <algorithm>
#include <stdexcept>

#include "engine/support/integers.hpp"

namespace weft::order {
namespace {

// The piece without the parts. Nothing else of the guess is trusted, so this checks that the parts
// are disjoint, closed, and at the start.
Piece rest_after(const Piece& piece, const std::vector<Part>& parts) {
  std::vector<std::uint32_t> owner(piece.wires(), no_index), taker(piece.size(), no_index);
  bool is_valid = !parts.empty();
  for (std::uint32_t number = 0; number < parts.size(); ++number) {
    const Part& part = parts[number];
    for (const Wire wire : part.wires)
      is_valid = std::exchange(owner[wire], number) == no_index && is_valid;
    for (const std::uint32_t index : part.comparators)
      is_valid = std::exchange(taker[index], number) == no_index && is_valid;
    is_valid =
        is_valid && (part.comparators.size() > 1 ||
                     std::ranges::equal(part.wires, piece.comparator(part.comparators.at(0))));
  }
  Piece rest{piece.is_read};
  for (std::size_t index = 0; index < piece.size(); ++index) {
    if (taker[index] == no_index) rest.add_from(piece, index);
    for (const Wire wire : piece.comparator(index)) {
      if (taker[index] == no_index) owner[wire] = no_index;
      is_valid = is_valid && owner[wire] == taker[index];
    }
  }
  rest.is_closed = piece.is_closed && taker.back() == no_index;
  if (!is_valid) throw std::logic_error("a part of a network is not closed");
  return rest;
}

// Wire i of the result is the part's output i.
Piece cut_out(const Piece& piece, const Part& part, const std::vector<Use>& uses,
              std::vector<Wire>& renamed) {
  for (Wire i = 0; i < part.wires.size(); ++i) renamed[part.wires[i]] = i;
  std::vector<std::uint32_t> comparators = part.comparators;
  std::ranges::sort(comparators);
  Piece own{};
  for (const Wire wire : part.wires) own.is_read.push_back(uses[wire] != Use::none);
  for (const std::uint32_t index : comparators) {
    for (const Wire wire : piece.comparator(index)) own.pins.push_back(renamed[wire]);
    own.end_comparator();
    if (!piece.layers.empty()) own.layers.push_back(piece.layers[index]);
  }
  // Values that go straight into one sorter may as well be sorted on the way.
  std::vector<Wire> pooled;
  for (Wire i = 0; i < part.wires.size(); ++i) {
    if (uses[part.wires[i]] == Use::pooled) pooled.push_back(i);
  }
  own.is_closed = pooled.size() > 1;
  if (own.is_closed) own.add(pooled);
  return own;
}

}  // namespace

Passage Prover::run(Piece piece, const Relation& start, Steps steps, const Watcher& watcher) {
  Passage passage{start, start};
  Relation& relation = passage.end;
  std::vector<std::uint32_t> numbers = indices(piece.size());
  while (piece.size() > 0) {
    std::vector<Part> parts;
    std::set<PartName> refused;
    Piece rest;
    do {
      poll_();
      parts = find_parts(piece, relation, steps, refused, poll_);
      rest = rest_after(piece, parts);
    } while (!are_sorters(piece, rest, relation, parts, refused));

    Layer& layer = passage.layers.emplace_back();
    for (Part& part : parts) {
      layer.push_back(part.wires);
      for (std::uint32_t& index : part.comparators)
        index = std::exchange(numbers[index], 0xFFFFFFFF);
    }
    relation.apply(layer, poll_);
    if (watcher) watcher(parts, relation);
    std::erase(numbers, 0xFFFFFFFF);
    piece = std::move(rest);
  }
  return passage;
}

bool Prover::are_sorters(const Piece& piece, const Piece& rest, const Relation& start,
                         const std::vector<Part>& parts, std::set<PartName>& refused) {
  Layer doubtful;
  for (const Part& part : parts) {
    if (part.comparators.size() > 1) doubtful.push_back(part.wires);
  }
  const std::vector<Relation> starts = start.restricted(doubtful);
  const std::size_t before = refused.size();
  std::vector<Use> uses;
  for (const bool is_read : rest.is_read) uses.push_back(is_read ? Use::exact : Use::none);
  for (std::size_t index = rest.size(); index-- > 0;) {
    for (const Wire wire : rest.comparator(index)) uses[wire] = rest.use_by(index);
  }
  std::vector<Wire> renamed(piece.wires());
  auto own_start = starts.begin();
  for (const Part& part : parts) {
    if (part.comparators.size() > 1 &&
        !is_sorter(cut_out(piece, part, uses, renamed), *own_start++))
      refused.insert(name_of(part));
  }
  return refused.size() == before;
}

bool Prover::is_sorter(const Piece& piece, const Relation& start) {
  constexpr std::size_t deepest = 200;  // for the sake of the stack
  // The first levels are in the least memory with which `order` starts.
  const std::uint64_t bytes =
      depth_ < 3 ? 0 : 40 * piece.pins.size() + piece.wires() * piece.wires();
  if (bytes > for_depth_) return false;
  std::vector<std::uint64_t> key{piece.wires(), piece.size(), helper_ ? 1U : 0U};
  key.insert(key.end(), piece.is_read.begin(), piece.is_read.end());
  key.insert(key.end(), piece.starts.begin(), piece.starts.end());
  key.insert(key.end(), piece.pins.begin(), piece.pins.end());
  start.append_to(key);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  if (depth_ == deepest) return false;

  // The helper does better on a whole small sorter than on each of its parts.
  const bool is_small_whole = piece.wires() <= 64 && std::ranges::max(start.count_above()) == 0;
  Helper helper = is_small_whole ? std::exchange(helper_, {}) : Helper();
  ++depth_;
  for_depth_ -= bytes;
  const auto by = [&](Steps steps) {
    return has_ranks(piece.is_read, run(piece, start, steps), poll_);
  };
  const bool by_rules =
      piece.layers.empty() ? by(Steps::sub_networks) || by(Steps::layers) : by(Steps::bands);
  --depth_;
  for_depth_ += bytes;
  if (is_small_whole) helper_ = std::move(helper);
  const bool sorts = by_rules || (helper_ && helper_(piece, start));
  if (8 * key.size() < for_known_) {
    for_known_ -= 8 * key.size();
    known_.emplace(std::move(key), sorts);
  }
  return sorts;
}

}  // namespace weft::order
