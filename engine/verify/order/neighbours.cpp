#include "engine/verify/order/neighbours.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/support/integers.hpp"

namespace weft::order {

void NeighbourBound::Side::load(const BitMatrix& matrix, Range rows, Range columns) {
  words = ceil_div(columns.size, 64);
  bits.resize(rows.size * words);
  degrees.assign(rows.size, 0);
  for (std::size_t vertex = 0; vertex < rows.size; ++vertex) {
    matrix.copy_range(rows.first + vertex, columns.first, columns.size,
                      {&bits[vertex * words], words});
    for (const std::uint64_t word : edges(vertex)) degrees[vertex] += ones_in(word);
  }
}

void NeighbourBound::find_part(std::uint32_t start) {
  own_.part.assign(1, start);
  other_.part.clear();
  own_seen_[start / 64] |= std::uint64_t{1} << (start % 64);
  const auto spread = [](std::span<const std::uint64_t> edges, std::vector<std::uint64_t>& seen,
                         std::vector<std::uint32_t>& part) {
    for (std::size_t w = 0; w < edges.size(); ++w) {
      for_each_bit(edges[w] & ~seen[w], w, [&](std::uint32_t vertex) { part.push_back(vertex); });
      seen[w] |= edges[w];
    }
  };
  for (std::size_t own = 0, other = 0; own < own_.part.size();) {
    for (; own < own_.part.size(); ++own)
      spread(own_.edges(own_.part[own]), other_seen_, other_.part);
    for (; other < other_.part.size(); ++other)
      spread(other_.edges(other_.part[other]), own_seen_, own_.part);
  }
}

// Among s vertices, one has at least the s-th smallest degree. And a neighbour that misses fewer
// than s vertices cannot miss all of them.
void NeighbourBound::bound_by_degrees() {
  const std::size_t size = own_.part.size();
  std::ranges::sort(own_.part, {}, [&](std::uint32_t vertex) { return own_.degrees[vertex]; });
  in_part_.assign(size + 1, 0);
  for (const std::uint32_t neighbour : other_.part)
    ++in_part_[size - other_.degrees[neighbour] + 1];
  std::partial_sum(in_part_.begin(), in_part_.end(), in_part_.begin());
  for (std::size_t s = 1; s <= size; ++s)
    in_part_[s] = std::max(in_part_[s], own_.degrees[own_.part[s - 1]]);
}

// Finds `vertex` one more neighbour of its own, passing others on along an alternating path.
bool NeighbourBound::augment(std::uint32_t vertex) {
  auto& path = path_;
  path.assign(1, {vertex, 0});
  const auto take = [&](std::vector<std::uint64_t>& among) {
    const auto edges = own_.edges(path.back().first);
    for (std::size_t w = 0; w < edges.size(); ++w) {
      if (const std::uint64_t found = edges[w] & among[w]) {
        among[w] ^= found & -found;
        path.back().second = static_cast<std::uint32_t>(64 * w) +
                             static_cast<std::uint32_t>(std::countr_zero(found));
        return true;
      }
    }
    return false;
  };
  while (!path.empty() && !take(unmatched_)) {
    if (take(untried_)) {
      path.emplace_back(owner_[path.back().second], 0);
    } else {
      path.pop_back();
    }
  }
  for (const auto& [taker, neighbour] : path) owner_[neighbour] = taker;
  return !path.empty();
}

// Each vertex has been given one neighbour. If s vertices have no others, no alternating path leads
// from them to a neighbour that is left over.
void NeighbourBound::bound_by_surplus() {
  mate_.assign(own_.degrees.size(), no_index);
  spare_.clear();
  for (const std::uint32_t neighbour : other_.part) {
    if ((unmatched_[neighbour / 64] >> (neighbour % 64) & 1) != 0) {
      spare_.push_back(neighbour);
    } else {
      mate_[owner_[neighbour]] = neighbour;
    }
  }
  std::size_t without_path = own_.part.size();
  for (std::size_t i = 0; i < spare_.size() && without_path > 0; ++i) {
    const std::span<const std::uint64_t> edges = other_.edges(spare_[i]);
    for (std::size_t w = 0; w < edges.size(); ++w) {
      for_each_bit(edges[w], w, [&](std::uint32_t vertex) {
        if (mate_[vertex] == no_index) return;
        spare_.push_back(std::exchange(mate_[vertex], no_index));
        --without_path;
      });
    }
  }
  for (std::size_t s = without_path + 1; s <= own_.part.size(); ++s)
    in_part_[s] = std::max(in_part_[s], static_cast<std::uint32_t>(s + 1));
}

// If each vertex has neighbours that no other has been given, those of s vertices add up.
void NeighbourBound::bound_by_matching() {
  const std::size_t size = own_.part.size();
  unmatched_.assign(own_.words, 0);
  for (const std::uint32_t neighbour : other_.part)
    unmatched_[neighbour / 64] |= std::uint64_t{1} << (neighbour % 64);
  untried_.assign(own_.words, ~std::uint64_t{0});
  numbers_.assign(size, 0);
  std::size_t given = 0;
  for (std::uint32_t round = 0; given < other_.part.size() && given >= round; ++round) {
    for (std::size_t i = 0; i < size && given < other_.part.size(); ++i) {
      if (numbers_[i] < round || !augment(own_.part[i])) continue;
      ++numbers_[i];
      ++given;
      std::ranges::fill(untried_, ~std::uint64_t{0});
    }
    if (round == 0 && given == size && size < other_.part.size()) bound_by_surplus();
  }
  std::ranges::sort(numbers_);
  std::partial_sum(numbers_.begin(), numbers_.end(), numbers_.begin());
  for (std::size_t s = 1; s <= size; ++s) in_part_[s] = std::max(in_part_[s], numbers_[s - 1]);
}

// The s vertices may be shared out among the connected parts in any way.
void NeighbourBound::add_part() {
  next_total_.assign(total_.size() + in_part_.size() - 1, 0xFFFFFFFF);
  for (std::size_t here = 0; here < in_part_.size(); ++here) {
    std::uint32_t* const to = &next_total_[here];
    const std::uint32_t added = in_part_[here];
    for (std::size_t s = 0; s < total_.size(); ++s) to[s] = std::min(to[s], total_[s] + added);
  }
  total_.swap(next_total_);
}

std::span<const std::uint32_t> NeighbourBound::of(const BitMatrix& edges, const BitMatrix& mirror,
                                                  Range rows, Range columns) {
  own_.load(edges, rows, columns);
  other_.load(mirror, columns, rows);
  own_seen_.assign(other_.words, 0);
  other_seen_.assign(own_.words, 0);
  owner_.resize(columns.size);
  total_.assign(1, 0);
  for (std::uint32_t vertex = 0; vertex < rows.size; ++vertex) {
    if ((own_seen_[vertex / 64] >> (vertex % 64) & 1) != 0) continue;
    find_part(vertex);
    bound_by_degrees();
    if (own_.part.size() > 2 && other_.part.size() > 2) bound_by_matching();
    add_part();
  }
  return total_;
}

}  // namespace weft::order
