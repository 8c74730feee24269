#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

namespace weft {

/// What a network or circuit is meant to do. docs/verifying.md defines each property.
class Property {
 public:
  enum class Kind {
    sorts,
    median,
    majority,
    select,
    top,
    merges,
    s_sorted,
    threshold,
    approx_majority,
    sorts_descending
  };

  static Property sorts() { return Property(Kind::sorts); }
  static Property sorts_descending() { return Property(Kind::sorts_descending); }
  static Property median() { return Property(Kind::median); }
  static Property majority() { return Property(Kind::majority); }
  static Property select(std::size_t rank) { return Property(Kind::select, rank); }
  static Property top(std::size_t count) { return Property(Kind::top, count); }
  static Property merges(std::size_t a, std::size_t b) { return Property(Kind::merges, a, b); }
  static Property s_sorted(std::size_t s) { return Property(Kind::s_sorted, s); }
  static Property threshold(std::size_t ones) { return Property(Kind::threshold, ones); }
  /// The margin is the exact fraction numerator / denominator, in (0, 1/2].
  static Property approx_majority(std::size_t numerator, std::size_t denominator);

  /// Reads the command line's spelling, such as "select:3". Throws Error.
  static Property parse(std::string_view text);
  /// The spelling that `parse` reads.
  std::string name() const;

  Kind kind() const { return kind_; }
  /// The parameters, in the order of the functions above; 0 where there is none.
  std::size_t first() const { return first_; }
  std::size_t second() const { return second_; }

  bool operator==(const Property&) const = default;

 private:
  explicit Property(Kind kind, std::size_t first = 0, std::size_t second = 0)
      : kind_(kind), first_(first), second_(second) {}

  Kind kind_;
  std::size_t first_;
  std::size_t second_;
};

}  // namespace weft
