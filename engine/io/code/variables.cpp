// The machine's names and places: declaring, finding and assigning.
#include <algorithm>

#include "engine/io/code/machine.hpp"

namespace weft::code {
namespace {

constexpr std::string_view only_written = "an out parameter does not get its caller's value";

// The names that Python or Julia assigns to at once, or the arguments of C++'s std::tie.
std::span<const Syntax> targets_in(const Syntax& node) {
  if (node.kind == Syntax::call && node.parts[0].text == "tie")
    return std::span(node.parts).subspan(1);
  return node.kind == Syntax::list ? std::span(node.parts) : std::span<const Syntax>();
}

}  // namespace

std::optional<Place> Machine::find(std::string_view name) const {
  for (const Scope* scope = scope_; scope != nullptr; scope = scope->parent) {
    if (const auto found = scope->names.find(name); found != scope->names.end())
      return found->second;
  }
  return std::nullopt;
}

// A parameter, or a variable that no function declares. Its values are inputs.
Place Machine::bind_outside(std::string_view name, const Type& declared, Object::Role role,
                            const char* at) {
  const Type& type = outline.names.resolved(declared);
  if (type.is_reference) scope_->references.insert(name);
  Object& variable = memory.make(std::string(name), role, &type, at);
  variable.is_copy = role == Object::parameter && !type.is_reference;
  if (type.is_pointer || type.is_array) {
    Object& array = memory.make(variable.name, role, &type, at);
    array.is_array = variable.is_spent = true;
    array.is_copy = variable.is_copy && type.owns && !type.is_pointer;
    if (const Value length = evaluate(type.length); length.kind == Value::number)
      array.length = length.integer;
    variable.cells[0] = Value::of_pointer({&array, 0}, at);
    variable.cells[0].is_whole = type.owns && !type.is_pointer;
  } else if (type.is_output && role == Object::parameter) {
    variable.cells[0] = algebra.unknown(only_written, at);
    variable.is_spent = true;
  }
  return scope_->names[name] = Place{&variable, 0};
}

Place Machine::bind(std::string_view name, const Type* type, const Operand& given, const char* at) {
  if (type != nullptr) type = &outline.names.resolved(*type);
  const bool refers = type != nullptr && type->is_reference;
  if (refers) scope_->references.insert(name);
  if (refers && given.place) {
    if (type->is_output && !type->is_array)
      memory.write(*given.place, algebra.unknown(only_written, at), at);
    return scope_->names[name] = *given.place;
  }
  Object& variable = memory.make(std::string(name), Object::local, type, at);
  if (refers && given.may_refer) memory.unsteady.push_back(&variable);
  Value value = given.value;
  const bool views = type != nullptr && !type->owns && (type->is_pointer || type->is_array);
  if (views && value.kind == Value::pointer) value.is_whole = false;
  if (type != nullptr && type->is_array && value.kind == Value::key) {
    value = offset(value, 0, at);
  }
  if (type != nullptr && type->owns && !type->is_pointer && value.kind == Value::pointer)
    value.is_whole = !type->is_reference;
  if (value.kind != Value::nothing) memory.fill({&variable, 0}, value, at);
  return scope_->names[name] = Place{&variable, 0};
}

// The file's constants and lambdas have their values. Its other variables may hold anything.
Place Machine::variable(const Syntax& name) {
  if (const auto place = find(name.text)) return *place;
  static const Type undeclared;
  Scope* const inner = std::exchange(scope_, &scopes_[0]);
  const auto global = outline.globals.find(name.text);
  const Syntax* declared =
      global != outline.globals.end() && unit_ != &outline.loose ? &global->second : nullptr;
  const Type& type = declared != nullptr && declared->type ? *declared->type : undeclared;
  Place place = bind_outside(name.text, type, Object::free, name.at);
  if (declared != nullptr && declared->parts.size() == 2 &&
      (type.is_constant || !declared->type || type.is_pointer || type.is_reference ||
       declared->parts[1].kind == Syntax::lambda))
    place = bind(name.text, declared->type.get(), operand(declared->parts[1]), name.at);
  scope_ = inner;
  return place;
}

std::optional<Place> Machine::element(const Value& array, const Value& subscript, const char* at) {
  Value pointer = array;
  // Rust and Go look through a pointer to a variable that holds an array.
  if (pointer.kind == Value::pointer && !pointer.place.object->is_array &&
      !has_preprocessor(outline.dialect))
    pointer = memory.read(pointer.place, at);
  const std::optional<Place> start = memory.target(pointer, at);
  if (!start) return std::nullopt;
  Object& object = *start->object;
  object.is_subscripted = true;
  if (subscript.kind == Value::number) {
    const auto index = code::compute("+", start->index - base_, subscript.integer);
    return index ? std::optional(Place{&object, *index}) : std::nullopt;
  }
  // In v[i + 1], where i is a parameter, the wires count from i.
  const std::optional<Place> from =
      object.origin == &object ? memory.target(subscript, at) : std::nullopt;
  if (!from || from->object->overlaps != nullptr) return std::nullopt;
  return Place{&memory.part(object, " + " + from->object->name, at), start->index + from->index};
}

// A structure that is passed or assigned by value is a copy, which Weft does not follow.
std::optional<Place> Machine::field(const Syntax& node, Value& otherwise) {
  const Operand holder = operand(node.parts[0]);
  otherwise = algebra.unknown("Weft does not follow this field", node.at, {&holder.value, 1});
  const std::string key = "." + std::string(node.text);
  const auto place = parse_integer(node.text);
  if (place && holder.value.kind == Value::list && *place < std::ssize(holder.value.items()))
    otherwise = holder.value.items()[static_cast<std::size_t>(*place)];
  if (holder.value.kind == Value::pointer && holder.value.place.object->role == Object::local) {
    const std::int64_t index = node.text == "first"    ? 0
                               : node.text == "second" ? 1
                                                       : place.value_or(-1);
    return index < 0 ? std::nullopt : std::optional(Place{holder.value.place.object, index});
  }
  if (is_among(node.text, "length Length size")) return std::nullopt;
  if (holder.value.kind == Value::pointer && holder.value.place.index == 0)
    return Place{&memory.part(*holder.value.place.object, key, node.at), 0};
  if (holder.value.kind != Value::key || !terms.is_input(holder.value.a)) return std::nullopt;
  const Place origin = terms[holder.value.a].origin;
  const bool is_shared = node.qualifier == "->" || declares_by_assigning(outline.dialect);
  if (origin.object->is_array || terms[holder.value.a].is_loaded ||
      (!is_shared && holder.place != origin))
    return std::nullopt;
  origin.object->is_spent = true;
  Object& made = memory.part(*origin.object, key, node.at);
  made.is_copy = made.is_copy && !is_shared;
  return Place{&made, 0};
}

Value Machine::dereference(const Value& pointer, const char* at) {
  if (pointer.kind == Value::cases)
    return algebra.in_each_case(pointer, [&](const Value& part) { return dereference(part, at); });
  const std::optional<Place> place = memory.target(pointer, at);
  return place ? memory.read(*place, at)
               : algebra.unknown("Weft cannot tell where this points", at, {&pointer, 1});
}

// Where `node` is no place, its value goes to `otherwise`.
std::optional<Place> Machine::locate(const Syntax& node, Value& otherwise) {
  if (node.kind == Syntax::name && !is_among(node.text, "true false True False"))
    return variable(node);
  if (node.kind == Syntax::member) return field(node, otherwise);
  const bool is_get = node.kind == Syntax::call && node.parts.size() == 2 &&
                      ((node.parts[0].text == "get" && node.parts[0].parts.size() == 1 &&
                        node.parts[0].kind == Syntax::name) ||
                       (node.parts[0].text == "at" && node.parts[0].kind == Syntax::member));
  if (node.kind == Syntax::index || is_get) {
    const bool is_tuple = is_get && node.parts[0].kind == Syntax::name;  // std::get<0>(t)
    const Syntax& left = is_get ? node.parts[0].parts[0] : node.parts[0];
    const Value array = evaluate(is_tuple ? node.parts[1] : left);
    const Value subscript = evaluate(is_tuple ? left : node.parts[1]);
    const auto read = [&](const Value& which) {
      const auto place = element(array, which, node.at);
      return place ? memory.read(*place, node.at)
                   : algebra.unknown("the subscript is not a constant", node.at,
                                     std::array{array, which});
    };
    if (const auto place = element(array, subscript, node.at)) return place;
    otherwise =
        subscript.kind == Value::cases ? algebra.in_each_case(subscript, read) : read(subscript);
    if (array.kind == Value::list && subscript.kind == Value::number &&
        subscript.integer >= base_ && subscript.integer - base_ < std::ssize(array.items()))
      otherwise = array.items()[static_cast<std::size_t>(subscript.integer - base_)];
    return std::nullopt;
  }
  if (node.kind != Syntax::unary || node.text != "*") {
    otherwise = evaluate(node);
    return std::nullopt;
  }
  const Value pointer = evaluate(node.parts[0]);
  const std::optional<Place> place = memory.target(pointer, node.at);
  if (!place) otherwise = dereference(pointer, node.at);
  // *v, where v points to a whole array, is that array.
  const Type* type = place && place->object->is_array ? place->object->type : nullptr;
  const auto named = node.parts[0].kind == Syntax::name ? find(node.parts[0].text) : std::nullopt;
  if (type == nullptr || !type->is_pointer || !type->is_array || !named ||
      named->object->type != type)
    return place;
  Object& whole = memory.make("", Object::local, nullptr, node.at);
  whole.cells[0] = pointer;
  whole.cells[0].is_whole = type->owns;
  return Place{&whole, 0};
}

Machine::Operand Machine::operand(const Syntax& node) {
  outline.budget.spend(1, node.at);
  Operand found;
  found.place = locate(node, found.value);
  if (found.place) found.value = memory.read(*found.place, node.at);
  return found;
}

std::vector<Value> Machine::unpack(const Value& value, std::size_t count, const char* at) {
  if (value.kind == Value::list && value.items().size() == count)
    return {value.items().begin(), value.items().end()};
  Value pointer = value;
  pointer.is_whole = false;
  const std::optional<Place> start = memory.target(pointer, at);
  const auto length = static_cast<std::int64_t>(count);
  if (!start || start->index != 0 || start->object->length.value_or(length) != length)
    refuse(value.kind == Value::unknown ? value.at : at,
           value.kind == Value::unknown ? value.why : "the values do not match the names");
  start->object->length = length;
  std::vector<Value> values;
  values.reserve(count);
  for (std::int64_t i = 0; i < length; ++i) values.push_back(memory.read({start->object, i}, at));
  return values;
}

Value Machine::assign(const Syntax& target, const Value& value, const char* at) {
  if (const std::span<const Syntax> targets = targets_in(target); !targets.empty()) {
    const std::vector<Value> values = unpack(value, targets.size(), at);
    for (std::size_t i = 0; i < values.size(); ++i) assign(targets[i], values[i], at);
    return value;
  }
  if (target.kind == Syntax::name && is_among(target.text, "_ ignore")) return value;
  if (target.kind == Syntax::name && declares_by_assigning(outline.dialect) &&
      scope_->is_function) {
    const auto found = find(target.text);
    const bool is_own = outline.dialect == Dialect::python
                            ? scope_->names.contains(target.text)
                            : found && found->object->role != Object::free;
    if (!is_own) bind(target.text, nullptr, {}, at);
  }
  Value otherwise;
  const std::optional<Place> place = locate(target, otherwise);
  if (!place) refuse(at, "Weft cannot tell what it changes");
  return memory.write(*place, value, at);
}

Value Machine::assignment(const Syntax& node) {
  const Syntax& target = node.parts[0];
  if (node.text == "=")
    return assign(target, evaluate(node.parts[1], std::max(one, targets_in(target).size())),
                  node.at);
  // In a ^= b ^= a ^= b, C++ reads the left side last, and Java reads it first.
  Operand left = operand(target);
  const Value right = evaluate(node.parts[1]);
  if (!left.place) refuse(node.at, "Weft cannot tell what it changes");
  const Value later = memory.read(*left.place, node.at);
  if (!is_same(later, left.value) && later.kind != Value::unknown &&
      kin_of(outline.source.name) != Kin::c)
    refuse(node.at, "its right side changes its left, which only C++ reads afterwards");
  left.value = later;
  const std::string_view op = node.text.substr(0, node.text.size() - 1);
  return memory.write(*left.place, combine(op, left.value, right, node.at), node.at);
}

// Through aliases, and through typeof and decltype.
const Type* Machine::declared_type(const Syntax& declaration) {
  if (declaration.type == nullptr) return nullptr;
  const Syntax& like = declaration.type->like;
  if (like.kind == Syntax::nothing) return &outline.names.resolved(*declaration.type);
  Type& type = deduced_types_.emplace_back(*declaration.type);
  const Syntax& inner = like.parts[0];
  if (inner.kind == Syntax::name || inner.kind == Syntax::index) {
    const std::optional<Place> place =
        find((inner.kind == Syntax::name ? inner : inner.parts[0]).text);
    if (place && place->object->type != nullptr) type.words = place->object->type->words;
  }
  const Scope* scope = scope_;
  while (scope != nullptr && !scope->names.contains(inner.text)) scope = scope->parent;
  type.is_reference = type.is_reference || like.text == "&" ||
                      (like.text == "decltype" && inner.kind == Syntax::name && scope != nullptr &&
                       scope->references.contains(inner.text));
  return &type;
}

bool Machine::is_hoisted(const Syntax& node) const {
  return node.kind == Syntax::declare && node.text == "var" && outline.may_be_javascript;
}

// JavaScript's `var` declares a name for the whole function, wherever it stands.
void Machine::hoist(const Syntax& node) {
  if (is_hoisted(node)) {
    const Syntax& names = node.parts[0];
    for (const Syntax& name : names.kind == Syntax::list ? names.parts : std::span(&names, 1)) {
      if (!scope_->names.contains(name.text)) bind(name.text, nullptr, {}, node.at);
    }
  }
  if (node.kind != Syntax::block && node.kind != Syntax::choice && node.kind != Syntax::give)
    return;
  outline.budget.spend(node.parts.size() / 8, node.at);
  for (const Syntax& part : node.parts) hoist(part);
}

void Machine::declare(const Syntax& node) {
  const Syntax& names = node.parts[0];
  const Type* type = declared_type(node);
  const bool has_value = node.parts.size() > 1;
  if (is_hoisted(node) && (scope_ != &scopes_[0] || find(names.text))) {
    if (has_value)
      assign(names, evaluate(node.parts[1], std::max(one, targets_in(names).size())), node.at);
    return;
  }
  if (type != nullptr && type->is_static && !type->is_constant && has_value &&
      scope_ != &scopes_[0])
    refuse(node.at, "a static variable keeps its value from call to call");
  // Go's := assigns to the names that its block has already.
  const auto introduce = [&](const Syntax& name, const Type* own, const Operand& given) {
    if (name.kind != Syntax::name) refuse(node.at, "Weft does not follow this pattern");
    const bool exists = scope_->names.contains(name.text);
    if (exists && type == nullptr && outline.dialect == Dialect::go)
      return void(assign(name, given.value, node.at));
    if (exists && has_preprocessor(outline.dialect) && scope_ != &scopes_[0] &&
        scope_->is_function && scope_->names.at(name.text).object->role == Object::parameter)
      refuse(node.at, "it declares a parameter again");
    bind(name.text, own, given, node.at);
  };
  if (names.kind == Syntax::list) {
    if (has_value && type != nullptr && type->is_reference)
      refuse(node.at, "Weft does not follow references to the parts of a value");
    const std::size_t count = names.parts.size();
    const std::vector<Value> values = has_value
                                          ? unpack(evaluate(node.parts[1], count), count, node.at)
                                          : std::vector<Value>(count);
    for (std::size_t i = 0; i < count; ++i) introduce(names.parts[i], nullptr, {values[i]});
    return;
  }
  const Operand given = has_value ? operand(node.parts[1]) : Operand();
  // Outside all functions, variables without a value are inputs, and all are results.
  if (scope_ == &scopes_[0] && type != nullptr && !type->is_constant && !type->is_reference &&
      !(has_value && (type->is_pointer || given.value.kind == Value::function))) {
    const Place place = bind_outside(names.text, *type, Object::free, node.at);
    if (has_value) memory.write(place, given.value, node.at);
    return;
  }
  if (type != nullptr && type->is_reference && !given.place && algebra.is_tainted(given.value))
    refuse(node.at, "the reference may be to either key, and change with it");
  const bool is_blank =
      !has_value || (given.value.kind == Value::list && given.value.items().size() < 2);
  if (type == nullptr || !type->is_array || type->is_pointer || !is_blank)
    return introduce(names, type, given);
  Object& array = memory.make(std::string(names.text), Object::local, type, node.at);
  array.is_array = array.is_copy = true;
  if (const Value length = evaluate(type->length); length.kind == Value::number)
    array.length = length.integer;
  if (!given.value.items().empty()) memory.fill({&array, 0}, given.value.items()[0], node.at);
  introduce(names, type, {});
  Value& pointer = scope_->names.at(names.text).object->cells[0];
  pointer = Value::of_pointer({&array, 0}, node.at);
  pointer.is_whole = type->owns;
}

}  // namespace weft::code
