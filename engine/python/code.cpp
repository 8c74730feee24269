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
      [function](const std::filesystem::path& path, const std::string& call,
                 std::variant<std::size_t, Range> inputs,
                 const std::optional<std::string>& property, const std::string& type,
                 const std::optional<std::string>& payload, const std::string& cflags,
                 std::optional<std::size_t> key_bits, std::optional<double> time_limit,
                 std::uint64_t memory, std::optional<std::size_t> threads) {
        const WithoutGil released;
        const Range sizes = inputs.index() == 0 ? Range(std::get<0>(inputs), std::get<0>(inputs))
                                                : std::get<1>(inputs);
        return function(
            path, {call, type, payload.value_or(""), sizes.first, sizes.second, cflags, key_bits},
            property ? std::optional(Property::parse(*property)) : std::nullopt,
            interruptible(
                {.time_limit = time_limit, .memory = memory, .threads = threads.value_or(0)}));
      },
      "path"_a, "call"_a, "inputs"_a, "property"_a = none, nanobind::kw_only(),
      "type"_a = CodeOptions().type, "payload"_a = none, "cflags"_a = "", "key_bits"_a = none,
      "time_limit"_a = none, "memory"_a = VerifyOptions().memory, "threads"_a = none, doc);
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
      .def_ro("inputs", &CodeVerdict::inputs)
      .def_ro("compiler", &CodeVerdict::compiler)
      .def_ro("comparators", &CodeVerdict::comparators)
      .def_ro("fault", &CodeVerdict::fault);
  bind_on_code(module, "verify_code", verify_code,
               "Prove a call into C, C++ or Rust, or find keys that break it.");
  bind_on_code(module, "load_code", load_code, "The network that a call into C, C++ or Rust runs.");
}

}  // namespace weft::python
