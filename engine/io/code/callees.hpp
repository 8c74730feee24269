// A callee that the file does not define is taken for a sorter. But which of its arguments are
// wires? A first run of the code only notes the calls. Arguments that differ from call to call are
// wires; those that never do are arrays, comparison functions and tags, unless they are plainly of
// a kind with the wires.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/io/code/values.hpp"
#include "engine/io/source.hpp"
#include "weft/property.hpp"

namespace weft::code {

class Callees {
 public:
  struct Argument {
    enum Kind { other, number, element, pointer, name };
    Kind kind = other;
    /// The array of an element or pointer; the "r" of the name r3; empty for the rest.
    std::string family{};
    /// The name of a variable that might point to such an array.
    std::string variable{};
    /// Equal for arguments that are the same.
    std::pair<Place, std::int64_t> identity{};
  };

  struct Roles {
    std::vector<bool> is_wire;
    bool are_numbers = false;
    bool are_pointers = false;
    /// Not empty where 1, p[1] and &p[1] are mixed, and all mean an element of this array.
    std::string array{};
  };

  explicit Callees(const Source& source) : source_(source) {}

  bool is_surveying() const { return surveying_; }
  bool empty() const { return calls_.empty(); }
  bool has(std::string_view name, std::size_t count) const {
    return calls_.contains({std::string(name), count});
  }
  void note(std::string_view name, const std::vector<Argument>& arguments, const char* at);
  /// Ends the survey. Throws Error where the calls cannot be those of one kind of sorter.
  void decide();
  const Roles& roles(std::string_view name, std::size_t count, const char* at) const;

 private:
  struct Position {
    Argument first;
    const char* varies_at = nullptr;
    const char* odd_at = nullptr;  // where it is no wire, or not the same kind of wire
    std::set<std::string> families;
    std::set<std::pair<Place, std::int64_t>> identities;
    std::set<Argument::Kind> kinds;
    bool has_pointers = false;
  };
  struct Calls {
    const char* at;
    std::vector<Position> positions;
    Roles roles{};
  };

  static std::string array_of_mixed(const std::vector<Position>& positions);
  void decide(std::string_view name, Calls& calls) const;

  const Source& source_;
  bool surveying_ = true;
  // A name may be that of a variable, which lives only as long as one run.
  std::map<std::pair<std::string, std::size_t>, Calls> calls_;
};

/// Whether a word of a name such as "cmp_swap" or "CmpSwap2" is one of `choices`, in any case.
bool says(std::string_view name, std::string_view choices);

/// Such as `print_row` or `test_sort`.
bool sounds_like_tooling(std::string_view name);
bool sounds_like_a_median(std::string_view name);
/// Or like a median, but not like tooling.
bool sounds_like_a_sorter(std::string_view name);

/// What a name such as `max3` or `second_least` promises of so many keys, if anything.
std::optional<Property> rank_promised(std::string_view name, std::size_t keys);
/// Such as `maximum` or `find_min3`, but not `max_depth`.
bool names_only_a_rank(std::string_view name);
/// Such as `sort_descending`.
bool sounds_descending(std::string_view name);

/// "r12" as "r" and 12. Nothing unless the name ends in digits.
std::optional<std::pair<std::string_view, std::int64_t>> numbered(std::string_view name);

}  // namespace weft::code
