#include "engine/sources/plans.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/io/code/callees.hpp"
#include "engine/support/text.hpp"

namespace weft::sources {
namespace {

using compile::Language;

// `form` has {} for the number of each argument.
std::string each(std::string_view form, std::size_t count) {
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < count; ++i) parts.push_back(fmt::format(fmt::runtime(form), i));
  return join(parts, ", ");
}

// With an argument for each key.
std::string call_on_keys(const std::string& name, Parameter::Form form, std::size_t count,
                         Language language) {
  if (language != Language::rust || form == Parameter::value)
    return fmt::format("{}({})", name,
                       each(form == Parameter::pointer ? "&x[{}]" : "x[{}]", count));
  return fmt::format("{{ let [{0}] = x; {1}({0}) }}", each("k{}", count), name);
}

// With one argument that holds all the keys.
std::string call_on_all(const std::string& name, const Parameter& all, Language language) {
  const bool is_rust = language == Language::rust;
  const std::string item =
      (all.is_constant && all.form == Parameter::slice ? "const " : "") + all.type_name;
  const std::size_t n = all.length.value_or(0);
  const auto form = [&]() -> std::string_view {
    if (all.form == Parameter::vector) {
      if (is_rust)
        return "{{ let mut v = x.to_vec(); let r = {0}(&mut v); x.copy_from_slice(&v); r }}";
      return "[&] {{ std::vector<{1}> v(x, x + n); {0}(v); if (v.size() != n) __builtin_trap(); "
             "for (int i = 0; i < n; ++i) x[i] = v[i]; }}()";
    }
    if (is_rust)
      return all.form == Parameter::pointer                    ? "{0}(x.as_mut_ptr())"
             : all.form == Parameter::array && all.is_by_value ? "{0}(*x)"
                                                               : "{0}(x)";
    if (all.form == Parameter::slice)
      return all.length ? "{0}(std::span<{1}, {2}>(x, n))" : "{0}(std::span<{1}>(x, n))";
    return all.form == Parameter::pointer ? "{0}(x)"
           : all.form == Parameter::array ? "{0}(*({1} (*)[{2}])x)"
                                          : "{0}(*(std::array<{1}, {2}>*)x)";
  };
  return fmt::format(fmt::runtime(form()), name, item, n);
}

bool is_length(const Parameter& parameter) {
  return parameter.form == Parameter::value && parameter.type.kind != cells::KeyType::floating &&
         code::says(parameter.name, "n l len length count size num cnt sz nelem nmemb arrsize");
}

// Pointers, each to many keys or payloads, and perhaps their number.
std::optional<Plan> plan_for_arrays(Plan plan, const std::string& name,
                                    std::span<const Parameter> given, bool is_rust,
                                    bool has_payloads) {
  std::vector<std::string> arguments;
  std::size_t pointers = 0;
  plan.length = Plan::touched;
  for (const Parameter& parameter : given) {
    const bool points = parameter.form == Parameter::pointer;
    if (is_length(parameter) && plan.length != Plan::passed) {
      plan.length = Plan::passed;
      arguments.emplace_back(is_rust ? "n as _" : "n");
    } else if (points && pointers++ == 0) {
      std::tie(plan.call.type, plan.call.type_name) = std::tie(parameter.type, parameter.type_name);
      arguments.emplace_back(is_rust ? "x.as_mut_ptr()" : "x");
    } else if (points && pointers == 2 && parameter.type_name != "void" &&
               (has_payloads || code::says(parameter.name, "payload payloads"))) {
      std::tie(plan.call.payload, plan.call.payload_name) =
          std::tie(parameter.type, parameter.type_name);
      arguments.emplace_back(is_rust ? "p.as_mut_ptr()" : "p");
    } else if (points && given.size() == 2 && !is_rust && code::says(parameter.name, "last end")) {
      plan.length = Plan::passed;
      arguments.emplace_back("x + n");
    } else {
      return std::nullopt;
    }
  }
  plan.call.expression = fmt::format("{}({})", name, join(arguments, ", "));
  return pointers > 0 ? std::optional(plan) : std::nullopt;
}

}  // namespace

std::optional<Plan> plan_for(const Signature& signature, Language language, bool has_payloads) {
  const std::vector<Parameter>& given = signature.parameters;
  const Parameter::Form result = signature.result.form;
  if (given.empty() || signature.is_instance || result == Parameter::slice ||
      result == Parameter::vector || std::ranges::any_of(given, [](const Parameter& own) {
        return own.form <= Parameter::nothing;
      }))
    return std::nullopt;
  if ((result == Parameter::array || result == Parameter::std_array) &&
      signature.result.type.name() != given[0].type.name())
    return std::nullopt;
  const std::string name = signature.scope + signature.name;
  const Parameter& first = given[0];
  Plan plan{{"", first.type, std::nullopt, first.type_name, "", signature.name},
            Plan::fixed,
            first.length.value_or(0),
            result == Parameter::value || result == Parameter::reference};
  if (given.size() == 1) {
    if (first.form < Parameter::pointer ||
        (first.form == Parameter::vector &&
         (result != Parameter::nothing && language != Language::rust)))
      return std::nullopt;
    plan.call.expression = call_on_all(name, first, language);
    if (!first.length)
      plan.length = first.form == Parameter::pointer ? Plan::touched : Plan::passed;
    return plan;
  }
  if (auto arrays = plan_for_arrays(plan, name, given, language == Language::rust, has_payloads)) {
    if (arrays->length == Plan::touched && first.length) arrays->length = Plan::fixed;
    return arrays;
  }
  if (first.form > Parameter::pointer || !std::ranges::all_of(given, [&](const Parameter& own) {
        return own.form == first.form && own.type_name == first.type_name &&
               own.is_constant == first.is_constant && !own.length;
      }))
    return std::nullopt;
  plan.keys = given.size();
  plan.call.expression = call_on_keys(name, first.form, given.size(), language);
  return plan;
}

std::vector<Plan> plans_for(const FunctionHead& head, std::size_t keys, compile::Call types,
                            Language language) {
  const std::string name = head.scope + head.name;
  const bool is_rust = language == Language::rust;
  std::vector<Plan> plans;
  const auto add = [&](std::string expression, Plan::Length length, std::size_t count = 0) {
    types.expression = std::move(expression);
    plans.push_back({types, length, count});
  };
  const Plan::Length of_array = is_rust ? Plan::passed : Plan::touched;
  if (types.payload) {
    add(name + (head.parameters == 2 ? "(x, p)" : "(x, p, n)"),
        head.parameters == 2 ? of_array : Plan::passed);
  } else if (head.parameters == 1) {
    add(name + "(x)", of_array);
  } else if (head.parameters == 2 && keys == 0 && !is_rust) {
    add(name + "(x, n)", Plan::passed);
    add(name + "(x, x + n)", Plan::passed);
  } else if (head.parameters > 1 && (keys == 0 || keys == head.parameters)) {
    for (const Parameter::Form form : {Parameter::value, Parameter::pointer})
      add(call_on_keys(name, form, head.parameters, language), Plan::fixed, head.parameters);
  }
  return plans;
}

}  // namespace weft::sources
