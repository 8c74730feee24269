#include <fmt/format.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "engine/python/bindings.hpp"
#include "weft/code.hpp"

namespace weft::python {
namespace {

// `function` is verify_code or load_code.
template <class Function>
void bind_on_code(nanobind::module_& module, const char* name, Function function, const char* doc) {
  using namespace nanobind::literals;
  using Range = std::pair<std::size_t, std::size_t>;
  const auto none = nanobind::none();
  module.def(
      name,
      [function](const std::filesystem::path& path, const std::optional<std::string>& call,
                 std::optional<std::variant<std::size_t, Range>> given,
                 const std::optional<std::string>& property, const std::optional<std::string>& name,
                 const std::optional<std::string>& type, const std::optional<std::string>& payload,
                 const std::string& cflags, std::optional<std::size_t> key_bits,
                 std::optional<double> time_limit, std::uint64_t memory,
                 std::optional<std::size_t> threads) {
        const WithoutGil released;
        const auto inputs = given.value_or(std::size_t{0});
        const Range sizes = inputs.index() == 0 ? Range(std::get<0>(inputs), std::get<0>(inputs))
                                                : std::get<1>(inputs);
        return function(
            path,
            {call.value_or(""), type.value_or(""), payload.value_or(""), sizes.first, sizes.second,
             cflags, key_bits, name.value_or("")},
            property ? std::optional(Property::parse(*property)) : std::nullopt,
            interruptible(
                {.time_limit = time_limit, .memory = memory, .threads = threads.value_or(0)}));
      },
      "path"_a, "call"_a = none, "inputs"_a = none, "property"_a = none, nanobind::kw_only(),
      "function"_a = none, "type"_a = none, "payload"_a = none, "cflags"_a = "",
      "key_bits"_a = none, "time_limit"_a = none, "memory"_a = VerifyOptions().memory,
      "threads"_a = none, doc);
}

}  // namespace

void bind_code(nanobind::module_& module) {
  nanobind::class_<CodeFault>(module, "CodeFault", "An input on which the code fails, in decimal.")
      .def_ro("keys", &CodeFault::keys)
      .def_ro("payloads", &CodeFault::payloads)
      .def_ro("results", &CodeFault::results)
      .def_ro("payload_results", &CodeFault::payload_results)
      .def_ro("wrong_results", &CodeFault::wrong_results)
      .def_ro("what", &CodeFault::what)
      .def_ro("place", &CodeFault::place);
  nanobind::class_<CodeVerdict, Verdict>(module, "CodeVerdict", "A Verdict on a call.")
      .def_ro("call", &CodeVerdict::call)
      .def_ro("type", &CodeVerdict::type)
      .def_ro("least_inputs", &CodeVerdict::least_inputs)
      .def_ro("inputs", &CodeVerdict::inputs)
      .def_ro("compiler", &CodeVerdict::compiler)
      .def_ro("comparators", &CodeVerdict::comparators)
      .def_ro("fault", &CodeVerdict::fault);
  bind_on_code(module, "verify_code", verify_code,
               "Prove a call into C, C++ or Rust, or find keys that break it.");
  bind_on_code(module, "load_code", load_code, "The network that a call into C, C++ or Rust runs.");
}

}  // namespace weft::python
