#include "engine/sources/signatures.hpp"

#include <algorithm>
#include <filesystem>

#include "engine/support/text.hpp"

namespace weft::sources {
namespace {

using cells::KeyType;
using llvm::Module;
using Fields = std::map<std::string, std::string_view>;

std::string name_in(Fields& fields) { return llvm::unquoted(fields["name"]); }

// Such as "unsigned long" or "f32". Whether a plain char has a sign depends on the target.
std::optional<KeyType> type_named(std::string_view name, bool char_has_sign) {
  if (is_among(name, "float f32 double f64"))
    return KeyType{KeyType::floating, is_among(name, "float f32") ? 32U : 64U};
  if (is_among(name, "i8 i16 i32 i64 isize u8 u16 u32 u64 usize"))
    return KeyType{name[0] == 'i' ? KeyType::signed_ : KeyType::unsigned_,
                   static_cast<unsigned>(parse_unsigned(name.substr(1)).value_or(64))};
  if (name.empty() || !std::ranges::all_of(split(name, ' '), [](std::string_view word) {
        return is_among(word, "signed unsigned char short int long");
      }))
    return std::nullopt;
  const bool has_sign = name == "char" ? char_has_sign : !is_among("unsigned", name);
  return KeyType{has_sign ? KeyType::signed_ : KeyType::unsigned_, is_among("char", name)    ? 8U
                                                                   : is_among("short", name) ? 16U
                                                                   : is_among("long", name)  ? 64U
                                                                                             : 32U};
}

class TypeReader {
 public:
  explicit TypeReader(const Module& module) : module_(module) {}

  Parameter read(std::string_view node) const {
    Parameter made;
    if (node == "null") return {Parameter::nothing};
    Fields outer = bare(node, made.is_constant);
    const bool is_rust_reference = name_in(outer).starts_with('&');
    const bool points = outer["tag"] == "DW_TAG_pointer_type" && !is_rust_reference;
    made.is_by_value = !is_among(outer["tag"], "DW_TAG_pointer_type DW_TAG_reference_type");
    made.is_constant = is_rust_reference ? !name_in(outer).starts_with("&mut")
                                         : name_in(outer).starts_with("*const");
    Fields inner = made.is_by_value ? outer : bare(outer["baseType"], made.is_constant);
    if (inner[""] == "!DIBasicType")
      return of(made,
                made.is_by_value ? Parameter::value
                : points         ? Parameter::pointer
                                 : Parameter::reference,
                name_in(inner));
    if (points) return inner[""].empty() ? Parameter{Parameter::pointer, {}, "void"} : Parameter();
    if (inner["tag"] != "DW_TAG_array_type") return container(made, inner);
    Fields ranges = module_.metadata(inner["elements"]),
           item = bare(inner["baseType"], made.is_constant);
    made.length = parse_unsigned(module_.metadata(ranges["0"])["count"]);
    const bool is_plain = made.length > 0 && !ranges.contains("1") && item[""] == "!DIBasicType" &&
                          inner["flags"] != "DIFlagVector";
    return is_plain ? of(made, Parameter::array, name_in(item)) : Parameter();
  }

 private:
  // Without typedefs and qualifiers.
  Fields bare(std::string_view node, bool& is_constant) const {
    Fields fields = module_.metadata(node);
    for (int depth = 0;
         depth < 64 &&
         is_among(fields["tag"],
                  "DW_TAG_typedef DW_TAG_const_type DW_TAG_volatile_type DW_TAG_restrict_type");
         ++depth) {
      is_constant = is_constant || fields["tag"] == "DW_TAG_const_type";
      fields = module_.metadata(fields["baseType"]);
    }
    return fields;
  }

  Parameter of(Parameter made, Parameter::Form form, std::string_view type_name) const {
    if (type_name.starts_with("const ")) {
      type_name.remove_prefix(std::string_view("const ").size());
      made.is_constant = true;
    }
    const std::optional<KeyType> type = type_named(type_name, module_.is_x86);
    made.form = type ? form : Parameter::other;
    made.type = type.value_or(KeyType());
    made.type_name = type_name;
    return made;
  }

  // Such as "array<int, 3UL>" or "&mut [u8]". Often only its name is there.
  Parameter container(Parameter made, Fields& fields) const {
    const std::string name = name_in(fields);
    const std::size_t open = name.find_first_of("<["), end = name.find_first_of(",>]");
    if (open == npos || end == npos || end < open) return {};
    const std::string kind = name.substr(0, open), item = name.substr(open + 1, end - open - 1);
    if (name[open] == '[')
      return kind.starts_with('&') ? of(made, Parameter::slice, item) : Parameter();
    Fields scope = module_.metadata(fields["scope"]);
    if (!is_among(name_in(scope), "std __1 vec")) return {};
    const std::string_view rest = trim(std::string_view(name).substr(end + 1));
    const auto length = parse_unsigned(rest.substr(0, rest.find_first_not_of("0123456789")));
    if (length > 0 && length.value_or(0) < 1 << 24) made.length = length;
    return kind == "array" && made.length ? of(made, Parameter::std_array, item)
           : kind == "span"               ? of(made, Parameter::slice, item)
           : is_among(kind, "vector Vec") ? of(made, Parameter::vector, item)
                                          : Parameter();
  }

