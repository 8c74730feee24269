// The paper's pieces. A 0/1 array is s-sorted when it is zeros, at most s unknown wires, then ones.
// No comparator of a standard network widens that interval.
#pragma once

#include <optional>

#include "engine/construct/design.hpp"

namespace weft {

/// "5-sorted", or "5-sorted blocks" where that is not said of the `whole` array.
std::string bound_text(std::uint64_t s, bool whole);

/// The merge lemma: stack `arrays` s-sorted arrays as tables of `columns` columns, and sort each
/// column. Returns the s of the result.
std::uint64_t merged_unsorted(std::uint64_t arrays, std::uint64_t s, std::uint64_t columns);

/// The s-sorting lemma: sort blocks, then apply the merge lemma level by level.
struct SSorter {
  struct Level {
    std::uint64_t block, columns, unsorted;
  };
  std::vector<Level> levels;  // the first has one column

  std::uint64_t unsorted() const { return levels.back().unsorted; }
  std::uint64_t arity() const;
  /// On each block of `levels.back().block` among `wires` wires.
  std::vector<Step> steps(std::uint64_t wires) const;
  void draw(Draft& draft, std::span<Wire> wires) const;

  /// Adds a level that merges blocks of the last one.
  void merge(std::uint64_t block, std::uint64_t columns);
};

/// The paper's parameters, or evenly spread ones if they give a smaller s in as many layers.
/// Needs k >= 4 or n <= k.
SSorter make_s_sorter(std::uint64_t n, std::uint64_t k);
/// The evenly spread ones for at most `depth` layers, if there are any.
std::optional<SSorter> make_s_sorter(std::uint64_t n, std::uint64_t k, std::uint64_t depth);

/// The step of Theorem 2. The unsorted interval meets at most two neighbouring blocks of `half`
/// wires. Stage one s-sorts pairs of blocks; stage two merges the other pairs in one layer.
struct TwoStageStep {
  /// For an s-sorted array.
  TwoStageStep(std::uint64_t s, std::uint64_t k);

  std::uint64_t unsorted() const;
  std::vector<Step> steps(std::uint64_t wires) const;
  void draw(Draft& draft, std::span<Wire> wires) const;

  std::uint64_t columns;
  std::uint64_t half;
  SSorter first_stage;
};

/// Appends the steps and the drawing of a piece that works on all the wires.
template <class Piece>
void append(Design& design, const Piece& piece, std::uint64_t wires) {
  append(design, {.steps = piece.steps(wires),
                  .draw = [piece](Draft& draft, Wires& all) { piece.draw(draft, all); }});
}

}  // namespace weft
