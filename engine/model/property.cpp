#include "weft/property.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

struct Spelling {
  std::string_view name;
  Property::Kind kind;
  std::string_view example;  // of the parameters; empty where there are none
};

constexpr std::array<Spelling, 10> spellings{{
    {"sorts", Property::Kind::sorts, ""},
    {"sorts-descending", Property::Kind::sorts_descending, ""},
    {"median", Property::Kind::median, ""},
    {"majority", Property::Kind::majority, ""},
    {"select", Property::Kind::select, "3"},
    {"top", Property::Kind::top, "4"},
    {"merges", Property::Kind::merges, "4,4"},
    {"s-sorted", Property::Kind::s_sorted, "8"},
    {"threshold", Property::Kind::threshold, "3"},
    {"approx-majority", Property::Kind::approx_majority, "0.25"},
}};

// Keeps inputs * denominator within 64 bits.
constexpr std::size_t most_decimals = 9;
constexpr std::size_t largest_denominator = 1'000'000'000;

using Pair = std::pair<std::uint64_t, std::uint64_t>;

std::optional<Pair> parse_pair(std::string_view text, char separator) {
  const std::size_t at = text.find(separator);
  if (at == std::string_view::npos) return std::nullopt;
  const auto first = parse_unsigned(text.substr(0, at));
  const auto second = parse_unsigned(text.substr(at + 1));
  if (!first || !second) return std::nullopt;
  return Pair{*first, *second};
}

// "1/6" or "0.25", exactly: a rounded margin would move the weights that a proof covers.
std::optional<Pair> parse_fraction(std::string_view text) {
  if (const auto fraction = parse_pair(text, '/')) return fraction;
  if (text.starts_with('0')) text.remove_prefix(1);
  if (!text.starts_with('.') || text.size() > most_decimals + 1) return std::nullopt;
  const auto digits = parse_unsigned(fmt::format("{:0<{}}", text.substr(1), most_decimals));
  if (!digits) return std::nullopt;
  return Pair{*digits, largest_denominator};
}

}  // namespace

Property Property::approx_majority(std::size_t numerator, std::size_t denominator) {
  if (numerator == 0 || numerator > denominator / 2 || denominator > largest_denominator) {
    fail("the margin of approx-majority must be above 0 and at most 1/2, with at most {} decimals",
         most_decimals);
  }
  const std::size_t common = std::gcd(numerator, denominator);
  return Property(Kind::approx_majority, numerator / common, denominator / common);
}

Property Property::parse(std::string_view text) {
  const std::size_t colon = text.find(':');
  const Spelling& spelling = find_named(spellings, "property", text.substr(0, colon));
  const std::string_view rest = colon == std::string_view::npos ? "" : text.substr(colon + 1);
  if (spelling.example.empty()) {
    if (colon != std::string_view::npos) fail("property '{}' takes no parameter", spelling.name);
    return Property(spelling.kind);
  }
  if (spelling.kind == Kind::approx_majority) {
    if (const auto margin = parse_fraction(rest)) {
      return approx_majority(margin->first, margin->second);
    }
  } else if (spelling.kind == Kind::merges) {
    if (const auto lists = parse_pair(rest, ',')) return merges(lists->first, lists->second);
  } else if (const auto number = parse_unsigned(rest)) {
    return Property(spelling.kind, *number);
  }
  fail("cannot read the property {}: write it like {}:{}", quote(text), spelling.name,
       spelling.example);
}

std::string Property::name() const {
  const Spelling& spelling = *std::ranges::find(spellings, kind_, &Spelling::kind);
  if (spelling.example.empty()) return std::string(spelling.name);
  if (kind_ == Kind::merges) return fmt::format("merges:{},{}", first_, second_);
  if (kind_ != Kind::approx_majority) return fmt::format("{}:{}", spelling.name, first_);
  if (largest_denominator % second_ != 0) {
    return fmt::format("{}:{}/{}", spelling.name, first_, second_);
  }
  std::string text = fmt::format("{}:0.{:0{}}", spelling.name,
                                 largest_denominator / second_ * first_, most_decimals);
  text.erase(text.find_last_not_of('0') + 1);
  return text;
}

}  // namespace weft