  const Module& module_;
};

// The compiler makes a pointer of `int keys[5]`, so the length is only in the text.
std::optional<std::size_t> declared_length(std::string_view text, const std::string& function,
                                           const std::string& parameter) {
  std::optional<std::size_t> length;
  for (std::size_t at = 0; !function.empty() && (at = text.find(function, at)) != npos;
       at += function.size()) {
    std::string_view rest = trim(text.substr(at + function.size(), 400));
    if ((at > 0 && is_word_character(text[at - 1])) || !rest.starts_with('(')) continue;
    rest = trim(rest.substr(1));
    const std::size_t open = rest.find_first_of("[,)"), close = rest.find(']');
    if (open == npos || rest[open] != '[' || close == npos || close < open) continue;
    const std::string_view before = trim(rest.substr(0, open));
    if (!before.ends_with(parameter) || before.find(' ') == npos || before.find('&') != npos)
      continue;
    std::string digits(rest.substr(open + 1, close - open - 1));
    digits.erase(0, digits.rfind(' ') + 1);  // `static` or a qualifier
    std::erase_if(digits, [](char c) { return c == '(' || c == ')' || (c | ' ') == 'u'; });
    if (rest.substr(open, close - open).find_first_of("+-*/<") != npos ||
        (length && length != parse_unsigned(digits)))
      return std::nullopt;
    length = parse_unsigned(digits);
  }
  return length;
}

// 0 unless it is a function of the file itself.
std::size_t own_line(const compile::Caller& caller, std::uint32_t symbol) {
  const Module& module = caller.module();
  Fields fields = module.subprogram(symbol), file = module.metadata(fields["file"]);
  const std::string name = llvm::unquoted(file["filename"]);
  std::error_code ignored;
  const bool is_own =
      caller.compiled().language == compile::Language::rust
          ? name == caller.compiled().alias
          : !name.empty() && std::filesystem::equivalent(
                                 std::filesystem::path(llvm::unquoted(file["directory"])) / name,
                                 caller.request().path, ignored);
  const std::size_t line = parse_unsigned(fields["line"]).value_or(0);
  return is_own && line <= caller.compiled().lines ? line : 0;
}

std::string scope_of(const Module& module, Fields fields, bool is_rust) {
  std::string scope;
  for (int depth = 0; depth < 64; ++depth) {
    fields = module.metadata(fields["scope"]);
    // The outermost scope in Rust is the crate.
    if (!is_among(fields[""], "!DINamespace !DICompositeType") ||
        (is_rust && fields["scope"] == "null"))
      break;
    if (fields.contains("name")) scope.insert(0, name_in(fields) + "::");
  }
  return scope;
}

}  // namespace

std::vector<std::size_t> lines_reached(const compile::Caller& caller, std::uint32_t symbol) {
  std::vector<std::size_t> lines;
  for (const std::uint32_t other : caller.module().reach(symbol)) {
    if (const std::size_t line = other != symbol ? own_line(caller, other) : 0)
      lines.push_back(line);
  }
  return lines;
}

std::vector<std::size_t> lines_entered(const compile::Caller& caller) {
  std::vector<std::size_t> lines;
  for (const std::uint32_t symbol : caller.take_entered())
    lines.push_back(own_line(caller, symbol));
  return lines;
}

std::vector<Signature> signatures_in(const compile::Caller& survey) {
  const Module& module = survey.module();
  const TypeReader types(module);
  std::vector<Signature> all;
  for (std::uint32_t symbol = 1; symbol < module.size(); ++symbol) {
    const std::size_t line = own_line(survey, symbol);
    Fields fields = module.subprogram(symbol);
    const std::string name = name_in(fields);
    // Closures, operators and what the compiler adds have no name to call.
    if (line == 0 || name.empty() || !is_word_character(name[0]) || name.starts_with("__cxx") ||
        name.starts_with("operator"))
      continue;
    Signature& made = all.emplace_back(Signature{
        name.substr(0, name.find('<')),
        scope_of(module, fields, survey.compiled().language == compile::Language::rust), line});
    made.is_instance = (made.scope + name).find('<') != npos;
    made.callees = lines_reached(survey, symbol);
    Fields list = module.metadata(module.metadata(fields["type"])["types"]);
    made.result = types.read(list["0"]);
    for (std::size_t i = 1; list.contains(std::to_string(i)); ++i)
      made.parameters.push_back(types.read(list[std::to_string(i)]));
    for (const auto& [key, node] : module.metadata(fields["retainedNodes"])) {
      Fields variable = module.metadata(node);
      if (const std::size_t place = parse_unsigned(variable["arg"]).value_or(0) - 1;
          place < made.parameters.size())
        made.parameters[place].name = name_in(variable);
    }
    if (!made.parameters.empty() && made.parameters[0].form == Parameter::pointer)
      made.parameters[0].length =
          declared_length(survey.compiled().expanded, name, made.parameters[0].name);
  }
  std::ranges::stable_sort(all, {}, &Signature::line);
  return all;
}

}  // namespace weft::sources
