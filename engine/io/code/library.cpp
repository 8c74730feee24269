// The functions that Weft knows without a definition: minima and maxima, swaps, the ways to reach
// an element, and those that only look, such as printf.
#include <algorithm>

#include "engine/io/code/machine.hpp"
#include "engine/io/export/coding.hpp"

namespace weft::code {
namespace {

constexpr std::string_view lookers =
    "printf fprintf puts putchar print println Println Printf Print eprintln WriteLine log assert "
    "assert_eq debug_assert debug_assert_eq assume __builtin_assume __builtin_prefetch len length "
    "size";
// These move values, and are no sorters.
constexpr std::string_view movers =
    "memcpy memmove memset bzero reverse reverse! rotate rotate_left rotate_right fill fill! "
    "fill_n "
    "copy copy! copy_n arraycopy shuffle shuffle! random_shuffle iota qsort nth_element "
    "partial_sort scanf exit abort longjmp insert append push push_back pop remove set";

// "min" or "max" in the name of a function of the standard libraries or of an instruction set.
std::size_t extreme_in(std::string_view name) {
  if (is_among(name, "min max Min Max MIN MAX minimum maximum")) return 0;
  if (is_among(name, "fmin fmax fminf fmaxf fminl fmaxl")) return 1;
  const std::size_t at = std::min(name.find("min"), name.find("max"));
  if (at == name.npos) return at;
  const std::string_view before = name.substr(0, at);
  const std::string_view after = name.substr(at + 3);
  const bool is_x86 = is_among(before, "_mm_ _mm256_ _mm512_");
  const bool is_neon = before == "v" && (after.starts_with("q_") || after.starts_with('_'));
  return is_x86 || is_neon ? at : name.npos;
}

// Math.min of a list is NaN. NumPy's min takes an axis after a list, and its minimum takes two keys
// and then a place for the result. Julia's names are the other way round.
bool takes_keys(std::string_view name, std::string_view library, Dialect dialect, bool is_list,
                std::size_t count) {
  if (is_among(library, "Math math Integer Long Float Double")) return !is_list;
  const bool is_short = is_among(name, "min max");
  if (is_among(library, "np numpy jnp")) return is_short ? is_list : !is_list && count == 2;
  if (library == "torch") return !is_list && count == 2;
  return dialect != Dialect::julia || is_among(name, "minimum maximum") == is_list;
}

}  // namespace

// Rust compares what references refer to, and its comparison functions take references.
Value Machine::key_of(const Value& value, const char* at) {
  const bool refers = value.kind == Value::pointer && outline.dialect == Dialect::rust;
  return refers ? memory.read(value.place, at) : value;
}

Value Machine::sorted(std::span<const Value> values, const char* at) {
  std::vector<Term> operands;
  for (const Value& value : values) {
    if (value.kind == Value::unknown) refuse(value.at, value.why);
    if (value.kind != Value::key || value.coding != 0)
      refuse(value.at != nullptr ? value.at : at,
             "it puts something on a wire that is not one of the inputs");
    operands.push_back(value.a);
  }
  std::ranges::sort(operands);
  if (operands.size() < 2 || std::ranges::adjacent_find(operands) != operands.end()) {
    const auto twice = std::ranges::find_if(memory.stores, [&](const Memory::Store& store) {
      return store.value.kind == Value::key && std::ranges::count(operands, store.value.a) > 1 &&
             terms.is_input(store.value.a) && terms[store.value.a].origin != store.place;
    });
    if (twice != memory.stores.end()) refuse(twice->at, "it puts one value on two wires");
    refuse(at, "a wire is repeated in one comparator, or two wires hold the same value");
  }
  const Term first = terms.sort(operands);
  std::vector<Value> outputs;
  for (Term rank = 0; rank < operands.size(); ++rank)
    outputs.push_back(Value::of_key(first + rank, at));
  return Value::of_list(std::move(outputs), at);
}

std::optional<Value> Machine::extreme(const Call& call) {
  const char* at = call.syntax.at;
  std::vector<Value> values;
  for (const Operand& argument : call.arguments) values.push_back(key_of(argument.value, at));
  const bool is_list = values.size() == 1 && values[0].kind == Value::list;
  if (is_list) {
    const Value list = values[0];
    values.assign(list.items().begin(), list.items().end());
  }
  if (values.size() < 2 || call.use == effect) return std::nullopt;
  if (call.name == "sorted" && is_list) return sorted(values, at);
  if (call.name == "minmax" && values.size() == 2) {
    if (outline.dialect == Dialect::c && !is_list)
      refuse(at, "std::minmax gives references, which change as they are assigned: pass {a, b}");
    return Value::of_list({algebra.extreme(values[0], values[1], false, at),
                           algebra.extreme(values[0], values[1], true, at)},
                          at);
  }
  const std::size_t place = extreme_in(call.name);
  bool larger = place != std::string_view::npos && (call.name[place + 1] | ' ') == 'a';
  if (place == std::string_view::npos) {
    larger = says(call.name, "max vmax vmaxf maxf imax umax");
    if (values.size() != 2 || call.use != one ||
        larger == says(call.name, "min vmin vminf minf imin umin") ||
        says(call.name, "abs mag index arg mask pos"))
      return std::nullopt;
    memory.assumptions.insert(fmt::format("{} is not defined here, and is taken for the {}",
                                          call.name, larger ? "maximum" : "minimum"));
  } else if (place > 0) {
    const std::string flavour = std::string(call.name).replace(place, 3, "min");
    if (intrinsic_.empty()) intrinsic_ = flavour;
    if (flavour != intrinsic_) refuse(at, "it compares another type than " + intrinsic_ + " does");
    for (Value& value : values) {
      if (place == 1 && call.name[0] == 'f' && has_preprocessor(outline.dialect))
        value = memory.convert(value,
                               Scalar::named(flavour == "fminf"  ? "float"
                                             : flavour == "fmin" ? "double"
                                                                 : "long double"),
                               at);
    }
  }
  if (values.size() > 2 && !is_list && !is_line_based(outline.dialect))
    refuse(at, "its third argument may be a key or a comparison");
  if (!takes_keys(call.name, call.qualifier, outline.dialect, is_list, values.size()))
    refuse(at, "this function does not take its keys in this way");
  if (outline.dialect == Dialect::python && call.is_method)
    memory.assumptions.insert(fmt::format("a.{}(b) compares a and b, as in PyTorch", call.name));
  if (outline.dialect == Dialect::python && (call.is_method || !call.qualifier.empty()) &&
      std::ranges::any_of(values, [&](const Value& value) {
        return value.kind == Value::key && terms.is_input(value.a) &&
               terms[value.a].origin.object->is_array;
      }))
    memory.assumptions.insert("an element of the array is a value, and no view of a row");
  Value best = values[0];
  for (const Value& value : std::span(values).subspan(1))
    best = algebra.extreme(best, value, larger, at);
  return best;
}

// An undefined `swap` only swaps where a comparison guards it. Alone, it is the usual name of a
// comparator.
std::optional<Value> Machine::swap_places(const Call& call) {
  const char* at = call.syntax.at;
  const bool is_standard =
      is_among(call.name, "swap iter_swap") &&
      (!call.qualifier.empty() || outline.uses_standard_swap || call.name == "iter_swap" ||
       (call.is_method && outline.dialect == Dialect::rust));
  if (!is_standard && (!says(call.name, "swap exchange exch xchg") || branches_open_ == 0))
    return std::nullopt;
  const std::vector<Operand>& given = call.arguments;
  std::array<std::optional<Place>, 2> places;
  for (std::size_t i = 0; i < 2 && (given.size() == 2 || given.size() == 3); ++i) {
    const Value& value = given[i].value;
    places[i] = given.size() == 3 ? element(given[0].value, given[i + 1].value, at)
                : value.kind == Value::pointer || call.name == "iter_swap"
                    ? memory.target(value, at)
                : value.kind == Value::number ? std::nullopt
                                              : given[i].place;
  }
  // std::swap of two pointers exchanges those, and not what they point to.
  if (is_standard && given.size() == 2 && call.name == "swap" && outline.dialect == Dialect::c)
    places = {given[0].place, given[1].place};
  if (!places[0] || !places[1]) {
    if (call.qualifier.empty() && branches_open_ == 0) return std::nullopt;
    refuse(at, "Weft cannot tell what it swaps");
  }
  if (!is_standard) {
    swaps_under_if_ = true;
    memory.assumptions.insert(
        fmt::format("{} is not defined here, and is taken to swap", call.name));
  }
  const Value first = memory.read(*places[0], at);
  const Value second = memory.read(*places[1], at);
  if (first.kind == Value::pointer && first.is_whole) refuse(at, "it swaps whole arrays");
  memory.write(*places[0], second, at);
  memory.write(*places[1], first, at);
  return Value();
}

std::optional<Value> Machine::access(const Call& call) {
  const char* at = call.syntax.at;
  const std::string_view name = call.name;
  const std::size_t count = call.arguments.size();
  if (count == 0) return std::nullopt;
  Value first = call.arguments[0].value;
  const Value& last = call.arguments.back().value;
  if (count == 1 && !call.is_method && is_among(name, "move forward")) return first;
  if (count == 2 && name == "exchange" && (call.qualifier == "std" || call.use != effect)) {
    if (!call.arguments[0].place) refuse(at, "Weft cannot tell what it changes");
    memory.write(*call.arguments[0].place, last, at);
    return first;
  }
  if (count == 1 && name == "new" && call.qualifier == "ManuallyDrop") return first;
  if (count == 1 && is_among(name, "data begin as_ptr as_mut_ptr as_mut_slice")) {
    first.is_whole = first.is_whole && first.kind == Value::key;
    return offset(first, 0, at);
  }
  if (count == 2 && last.kind == Value::number &&
      is_among(name, call.is_method ? "add offset get_unchecked get_unchecked_mut" : "next") &&
      (outline.dialect == Dialect::rust || !call.is_method)) {
    const Value moved = offset(first, last.integer, at);
    if (moved.kind == Value::pointer) moved.place.object->is_subscripted = true;
    return moved;
  }
  if (outline.dialect != Dialect::rust || (call.qualifier != "ptr" && !call.is_method))
    return std::nullopt;
  if (count == 1 && name == "read") return dereference(first, at);
  const bool copies = count == 3 && is_among(name, "copy copy_nonoverlapping") &&
                      last.kind == Value::number && last.integer == 1;
  if (!copies && (count != 2 || name != "write")) return std::nullopt;
  const std::optional<Place> to = memory.target(call.arguments[copies ? 1 : 0].value, at);
  if (!to) refuse(at, "Weft cannot tell what it changes");
  memory.write(*to, copies ? dereference(first, at) : last, at);
  return Value();
}

std::optional<Value> Machine::copy(const Call& call) {
  const char* at = call.syntax.at;
  if (call.arguments.size() != 1 || call.use == effect ||
      !is_among(call.name,
                call.is_method
                    ? "clone Clone copy slice to_vec to_owned tolist ToArray"
                    : "[:] copy deepcopy collect list tuple Tuple array vector vec SVector"))
    return std::nullopt;
  Value value = call.arguments[0].value;
  if (outline.dialect != Dialect::rust) {
    value = memory.copy(value, at);
    value.is_whole =
        value.kind == Value::pointer && !call.is_method && outline.dialect == Dialect::c;
    return value;
  }
  // Rust also clones single keys, through any reference to them.
  if (value.kind == Value::pointer) {
    const Object& object = *value.place.object;
    if (object.is_array && (object.length || (object.type != nullptr && object.type->is_array)))
      return memory.copy(value, at);
    value = dereference(value, at);
  }
  value.is_whole = value.is_whole || value.kind == Value::key;
  return value;
}

std::optional<Value> Machine::library(const Call& call) {
  const char* at = call.syntax.at;
  std::vector<Value> values{Value::of_number(0, at)};
  for (const Operand& argument : call.arguments) values.push_back(argument.value);
  const auto given = std::span(values).subspan(1);
  if (is_among(call.name, lookers))
    return algebra.unknown("it is not one of the inputs", at, values);
  if (std::optional<Value> value = extreme(call)) return value;
  if (std::optional<Value> value = access(call)) return value;
  if (std::optional<Value> value = swap_places(call)) return value;
  if (std::optional<Value> value = copy(call)) return value;
  if (is_among(call.name, "make_pair make_tuple pair tuple Tuple array list vec SVector"))
    return Value::of_list({given.begin(), given.end()}, at);
  if (const Scalar type = outline.scalar_of(call.name);
      given.size() == 1 && !call.is_method &&
      (type.kind != Scalar::unknown || call.name == unit_->result.words))
    return given[0].kind == Value::pointer ? memory.copy(given[0], at)
                                           : memory.convert(given[0], type, at);
  // A shader pads a colour with constants on its way out.
  if (is_among(call.name, "vec2 vec3 vec4 float3 float4") && !given.empty() &&
      algebra.is_tainted(given[0]) &&
      std::ranges::none_of(given.subspan(1),
                           [&](const Value& value) { return algebra.is_tainted(value); }))
    return given[0];
  if (is_among(call.name, movers) || extreme_in(call.name) != std::string_view::npos)
    return opaque(call);
  return std::nullopt;
}

// Weft's typed code sorts floats as integers. The two functions that convert are known by every
// word of their text, and not by their names.
std::optional<Value> Machine::coder(const Function& function, const Call& call) {
  if (call.arguments.size() != 1 || function.body.size() < 3 || !function.body[1].is("y"))
    return std::nullopt;
  Value value = call.arguments[0].value;
  const Lexemes own(function.head.data(), function.body.data() + function.body.size() + 1);
  const bool encodes = function.body[2].is(";");
  for (std::uint8_t coding = 1; coding <= codings; ++coding) {
    const Source text("", coder_source(function.name.text, coding, encodes));
    outline.budget.spend(text.text.size() / 16, call.syntax.at);
    if (!std::ranges::equal(own, lex(text, Dialect::c), {}, &Lexeme::text, &Lexeme::text)) continue;
    const Scalar type = value.kind == Value::key ? terms[value.a].type : Scalar();
    if (type.kind != Scalar::floating || type.bits != coded_bits(coding) ||
        value.coding != (encodes ? 0 : coding))
      return algebra.unknown("it converts something other than a key of its type", call.syntax.at,
                             {&value, 1});
    value.coding = encodes ? coding : 0;
    return value;
  }
  return std::nullopt;
}

}  // namespace weft::code
