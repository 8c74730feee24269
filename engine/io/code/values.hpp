// Symbolic values, and what the operators make of them. A key is an input, or the smaller or the
// larger of two keys. A comparison of keys a and b has three cases: a < b, a == b and a > b. Any
// operation works on each case, and a value that is a in the first and b in the last is their
// minimum. So `?:`, a swap under `if`, and tricks with masks all come to the same thing.
//
// What cannot be followed is `unknown`. That is an error only if it reaches a result.
#pragma once

#include <map>
#include <memory>
#include <span>
#include <vector>

#include "engine/io/code/numbers.hpp"

namespace weft::code {

struct Function;
struct Object;
struct Scope;

struct Place {
  Object* object = nullptr;
  std::int64_t index = 0;
  auto operator<=>(const Place&) const = default;  // NOLINT(modernize-use-nullptr)
};

using Term = std::uint32_t;

/// The keys that the code has made. Equal expressions are one term.
class Terms {
 public:
  static constexpr std::uint32_t none = 0xFFFFFFFF;

  struct Info {
    std::uint32_t sorter = none;  // `none` for an input
    Scalar type{};
    Place origin{};              // of an input
    bool is_loaded = false;      // the input is the value of an expression that was not followed
    bool is_incidental = false;  // it may be a coordinate or the like, from which keys are loaded
  };
  struct Sorter {
    std::vector<Term> operands;
    Term first;  // its outputs are this term and the next ones, smallest first
    const char* at;
    std::uint32_t line;
  };

  Term add_input(const Info& info);
  /// The least output of the sorter of these different terms.
  Term sort(std::vector<Term> operands);
  Term pick(Term a, Term b, bool larger) { return a == b ? a : sort({a, b}) + (larger ? 1 : 0); }

  const Info& operator[](Term term) const { return infos_[term]; }
  bool is_input(Term term) const { return infos_[term].sorter == none; }
  std::size_t size() const { return infos_.size(); }
  const std::vector<Sorter>& sorters() const { return sorters_; }

  /// The outermost statement that is being run.
  const char* at = nullptr;
  std::uint32_t line = 0;

 private:
  std::vector<Info> infos_;
  std::vector<Sorter> sorters_;
  std::map<std::vector<Term>, Term> known_;
};

struct Value {
  enum Kind : std::uint8_t {
    nothing,
    unknown,
    number,
    one_half,
    string,
    key,      // the term a
    cases,    // `parts`, where a is below, equal to and above b
    parity,   // the XOR of the keys in `parts`
    sum,      // a + b
    mean,     // (a + b) / 2
    opinion,  // what the undefined function `why` says of a and b
    pointer,  // to `place`
    list,     // of `parts`
    function,
  };

  static Value of_number(std::int64_t value, const char* at);
  static Value of_key(Term term, const char* at);
  static Value of_pointer(Place place, const char* at);
  static Value of_list(std::vector<Value> values, const char* at);
  std::span<const Value> items() const {
    return parts ? std::span(*parts) : std::span<const Value>();
  }

  Kind kind = nothing;
  /// An unknown value was computed from the result of a comparator.
  bool is_tainted = false;
  /// An unknown value has nothing to do with the keys so far, so it may be a new input.
  bool is_loadable = false;
  /// A pointer stands for its whole array, which an assignment copies. A key is a copy of a
  /// parameter that may be such an array.
  bool is_whole = false;
  /// For a key that went through a function of Weft's own typed code: see export/coding.hpp.
  std::uint8_t coding = 0;
  /// For a number of an unsigned type under 64 bits, at whose width its arithmetic wraps.
  std::uint8_t wraps_at = 0;
  /// A whole number of a type whose division does not round.
  bool is_real = false;
  Term a = 0, b = 0;
  std::int64_t integer = 0;
  Place place{};
  std::shared_ptr<const std::vector<Value>> parts{};
  const Function* code = nullptr;
  Scope* scope = nullptr;
  /// Where it was made; and for an unknown value, why it is that.
  const char* at = nullptr;
  std::string_view why{};
};

/// Whether both are known, and equal.
bool is_same(const Value& x, const Value& y);

class Algebra {
 public:
  explicit Algebra(Terms& terms) : terms_(terms) {}

  Value apply(std::string_view op, const Value& operand, const char* at);
  Value apply(std::string_view op, const Value& left, const Value& right, const char* at);
  Value extreme(const Value& left, const Value& right, bool larger, const char* at);
  /// The value that is `parts` in the three cases of `condition`.
  Value choose(const Value& condition, std::vector<Value> parts, const char* at);
  /// Calls map(part) on each case.
  template <class Map>
  Value in_each_case(const Value& value, Map map) {
    std::vector<Value> parts;
    for (const Value& part : value.items()) parts.push_back(map(part));
    return choose(value, std::move(parts), value.at);
  }

  /// It keeps the place and the reason of the first operand that is unknown itself.
  Value unknown(std::string_view why, const char* at, std::span<const Value> operands = {}) const;
  bool is_tainted(const Value& value) const;

  /// Whether AND or OR of keys was taken for a minimum or maximum, and whether keys were compared.
  bool used_bits = false;
  bool used_order = false;
  /// Whether a key of an unknown type went through a XOR or a mask.
  bool used_integers = false;

 private:
  bool is_loadable(const Value& value) const;
  std::optional<Value> mismatch(const Value& left, const Value& right, const char* at) const;
  Value compare(std::string_view op, const Value& left, const Value& right, const char* at);
  Value parity(const Value& left, const Value& right, const char* at);
  std::optional<Value> with_number(std::string_view op, const Value& left, const Value& right,
                                   const char* at) const;
  Value in_case(const Value& value, const Value& condition, std::size_t which) const;

  Terms& terms_;
};

}  // namespace weft::code
