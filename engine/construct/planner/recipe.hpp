// The steps of multiway merging, with exact bounds. An array has displacement d when every value
// is within d places of its sorted place. docs/constructions.md proves each bound.
#pragma once

#include "engine/construct/design.hpp"

namespace weft {

struct Entry;
struct Recipe;

/// Sorts an array of displacement `reach`: sort blocks of at least 2 * reach, then merge the
/// `reach` wires on either side of each seam. A null recipe stands for one sorter, here and below.
struct Finish {
  std::uint64_t reach = 0;
  std::uint64_t block = 0;
  const Recipe* blocks = nullptr;
  const Recipe* seams = nullptr;
  Cost cost{};
};

/// One level of a recursion. A sorter splits its wires and runs `parts` on each; a merger is given
/// the lists. They are merged, and then either `finish` or `window` deals with any displacement.
struct Recipe {
  enum class Merge { one_sorter, columns, odd_even, sloping, entry };

  Cost cost{};
  std::uint64_t ways = 1;
  std::uint64_t length = 0;  // of each list, at most
  const Recipe* parts = nullptr;

  Merge merge = Merge::one_sorter;
  std::uint64_t columns = 0;  // for odd_even, the arity; for sloping, the prime
  const Recipe* inner = nullptr;
  const Entry* entry = nullptr;  // a sorter of the catalogue, on all the lists
  Cost merge_cost{};
  std::uint64_t displacement = 0;  // after the merge

  Finish finish{};
  const Recipe* window = nullptr;

  /// After the whole recipe; for one with a window, outside of that.
  std::uint64_t final_displacement() const { return finish.reach != 0 ? 0 : displacement; }
};

/// One sorter on all of `ways` lists.
Recipe one_sorter(std::uint64_t ways, std::uint64_t length);

/// The displacement that merging sorted lists through columns leaves.
std::uint64_t column_slack(std::uint64_t ways, std::uint64_t columns);

/// Deals each list into `columns` columns, and merges each column by `inner`.
Recipe through_columns(std::uint64_t ways, std::uint64_t length, std::uint64_t columns,
                       const Recipe* inner);
/// Two lists: merges the even and the odd wires by `inner`, then sorts neighbours.
Recipe odd_even(std::uint64_t length, std::uint64_t arity, const Recipe* inner);
/// The sloping merge of Shi, Yan and Wagh, with sorters of `least_prime(max(ways, length))` wires.
Recipe by_slopes(std::uint64_t ways, std::uint64_t length);

/// `merger` after `parts` has made each of its lists. Parts with a displacement need a merger that
/// is one layer of columns, with no finish yet.
Recipe after(const Recipe* parts, Recipe merger);

/// A finish of two layers, for 2 * reach <= arity.
Finish two_layer_finish(std::uint64_t wires, std::uint64_t reach, std::uint64_t arity);
Recipe finished(Recipe recipe, const Finish& finish);

/// The ranks that a selecting recipe must get right, as a set.
struct Ranks {
  std::uint64_t first = 0, count = 1;
};

/// These return the wires in the order of their values.
Wires draw_sorter(Draft& draft, const Recipe* recipe, Wires wires, Ranks ranks = {});
Wires draw_merger(Draft& draft, const Recipe* recipe, const Lists& lists);
void draw_finish(Draft& draft, const Finish& finish, Wires& wires);

/// The recipe as a user reads it, from the first layer on.
std::vector<Step> steps_of(const Recipe& recipe);
Step step_of(const Finish& finish);

/// The recipe must outlive its design.
Design design_of(const Recipe* recipe, std::uint64_t arity, Ranks ranks = {});

}  // namespace weft
