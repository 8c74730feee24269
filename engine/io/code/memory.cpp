#include "engine/io/code/memory.hpp"

#include <algorithm>

#include "engine/io/export/coding.hpp"
#include "engine/model/limits.hpp"

namespace weft::code {

Object& Memory::make(std::string name, Object::Role role, const Type* type, const char* at) {
  outline_.budget.spend(8 + name.size() / 16, at);
  Object& object = objects_.emplace_back(Object{std::move(name), role, type});
  object.age = objects_.size() - 1;
  if (type != nullptr) object.scalar = outline_.scalar_of(*type);
  if (role != Object::local) object.origin = &object;
  return object;
}

void Memory::check_bounds(Place place, const char* at) const {
  const Object& object = *place.object;
  const std::int64_t most = max_inputs;
  const std::int64_t length = object.is_array ? object.length.value_or(most) : 1;
  if (place.index >= (object.overlaps != nullptr ? -most : 0) && place.index < length) return;
  outline_.source.fail_at(at, "{} reaches element {} of {}, {}", excerpt(at), place.index,
                          quote(object.name),
                          place.index < 0  ? "before its start"
                          : length == most ? fmt::format("past the limit of {} inputs", most)
                                           : fmt::format("which has {}", length));
}

Value Memory::read(Place place, const char* at) {
  check_bounds(place, at);
  Object& object = *place.object;
  if (const auto cell = object.cells.find(place.index); cell != object.cells.end())
    return cell->second;
  if (object.origin == nullptr)
    return algebra_.unknown("it reads a variable that has no value", at);
  Object& origin = *object.origin;
  const auto [input, is_new] = origin.inputs.emplace(place.index, 0);
  if (is_new) {
    const bool like_a_key =
        origin.role == Object::parameter &&
        (origin.type->words.empty() || origin.type->words == result_type->words);
    input->second = terms_.add_input({.type = origin.scalar,
                                      .origin = {&origin, place.index},
                                      .is_incidental = !origin.is_array && !like_a_key});
  }
  return Value::of_key(input->second, at);
}

Value Memory::convert(const Value& value, Scalar to, const char* at) {
  if (to.kind == Scalar::unknown) return value;
  if (value.kind == Value::cases)
    return algebra_.in_each_case(value, [&](const Value& part) { return convert(part, to, at); });
  if (value.kind == Value::number && to.kind != Scalar::floating && to.bits < 64) {
    const std::int64_t size = std::int64_t{1} << to.bits;
    const std::int64_t low = to.kind == Scalar::signed_integer ? -size / 2 : 0;
    const auto wrapped =
        low + static_cast<std::int64_t>((static_cast<std::uint64_t>(value.integer) - low) % size);
    Value number = Value::of_number(to.bits == 1 ? value.integer != 0 : wrapped, value.at);
    // C widens what is narrower than int before it computes.
    if (to.kind == Scalar::unsigned_integer &&
        to.bits >= (has_preprocessor(outline_.dialect) ? 32 : 8))
      number.wraps_at = to.bits;
    return number;
  }
  if (value.kind == Value::number)
    return {.kind = Value::number,
            .is_real = to.kind == Scalar::floating,
            .integer = value.integer,
            .at = value.at};
  if (value.kind != Value::key && value.kind != Value::parity) return value;
  const Value& key = value.kind == Value::key ? value : value.items()[0];
  const Scalar from =
      key.coding == 0 ? terms_[key.a].type : Scalar{Scalar::signed_integer, coded_bits(key.coding)};
  if (from.kind != Scalar::unknown ? to.holds(from) : to.bits > 1) {
    if (from.kind == Scalar::unknown && !terms_[key.a].is_incidental)
      assumptions.insert(fmt::format("the keys fit the {} that hold them on the way",
                                     to.kind == Scalar::floating ? "floats" : "integers"));
    return value;
  }
  Value lost = algebra_.unknown("it converts a key to a type that cannot hold it", at, {&value, 1});
  lost.is_loadable = false;
  return lost;
}

// A list becomes an array when it is stored, and an array that owns its values is copied.
Value Memory::new_array(const Object& variable, const Value& value, const char* at) {
  Object& array = make(variable.name, Object::local, variable.type, at);
  array.is_array = array.is_copy = true;
  if (value.kind == Value::list) {
    array.length = std::ssize(value.items());
    for (std::int64_t i = 0; i < array.length; ++i)
      fill({&array, i}, value.items()[static_cast<std::size_t>(i)], at);
  } else {
    const Object& original = *value.place.object;
    outline_.budget.spend(original.cells.size(), at);
    std::tie(array.cells, array.length, array.origin, array.scalar) =
        std::tie(original.cells, original.length, original.origin, original.scalar);
  }
  Value made = Value::of_pointer({&array, 0}, at);
  made.is_whole = value.is_whole || outline_.dialect == Dialect::rust ||
                  (variable.type != nullptr && variable.type->owns);
  return made;
}

Value Memory::stored_form(Place place, const Value& value, const char* at) {
  Object& object = *place.object;
  if (value.kind == Value::list || (value.kind == Value::pointer && value.is_whole))
    return new_array(object, value, at);
  const bool points = !object.is_array && object.type != nullptr && object.type->is_pointer;
  if (value.kind == Value::unknown && value.is_loadable && object.role != Object::parameter &&
      !object.inputs.contains(place.index)) {
    return Value::of_key(terms_.add_input({.type = points ? Scalar() : object.scalar,
                                           .origin = place,
                                           .is_loaded = true,
                                           .is_incidental = !object.is_array}),
                         at);
  }
  Value stored = points ? value : convert(value, object.scalar, at);
  if (stored.kind == Value::key && terms_.is_input(stored.a) && !points) {
    const Object& origin = *terms_[stored.a].origin.object;
    stored.is_whole = stored.is_whole || (!origin.is_array && origin.type != nullptr &&
                                          origin.type->is_reference && !origin.type->words.empty());
  }
  if (stored.kind == Value::key && !points && terms_[stored.a].type.kind != Scalar::unknown &&
      !terms_[stored.a].is_incidental && object.type != nullptr &&
      outline_.names.is_foreign(*object.type))
    assumptions.insert(fmt::format("the keys fit the type {}", object.type->words));
  if (stored.kind == Value::number || stored.kind == Value::pointer) stored.at = at;
  return stored;
}

void Memory::fill(Place place, const Value& value, const char* at) {
  check_bounds(place, at);
  place.object->cells[place.index] = stored_form(place, value, at);
}

Value Memory::write(Place place, const Value& value, const char* at) {
  check_bounds(place, at);
  Object& object = *place.object;
  oldest_written = std::min(oldest_written, object.age);
  for (; !unsteady.empty() && unsteady.back()->age > object.age; unsteady.pop_back()) {
    unsteady.back()->cells[0] =
        algebra_.unknown("this may change a key that a parameter refers to", at);
  }
  const auto old = object.cells.find(place.index);
  // Assigning to an array that owns its values changes those, not what the variable points to.
  if (old != object.cells.end() && old->second.kind == Value::pointer && old->second.is_whole) {
    const Place array = old->second.place;
    const Value copy = stored_form(place, value, at);
    if (copy.kind != Value::pointer || !copy.place.object->length)
      outline_.source.fail_at(at, "cannot follow {}: it replaces an array", excerpt(at));
    for (std::int64_t i = 0; i < copy.place.object->length; ++i)
      write({array.object, i}, read({copy.place.object, i}, at), at);
    return old->second;
  }
  if (attempts_ > 0)
    undo_.emplace_back(place,
                       old != object.cells.end() ? std::optional(old->second) : std::nullopt);
  const Value& stored = object.cells[place.index] = stored_form(place, value, at);
  if (attempts_ == 0 && (object.role != Object::local || object.is_array))
    stores.push_back({place, stored, at});
  return stored;
}

std::map<Place, Value> Memory::attempt(const std::function<void()>& arm) {
  const std::size_t before = undo_.size();
  ++attempts_;
  arm();
  --attempts_;
  std::map<Place, Value> left;
  for (; undo_.size() > before; undo_.pop_back()) {
    const auto& [place, old] = undo_.back();
    left.emplace(place, place.object->cells.at(place.index));
    if (old) place.object->cells[place.index] = *old;
    if (!old) place.object->cells.erase(place.index);
  }
  return left;
}

Value Memory::copy(const Value& value, const char* at) {
  if (value.kind == Value::list) return value;
  Value pointer = value;
  pointer.is_whole = false;
  const std::optional<Place> start = target(pointer, at);
  if (!start || start->index != 0 || !start->object->is_array)
    return algebra_.unknown("Weft cannot tell what it copies", at);
  Value made = new_array(*start->object, Value::of_pointer(*start, at), at);
  // A list in Python and an array in Java are shared again from here on.
  made.is_whole = outline_.dialect == Dialect::rust;
  return made;
}

// A parameter that was passed by value is used as an array, or its field is. The caller sees the
// changes only if that is a pointer, and not an array inside the copy.
void Memory::decide_sharing(const Object& holder, Object& array) {
  if (declares_by_assigning(outline_.dialect) || kin_of(outline_.source.name) > Kin::c) return;
  const std::size_t dot = holder.name.rfind('.');
  const auto field = dot == npos
                         ? outline_.globals.end()
                         : outline_.globals.find(std::string_view(holder.name).substr(dot + 1));
  if (field != outline_.globals.end() && field->second.type != nullptr) {
    const Type& type = outline_.names.resolved(*field->second.type);
    array.is_copy = !type.is_pointer && (type.owns || type.length.kind != Syntax::nothing);
  } else if (dot != npos || outline_.names.is_foreign(*holder.type)) {
    assumptions.insert(
        fmt::format("{} leads to the caller's array, and is no copy of it", holder.name));
  }
}

Object* Memory::pointee(Term input) const {
  const auto found = pointees_.find(input);
  return found == pointees_.end() ? nullptr : found->second;
}

std::optional<Place> Memory::target(const Value& value, const char* at) {
  if (value.kind == Value::pointer) return value.place;
  if (value.kind != Value::key || !terms_.is_input(value.a) || value.coding != 0)
    return std::nullopt;
  if (value.is_whole)
    outline_.source.fail_at(at, "cannot tell whether {} uses an array or a copy of it",
                            excerpt(at));
  Object*& array = pointees_[value.a];
  if (array == nullptr) {
    const Place origin = terms_[value.a].origin;
    Object& holder = *origin.object;
    holder.is_spent = true;
    array = &make(holder.is_array ? fmt::format("{}[{}]", holder.name, origin.index) : holder.name,
                  holder.role == Object::local ? Object::free : holder.role, holder.type, at);
    array->is_array = true;
    array->is_copy = holder.is_array && holder.is_copy;
    if (holder.is_copy && !holder.is_array) decide_sharing(holder, *array);
    array->position = holder.position;
    // Nothing is known of where a computed pointer leads.
    if (terms_[value.a].is_loaded) array->overlaps = array;
  }
  return Place{array, 0};
}

Object& Memory::part(Object& parent, const std::string& key, const char* at) {
  Object*& child = parts_[{&parent, key}];
  if (child == nullptr) {
    static const Type undeclared;
    const bool is_field = key.starts_with('.');
    child = &make(parent.name + key, parent.role, is_field ? &undeclared : parent.type, at);
    child->is_array = !is_field;
    child->is_copy = parent.is_copy;
    child->position = parent.position;
    if (!is_field) child->overlaps = parent.overlaps != nullptr ? parent.overlaps : &parent;
  }
  return *child;
}

}  // namespace weft::code
