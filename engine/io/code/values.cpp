#include "engine/io/code/values.hpp"

#include <algorithm>
#include <array>

#include "engine/io/export/coding.hpp"
#include "engine/support/text.hpp"

namespace weft::code {
namespace {

Value wrapped(std::int64_t result, std::uint8_t bits, const char* at) {
  Value made = Value::of_number(bits == 0 ? result : result & ((std::int64_t{1} << bits) - 1), at);
  made.wraps_at = bits;
  return made;
}

Value pair_of(Value::Kind kind, Term a, Term b, const char* at) {
  return {.kind = kind, .a = std::min(a, b), .b = std::max(a, b), .at = at};
}

}  // namespace

bool is_same(const Value& x, const Value& y) {
  if (x.kind != y.kind || x.kind == Value::unknown || x.kind == Value::string) return false;
  return x.a == y.a && x.b == y.b && x.coding == y.coding && x.wraps_at == y.wraps_at &&
         x.integer == y.integer && x.place == y.place && x.code == y.code && x.scope == y.scope &&
         x.why == y.why && (x.kind == Value::key || x.is_whole == y.is_whole) &&
         std::ranges::equal(x.items(), y.items(), is_same);
}

Term Terms::add_input(const Info& info) {
  infos_.push_back(info);
  return static_cast<Term>(infos_.size() - 1);
}

Term Terms::sort(std::vector<Term> operands) {
  std::ranges::sort(operands);
  const auto [entry, is_new] = known_.emplace(operands, static_cast<Term>(infos_.size()));
  if (!is_new) return entry->second;
  Scalar type = infos_[operands[0]].type;
  for (const Term operand : operands) type = type.joined(infos_[operand].type).value_or(type);
  infos_.resize(infos_.size() + operands.size(),
                {static_cast<std::uint32_t>(sorters_.size()), type});
  sorters_.push_back({std::move(operands), entry->second, at, line});
  return entry->second;
}

Value Value::of_number(std::int64_t value, const char* at) {
  return {.kind = number, .integer = value, .at = at};
}

Value Value::of_key(Term term, const char* at) { return {.kind = key, .a = term, .at = at}; }

Value Value::of_pointer(Place place, const char* at) {
  return {.kind = pointer, .place = place, .at = at};
}

Value Value::of_list(std::vector<Value> values, const char* at) {
  return {.kind = list, .parts = std::make_shared<std::vector<Value>>(std::move(values)), .at = at};
}

bool Algebra::is_tainted(const Value& value) const {
  if (value.kind == Value::key) return !terms_.is_input(value.a);
  if (value.kind == Value::sum || value.kind == Value::mean) return !terms_.is_input(value.b);
  return value.is_tainted ||
         std::ranges::any_of(value.items(), [&](const Value& part) { return is_tainted(part); });
}

bool Algebra::is_loadable(const Value& value) const {
  if (value.kind == Value::unknown) return value.is_loadable;
  if (value.kind == Value::key) return terms_[value.a].is_incidental;
  if (value.kind == Value::sum)
    return terms_[value.a].is_incidental && terms_[value.b].is_incidental;
  return value.kind <= Value::string || value.kind == Value::pointer;
}

Value Algebra::unknown(std::string_view why, const char* at,
                       std::span<const Value> operands) const {
  Value made{.kind = Value::unknown, .is_loadable = !operands.empty(), .at = at, .why = why};
  for (std::size_t i = operands.size(); i-- > 0;) {
    made.is_tainted = made.is_tainted || is_tainted(operands[i]);
    made.is_loadable = made.is_loadable && is_loadable(operands[i]);
    if (operands[i].kind == Value::unknown)
      std::tie(made.at, made.why) = std::pair(operands[i].at, operands[i].why);
  }
  return made;
}

// What `value` is where the keys of `condition` are in the order `which`.
Value Algebra::in_case(const Value& value, const Value& condition, std::size_t which) const {
  if (value.kind == Value::cases && value.a == condition.a && value.b == condition.b)
    return value.items()[which];
  if (value.kind != Value::key || terms_.is_input(value.a)) return value;
  const Terms::Sorter& sorter = terms_.sorters()[terms_[value.a].sorter];
  if (!std::ranges::equal(sorter.operands, std::array{condition.a, condition.b})) return value;
  Value resolved = value;
  resolved.a = (value.a == sorter.first) == (which < 2) ? condition.a : condition.b;
  return resolved;
}

Value Algebra::choose(const Value& condition, std::vector<Value> parts, const char* at) {
  if (is_same(parts[0], parts[1]) && is_same(parts[1], parts[2])) return parts[0];
  for (std::size_t which = 0; which < 3; ++which)
    parts[which] = in_case(parts[which], condition, which);
  if (std::ranges::all_of(parts, [&](const Value& part) {
        return part.kind == Value::list && part.items().size() == parts[0].items().size();
      })) {
    std::vector<Value> items;
    for (std::size_t i = 0; i < parts[0].items().size(); ++i)
      items.push_back(
          choose(condition, {parts[0].items()[i], parts[1].items()[i], parts[2].items()[i]}, at));
    return Value::of_list(std::move(items), at);
  }
  if (std::ranges::all_of(parts, [&](const Value& part) {
        return part.kind == Value::key && (part.a == condition.a || part.a == condition.b) &&
               part.coding == parts[0].coding;
      })) {
    if (parts[0].a != parts[2].a)
      parts[0].a = terms_.pick(condition.a, condition.b, parts[0].a == condition.b);
    return parts[0];
  }
  if (std::ranges::any_of(parts, [](const Value& part) {
        return part.kind == Value::cases || part.kind == Value::list || part.kind == Value::unknown;
      })) {
    Value made = unknown("the result is not the smaller or the larger of two keys", at, parts);
    made.is_loadable = false;
    return made;
  }
  Value made = pair_of(Value::cases, condition.a, condition.b, at);
  made.parts = std::make_shared<std::vector<Value>>(std::move(parts));
  return made;
}

std::optional<Value> Algebra::mismatch(const Value& left, const Value& right,
                                       const char* at) const {
  if (terms_[left.a].type.joined(terms_[right.a].type)) return std::nullopt;
  return unknown("it compares keys of two types, and neither holds the other", at,
                 std::array{left, right});
}

Value Algebra::compare(std::string_view op, const Value& left, const Value& right, const char* at) {
  const auto result = [&](std::int64_t order) {
    return Value::of_number(compute(op, order, 0).value_or(order), at);  // <=> gives the order
  };
  if (left.a == right.a) return result(0);
  if (std::optional<Value> lost = mismatch(left, right, at)) return *lost;
  used_order = true;
  const std::int64_t first = (left.a < right.a) != reverses_order(left.coding) ? -1 : 1;
  return choose(pair_of(Value::cases, left.a, right.a, at),
                {result(first), result(0), result(-first)}, at);
}

Value Algebra::extreme(const Value& left, const Value& right, bool larger, const char* at) {
  if (left.kind == Value::number && right.kind == Value::number)
    return (left.integer < right.integer) == larger ? right : left;
  if (left.kind != Value::key || right.kind != Value::key || left.coding != right.coding) {
    const bool first_is_odd = left.kind != Value::key;
    const Value& odd = first_is_odd ? left : right;
    return unknown("what is compared here is not one of the inputs",
                   odd.at != nullptr && odd.kind != Value::key ? odd.at : at,
                   std::array{left, right});
  }
  if (std::optional<Value> lost = mismatch(left, right, at)) return *lost;
  used_order = true;
  Value made =
      Value::of_key(terms_.pick(left.a, right.a, larger != reverses_order(left.coding)), at);
  made.coding = left.coding;
  return made;
}

// Equal keys cancel, and a ^ b ^ min(a, b) is max(a, b).
Value Algebra::parity(const Value& left, const Value& right, const char* at) {
  std::vector<Value> keys;
  const auto toggle = [&](const Value& key) {
    if (std::erase_if(keys, [&](const Value& held) { return is_same(held, key); }) == 0)
      keys.push_back(key);
  };
  for (const Value* side : {&left, &right}) {
    if (side->kind == Value::key) toggle(*side);
    std::ranges::for_each(side->items(), toggle);
  }
  if (keys.empty()) return Value::of_number(0, at);
  std::ranges::sort(keys, {}, &Value::a);
  if (keys.size() == 3 && !terms_.is_input(keys[2].a) && keys[0].coding == keys[2].coding &&
      keys[1].coding == keys[2].coding) {
    const Terms::Sorter& sorter = terms_.sorters()[terms_[keys[2].a].sorter];
    if (std::ranges::equal(sorter.operands, std::array{keys[0].a, keys[1].a})) {
      keys[0].a = 2 * sorter.first + 1 - keys[2].a;
      keys.resize(1);
    }
  }
  if (keys.size() == 1) return keys[0];
  if (keys.size() > 3) return unknown("Weft does not follow this XOR", at, keys);
  Value made = Value::of_list(std::move(keys), at);
  made.kind = Value::parity;
  return made;
}

// `right` is a constant.
std::optional<Value> Algebra::with_number(std::string_view op, const Value& left,
                                          const Value& right, const char* at) const {
  if (left.kind == Value::sum &&
      (right.kind == Value::one_half
           ? op == "*"
           : (op == "/" && right.integer == 2) || (op == "//" && right.integer == 2) ||
                 (op == ">>" && right.integer == 1)))
    return pair_of(Value::mean, left.a, left.b, at);
  if (right.kind != Value::number || (left.kind != Value::key && left.kind != Value::parity))
    return std::nullopt;
  if (right.integer == 0 && is_among(op, "^ | + -")) return left;
  if (op != "&") return std::nullopt;
  if (right.integer == 0) return right;
  // A mask of a narrow unsigned type keeps all of a key that is no wider.
  const Value& key = left.kind == Value::key ? left : left.items()[0];
  const Scalar type = terms_[key.a].type;
  const bool covers = (type.kind == Scalar::unsigned_integer ||
                       (type.kind == Scalar::signed_integer && type.bits <= right.wraps_at)) &&
                      type.bits < 63 &&
                      (~right.integer & ((std::int64_t{1} << type.bits) - 1)) == 0;
  return right.integer == -1 || covers ? std::optional(left) : std::nullopt;
}

Value Algebra::apply(std::string_view op, const Value& operand, const char* at) {
  if (operand.kind == Value::cases)
    return in_each_case(operand, [&](const Value& part) { return apply(op, part, at); });
  const auto result = operand.kind == Value::number ? compute(op, operand.integer) : std::nullopt;
  return result ? wrapped(*result, op == "!" ? 0 : operand.wraps_at, at)
                : unknown("Weft does not follow this arithmetic", at, {&operand, 1});
}

Value Algebra::apply(std::string_view op, const Value& left, const Value& right, const char* at) {
  if (left.kind == Value::cases || right.kind == Value::cases) {
    const Value& condition = left.kind == Value::cases ? left : right;
    std::vector<Value> parts;
    for (std::size_t which = 0; which < 3; ++which) {
      const std::array sides{in_case(left, condition, which), in_case(right, condition, which)};
      // Each of these would be a second comparison, or a comparator made in one case only.
      const bool two_keys = sides[0].kind == Value::key && sides[1].kind == Value::key;
      if (sides[1].kind == Value::cases || (two_keys && op != "^")) {
        return unknown("the result is not the smaller or the larger of two keys", condition.at,
                       std::array{left, right});
      }
      parts.push_back(apply(op, sides[0], sides[1], at));
    }
    return choose(condition, std::move(parts), at);
  }
  const auto is_bits = [](const Value& side) {
    return side.kind == Value::key || side.kind == Value::parity;
  };
  for (const Value* side : {&left, &right}) {
    if (is_among(op, "^ | & >>") && (side->kind == Value::key || side->kind == Value::sum))
      used_integers = used_integers || (terms_[side->a].type.kind == Scalar::unknown &&
                                        !terms_[side->a].is_incidental);
  }
  if (op == "^" && is_bits(left) && is_bits(right)) return parity(left, right, at);
  if (left.kind == Value::key && right.kind == Value::key && left.coding == right.coding) {
    if (is_among(op, "< > <= >= == != <=>")) return compare(op, left, right, at);
    if (op == "+" && left.coding == 0) return pair_of(Value::sum, left.a, right.a, at);
    if ((op == "&" || op == "|") && left.coding == 0) {
      used_bits = true;
      return Value::of_key(terms_.pick(left.a, right.a, op == "|"), at);
    }
  }
  if (left.kind == Value::number && right.kind == Value::number) {
    if (const auto result = compute(op, left.integer, right.integer)) {
      const bool computes = is_among(op, "+ - * & | ^ << >> / %");
      Value made = wrapped(*result, computes ? std::max(left.wraps_at, right.wraps_at) : 0, at);
      made.is_real = computes && (left.is_real || right.is_real);
      return made;
    }
  }
  std::optional<Value> result = with_number(op, left, right, at);
  if (!result && is_among(op, "^ | & + *")) result = with_number(op, right, left, at);
  if (result) return *result;
  const Value& odd = left.kind == Value::key ? right : left;
  const bool compares = is_among(op, "< > <= >= == !=") && odd.at != nullptr;
  return unknown(compares ? "what is compared here is not one of the inputs"
                          : "Weft does not follow this arithmetic",
                 compares ? odd.at : at, std::array{left, right});
}

}  // namespace weft::code
