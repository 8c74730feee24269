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
    if (taker[index] == no_index) rest.add(piece.comparator(index));
    for (const Wire wire : piece.comparator(index)) {
      if (taker[index] == no_index) owner[wire] = no_index;
      is_valid = is_valid && owner[wire] == taker[index];
    }
  }
  if (!is_valid) throw std::logic_error("a part of a network is not closed");
  return rest;
}

// Wire i of the result is the part's output i.
Piece cut_out(const Piece& piece, const Part& part, const std::vector<bool>& is_read,
              std::vector<Wire>& renamed) {
  for (Wire i = 0; i < part.wires.size(); ++i) renamed[part.wires[i]] = i;
  std::vector<std::uint32_t> comparators = part.comparators;
  std::ranges::sort(comparators);
  Piece own{};
  for (const Wire wire : part.wires) own.is_read.push_back(is_read[wire]);
  for (const std::uint32_t index : comparators) {
    for (const Wire wire : piece.comparator(index)) own.pins.push_back(renamed[wire]);
    own.end_comparator();
  }
  return own;
}

// Whether each wire that is read has its own number as its rank.
bool has_ranks(const Piece& piece, const Relation& end) {
  const std::vector<std::uint32_t> below = end.count_below();
  const std::vector<std::uint32_t> above = end.count_above();
  for (Wire wire = 0; wire < piece.wires(); ++wire) {
    if (piece.is_read[wire] && (below[wire] != wire || above[wire] != piece.wires() - 1 - wire))
      return false;
  }
  return true;
}

}  // namespace

void Prover::run(Piece piece, Relation& relation, Steps steps, const Watcher& watcher) {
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

    Layer layer;
    for (Part& part : parts) {
      layer.push_back(part.wires);
      for (std::uint32_t& index : part.comparators)
        index = std::exchange(numbers[index], 0xFFFFFFFF);
    }
    relation.apply(layer, poll_);
    if (watcher) watcher(parts);
    std::erase(numbers, 0xFFFFFFFF);
    piece = std::move(rest);
  }
}

bool Prover::are_sorters(const Piece& piece, const Piece& rest, const Relation& start,
                         const std::vector<Part>& parts, std::set<PartName>& refused) {
  Layer doubtful;
  for (const Part& part : parts) {
    if (part.comparators.size() > 1) doubtful.push_back(part.wires);
  }
  const std::vector<Relation> starts = start.restricted(doubtful);
  const std::size_t before = refused.size();
  std::vector<bool> is_read = piece.is_read;
  for (const Wire wire : rest.pins) is_read[wire] = true;
  std::vector<Wire> renamed(piece.wires());
  auto own_start = starts.begin();
  for (const Part& part : parts) {
    if (part.comparators.size() > 1 &&
        !is_sorter(cut_out(piece, part, is_read, renamed), *own_start++))
      refused.insert(name_of(part));
  }
  return refused.size() == before;
}

bool Prover::is_sorter(const Piece& piece, const Relation& start) {
  constexpr std::size_t deepest = 200;  // for the sake of the stack
  // The first levels are in the least memory with which `order` starts.
  const std::uint64_t bytes = depth_ < 3 ? 0 : 40 * piece.pins.size() + piece.wires() * piece.wires();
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
  const bool by_rules =
      std::ranges::any_of(std::array{Steps::sub_networks, Steps::layers}, [&](Steps steps) {
        Relation end = start;
        run(piece, end, steps);
        return has_ranks(piece, end);
      });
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
