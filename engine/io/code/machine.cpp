#include "engine/io/code/machine.hpp"

#include <algorithm>
#include <charconv>

namespace weft::code {
namespace {

// Each level takes about a kilobyte of stack.
constexpr std::size_t max_run_depth = 400;

Value literal(const Syntax& node, const Algebra& algebra, bool has_octals) {
  std::string_view text = node.text;
  while (!has_octals && text.size() > 1 && text[0] == '0' && is_digit(text[1]))
    text.remove_prefix(1);
  if (const auto integer = parse_integer(text)) {
    Value number = Value::of_number(*integer, node.at);
    const bool is_unsigned =
        (node.text.back() | ' ') == 'u' && node.text.find_first_of("lL") == npos;
    number.wraps_at = (is_unsigned || node.text.ends_with("u32")) && *integer >> 32 == 0 ? 32 : 0;
    return number;
  }
  double real = 0;
  std::from_chars(node.text.data(), node.text.data() + node.text.size(), real);
  if (real == 2) return {.kind = Value::number, .is_real = true, .integer = 2, .at = node.at};
  if (real == 0.5) return {.kind = Value::one_half, .at = node.at};
  const Value constant = Value::of_number(0, node.at);
  return algebra.unknown("a constant is not one of the inputs", node.at, {&constant, 1});
}

// As in "if (n < 9) abort();". Code that stops there gives no wrong result.
bool only_aborts(const Syntax& node) {
  if (node.kind == Syntax::block) return node.parts.size() == 1 && only_aborts(node.parts[0]);
  return node.kind == Syntax::call &&
         is_among(node.parts[0].text, "abort panic unreachable terminate throw raise error");
}

}  // namespace

void Machine::refuse(const char* at, std::string_view why) const {
  outline.source.fail_at(at, "cannot follow {}: {}", excerpt(at), why);
}

Scope* Machine::new_scope(Scope* parent, bool is_function, const char* at) {
  outline.budget.spend(2, at);
  return &scopes_.emplace_back(Scope{parent, is_function});
}

void Machine::run(const Function& function) {
  outline.parse(function);
  unit_ = current_ = &function;
  memory.result_type = &function.result;
  if (&function != &outline.loose) scope_ = new_scope(scope_, true, function.name.at);
  std::size_t position = 0;
  for (const Parameter& parameter : function.parameters) {
    const Place place =
        bind_outside(parameter.name.text, parameter.type, Object::parameter, parameter.name.at);
    place.object->position = ++position;
    for (const auto& [index, value] : place.object->cells) {
      if (value.kind == Value::pointer) value.place.object->position = position;
    }
  }
  if (&function != &outline.loose) hoist(function.code.value());
  const Value last = block(function.code.value(), one);
  result = memory.convert(returned_.value_or(last), outline.scalar_of(function.result), terms.at);
  if (outline.defines_comparisons && !terms.sorters().empty() &&
      terms[terms.sorters()[0].first].type.kind == Scalar::unknown)
    memory.assumptions.insert(
        "the comparison operators that the file defines agree on one total order");
  if (algebra.used_integers && outline.may_be_javascript && !algebra.used_bits)
    memory.assumptions.insert("the keys are integers, and in JavaScript of 32 bits");
  if (bare_swap_ != nullptr && (algebra.used_order || swaps_under_if_))
    refuse(bare_swap_, "this may swap, or compare and swap; paste its definition too");
}

Value Machine::evaluate(const Syntax& node, Use use) {
  outline.budget.spend(1, node.at);
  if (++depth_ > max_run_depth)
    refuse(node.at, fmt::format("calls are nested past the limit of {} levels", max_run_depth));
  Value value = compute(node, use);
  --depth_;
  return value;
}

Value Machine::compute(const Syntax& node, Use use) {
  switch (node.kind) {
    case Syntax::nothing:
      return {};
    case Syntax::number:
      return literal(node, algebra,
                     outline.dialect != Dialect::rust && outline.dialect != Dialect::julia &&
                         !outline.source.name.ends_with(".cs"));
    case Syntax::string:
      return {.kind = Value::string, .at = node.at};
    case Syntax::name:
      if (is_among(node.text, "true false True False"))
        return Value::of_number(node.text.ends_with("rue") ? 1 : 0, node.at);
      if (is_among(node.text, "nothing None nil null nullptr NULL")) return {};
      if (use == effect && !find(node.text))
        refuse(node.at, "it is not defined here, and may be a macro");
      [[fallthrough]];
    case Syntax::index:
    case Syntax::member:
      return operand(node).value;
    case Syntax::unary:
    case Syntax::postfix:
      return unary(node);
    case Syntax::binary:
      if (node.text == "&&" || node.text == "||") {
        const Value left = truth(evaluate(node.parts[0]));
        return branch(left, node.at, [&](bool holds) {
          return holds == (node.text == "&&") ? truth(evaluate(node.parts[1], use))
                                              : Value::of_number(holds ? 1 : 0, node.at);
        });
      } else {
        Value left = evaluate(node.parts[0]);
        return combine(node.text, std::move(left), evaluate(node.parts[1]), node.at);
      }
    case Syntax::assign:
      return assignment(node);
    case Syntax::choice:
      return choice(node, use);
    case Syntax::call:
      return call(node, use);
    case Syntax::list: {
      if (node.text == "{" && outline.dialect == Dialect::python)
        return algebra.unknown("a set has no order, and holds equal keys once", node.at);
      std::vector<Value> values;
      for (const Syntax& part : node.parts) values.push_back(evaluate(part));
      return Value::of_list(std::move(values), node.at);
    }
    case Syntax::cast: {
      const Value value = evaluate(node.parts[0], node.type->words == "void" ? effect : one);
      if (node.type->is_pointer && value.kind == Value::pointer &&
          node.type->words != (value.place.object->type ? value.place.object->type->words : ""))
        return algebra.unknown("it reads an array as another type", node.at);
      return node.type->is_pointer ? value
                                   : memory.convert(value, outline.scalar_of(*node.type), node.at);
    }
    case Syntax::lambda:
      return closure(node);
    case Syntax::block: {
      Scope* const outer = scope_;
      if (!declares_by_assigning(outline.dialect)) scope_ = new_scope(outer, false, node.at);
      Value value = block(node, use);
      scope_ = outer;
      return value;
    }
    case Syntax::declare:
      declare(node);
      return {};
    default:
      Value value = node.parts.empty() ? Value() : evaluate(node.parts[0], return_use_);
      if (!returned_) returned_ = std::move(value);
      return {};
  }
}

Value Machine::block(const Syntax& node, Use use) {
  for (const Syntax& part : node.parts) {
    if (calls_open_ == 0 && branches_open_ == 0)
      std::tie(terms.at, terms.line) = std::pair(part.at, part.line);
    const bool gives = &part == &node.parts.back() && !node.text.empty();
    Value value = evaluate(part, gives ? use : effect);
    if (returned_) break;
    // Julia's last statement gives a value even where it only assigns.
    if (gives && (part.kind != Syntax::assign || use != one || calls_open_ > 0 || depth_ > 0))
      return value;
  }
  return {};
}

Value Machine::truth(const Value& value) {
  if (value.kind == Value::cases)
    return algebra.in_each_case(value, [&](const Value& part) { return truth(part); });
  if (value.kind != Value::opinion) return value;
  const bool greater = value.integer > 0;
  memory.assumptions.insert(fmt::format("{}(a, b) is not defined here, and is taken for a {} b",
                                        value.why, greater ? '>' : '<'));
  return algebra.apply(greater ? ">" : "<", Value::of_key(value.a, value.at),
                       Value::of_key(value.b, value.at), value.at);
}

Value Machine::choice(const Syntax& node, Use use) {
  const Value condition = truth(evaluate(node.parts[0]));
  const bool is_known = condition.kind == Value::number || condition.kind == Value::cases;
  if (!is_known && node.text == "if") {
    if (only_aborts(node.parts[1]) && !algebra.is_tainted(condition)) {
      memory.assumptions.insert(fmt::format("the check on line {} passes", node.line));
      return evaluate(node.parts[2], use);
    }
    if (condition.kind == Value::unknown && condition.at != nullptr &&
        (condition.at < node.at || std::find(node.at, condition.at, '\n') != condition.at))
      refuse(condition.at, condition.why);
    refuse(node.at, "the condition is not a comparison of two keys");
  }
  return branch(condition, node.at,
                [&](bool holds) { return evaluate(node.parts[holds ? 1 : 2], use); });
}

// Runs both arms, and gives each cell that either wrote its value in each case of the condition.
Value Machine::branch(const Value& condition, const char* at,
                      const std::function<Value(bool)>& arm) {
  if (condition.kind == Value::number) return arm(condition.integer != 0);
  const bool is_known = condition.kind == Value::cases &&
                        std::ranges::all_of(condition.items(), [](const Value& part) {
                          return part.kind == Value::number;
                        });
  std::array<Value, 2> values;
  std::array<std::optional<Value>, 2> returned;
  std::array<std::map<Place, Value>, 2> written;
  ++branches_open_;
  for (const std::size_t side : {1, 0}) {
    written[side] = memory.attempt([&] { values[side] = arm(side == 1); });
    returned[side] = std::exchange(returned_, std::nullopt);
  }
  --branches_open_;
  const auto merged = [&](const std::array<Value, 2>& sides) {
    if (!is_known) {
      return algebra.unknown("the condition is not a comparison of two keys", at,
                             std::array{condition, sides[0], sides[1]});
    }
    std::vector<Value> parts;
    for (const Value& part : condition.items()) parts.push_back(sides[part.integer != 0 ? 1 : 0]);
    return algebra.choose(condition, std::move(parts), at);
  };
  if (returned[0].has_value() != returned[1].has_value())
    refuse(at, "it returns in some cases only");
  for (const std::size_t side : {0, 1}) {
    for (const auto& [place, value] : written[side]) {
      if (!written[1 - side].contains(place)) written[1 - side][place] = memory.read(place, at);
    }
  }
  outline.budget.spend(4 * written[0].size(), at);
  for (const auto& [place, value] : written[0]) {
    const Value other = written[1][place];
    // A variable that one arm declares goes out of scope with it.
    if (place.object->role == Object::local && value.kind == Value::pointer && value.is_whole)
      continue;
    memory.write(place, merged({value, other}), at);
  }
  if (returned[0] && returned[1]) returned_ = merged({*returned[0], *returned[1]});
  return merged(values);
}

Value Machine::offset(const Value& pointer, std::int64_t by, const char* at) {
  const std::optional<Place> place = memory.target(pointer, at);
  const auto index = place ? code::compute("+", place->index, by) : std::nullopt;
  if (place && index) return Value::of_pointer({place->object, *index}, at);
  return algebra.unknown("Weft does not follow this arithmetic", at, {&pointer, 1});
}

Value Machine::combine(std::string_view op, Value left, Value right, const char* at) {
  const bool compares = is_among(op, "< > <= >= == !=");
  if (left.kind == Value::opinion && compares && right.kind == Value::number) {
    memory.assumptions.insert(fmt::format(
        "{}(a, b) is not defined here, and is taken to have the sign of a - b", left.why));
    left = algebra.apply("<=>", Value::of_key(left.a, at), Value::of_key(left.b, at), at);
  }
  if (compares) std::tie(left, right) = std::pair(key_of(left, at), key_of(right, at));
  const bool divides = op == "/" || (op == "//" && outline.dialect == Dialect::julia);
  if (divides && left.kind == Value::number && right.kind == Value::number && right.integer > 0 &&
      left.integer % right.integer != 0) {
    if (left.is_real || right.is_real || outline.dialect >= Dialect::python ||
        kin_of(outline.source.name) == Kin::javascript)
      return algebra.unknown("this quotient is no whole number", at);
    if (outline.may_be_javascript)
      memory.assumptions.insert("/ rounds down, as in C and unlike in JavaScript");
  }
  if (op == "+" && left.kind == Value::number) std::swap(left, right);
  if ((op == "+" || op == "-") && right.kind == Value::number && right.integer > -(1 << 30) &&
      (left.kind == Value::pointer || (left.kind == Value::key && terms.is_input(left.a) &&
                                       !terms[left.a].origin.object->is_array))) {
    left.is_whole = false;
    return offset(left, op == "+" ? right.integer : -right.integer, at);
  }
  return algebra.apply(op, left, right, at);
}

Value Machine::unary(const Syntax& node) {
  const Syntax& inner = node.parts[0];
  if (node.text == "*") return operand(node).value;
  if (node.text == "!") return algebra.apply("!", truth(evaluate(inner)), node.at);
  if (!is_among(node.text, "& ++ --")) return algebra.apply(node.text, evaluate(inner), node.at);
  // In Rust, &*x also looks through a wrapper around a key.
  if (node.text == "&" && inner.kind == Syntax::unary && inner.text == "*" &&
      inner.parts[0].kind == Syntax::name) {
    const Operand held = operand(inner.parts[0]);
    if (held.place && held.place->object->role == Object::local && held.value.kind == Value::key &&
        (!terms.is_input(held.value.a) || terms[held.value.a].origin.object->is_array))
      return Value::of_pointer(*held.place, node.at);
  }
  Operand given = operand(inner);
  if (node.text == "&" && given.value.kind == Value::pointer && given.value.is_whole)
    return Value::of_pointer(given.value.place, node.at);
  if (node.text == "&" && !given.place) {
    given.place = Place{&memory.make("", Object::local, nullptr, node.at), 0};
    memory.fill(*given.place, given.value, node.at);
  }
  if (!given.place) refuse(node.at, "it changes something that is not a variable");
  if (node.text == "&") return Value::of_pointer(*given.place, node.at);
  const Value next = memory.write(
      *given.place,
      combine(node.text.substr(1), given.value, Value::of_number(1, node.at), node.at), node.at);
  return node.kind == Syntax::postfix ? given.value : next;
}

}  // namespace weft::code
