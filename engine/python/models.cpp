#include <fmt/format.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "engine/io/formats.hpp"
#include "engine/python/bindings.hpp"
#include "engine/verify/designer/remark.hpp"
#include "weft/weft.hpp"

namespace weft::python {
namespace {

namespace nb = nanobind;
using namespace nb::literals;
using Text = std::optional<std::string>;
using Number = std::optional<std::size_t>;

// Python's bool is an int, so it comes first.
using NodeOrConstant = std::variant<bool, Node>;
// In place of a threshold, an inverter has "not".
using GateList =
    std::vector<std::pair<std::variant<std::size_t, std::string>, std::vector<NodeOrConstant>>>;

std::vector<Node> to_nodes(const std::vector<NodeOrConstant>& given) {
  std::vector<Node> nodes;
  for (const NodeOrConstant& node : given) {
    const bool* constant = std::get_if<bool>(&node);
    if (constant == nullptr && std::get<Node>(node) >= false_node)
      throw Error("a node's number is too large");
    nodes.push_back(constant == nullptr ? std::get<Node>(node)
                    : *constant         ? true_node
                                        : false_node);
  }
  return nodes;
}

std::vector<NodeOrConstant> from_nodes(std::span<const Node> nodes) {
  std::vector<NodeOrConstant> given;
  for (const Node node : nodes)
    given.push_back(node < false_node ? NodeOrConstant(node) : NodeOrConstant(node == true_node));
  return given;
}

void warn(const std::string& text) {
  if (PyErr_WarnEx(PyExc_UserWarning, text.c_str(), 1) != 0) throw nb::python_error();
}

WriteOptions write_options(const Model& model, const std::string& format, bool expand,
                           const Text& name, const Text& type, bool descending, const Text& payload,
                           bool registers, bool valid) {
  WriteOptions options{.format = format,
                       .expand = expand,
                       .name = name.value_or(""),
                       .registers = registers,
                       .type = type.value_or(""),
                       .descending = descending,
                       .payload = payload.value_or(""),
                       .valid = valid};
  if (!is_code_format(format)) return options;
  const Remark remark = [&] {
    const WithoutGil released;
    return remark_on(model, interruptible({}));
  }();
  if (remark.warns) warn(remark.text);
  options.remark = remark.text;
  return options;
}

template <class T>
nb::class_<T> bind_model(nb::module_& module, const char* name, const char* doc) {
  module.def(
      "verify",
      [](const T& model, const Text& property, const std::string& method, std::uint64_t samples,
         std::uint64_t seed, std::optional<double> time_limit, std::uint64_t memory,
         Number threads) {
        const WithoutGil released;
        return verify(model, property ? std::optional(Property::parse(*property)) : std::nullopt,
                      interruptible({parse_method(method), samples, seed, time_limit, memory,
                                     threads.value_or(0)}));
      },
      "model"_a, "property"_a = nb::none(), nb::kw_only(), "method"_a = "auto",
      "samples"_a = VerifyOptions().samples, "seed"_a = 0, "time_limit"_a = nb::none(),
      "memory"_a = VerifyOptions().memory, "threads"_a = nb::none(),
      "Prove the property, or find an input that breaks it.");
  return nb::class_<T>(module, name, doc)
      .def_prop_ro("inputs", &T::inputs)
      .def_prop_ro("size", &T::size)
      .def_prop_ro("depth", &T::depth)
      .def_prop_ro("arity", &T::arity)
      .def_prop_ro("property",
                   [](const T& model) {
                     return model.notes.property ? Text(model.notes.property->name())
                                                 : std::nullopt;
                   })
      .def(
          "save",
          [](const T& model, const std::filesystem::path& path, const std::string& format,
             bool expand, const Text& called, const Text& type, bool descending,
             const Text& payload, bool registers, bool valid) {
            save(model, path,
                 write_options(model, format, expand, called, type, descending, payload, registers,
                               valid));
          },
          "path"_a, "format"_a = "weft", nb::kw_only(), "expand"_a = false, "name"_a = nb::none(),
          "type"_a = nb::none(), "descending"_a = false, "payload"_a = nb::none(),
          "registers"_a = false, "valid"_a = false)
      .def(
          "to_text",
          [](const T& model, const std::string& format, bool expand, const Text& called,
             const Text& type, bool descending, const Text& payload, bool registers, bool valid) {
            if (format == "aiger") throw Error("aiger is binary: write it with save");
            return to_text(model, write_options(model, format, expand, called, type, descending,
                                                payload, registers, valid));
          },
          "format"_a = "weft", nb::kw_only(), "expand"_a = false, "name"_a = nb::none(),
          "type"_a = nb::none(), "descending"_a = false, "payload"_a = nb::none(),
          "registers"_a = false, "valid"_a = false)
      .def("__getstate__", [](const T& model) { return to_text(model); })
      .def("__setstate__",
           [](T& model, const std::string& text) { new (&model) T(std::get<T>(from_text(text))); })
      .def("__repr__", [name](const T& model) {
        return fmt::format("<weft.{}: {} inputs, size {}, depth {}, arity {}>", name,
                           model.inputs(), model.size(), model.depth(), model.arity());
      });
}

std::vector<Network::Layer> layers_of(const Network& network) {
  std::vector<Network::Layer> layers(network.depth());
  for (std::size_t layer = 0; layer < layers.size(); ++layer) {
    for (std::size_t i = network.layer_start(layer); i < network.layer_start(layer + 1); ++i) {
      layers[layer].emplace_back(network.comparator(i).begin(), network.comparator(i).end());
    }
  }
  return layers;
}

void make_circuit(Circuit* self, std::size_t inputs, const GateList& gates,
                  const std::vector<NodeOrConstant>& outputs) {
  Circuit circuit(inputs);
  for (const auto& [kind, pins] : gates) {
    if (const std::size_t* threshold = std::get_if<std::size_t>(&kind)) {
      circuit.add_gate(*threshold, to_nodes(pins));
    } else if (std::get<std::string>(kind) == "not" && pins.size() == 1) {
      circuit.add_inverter(to_nodes(pins)[0]);
    } else {
      throw nb::type_error("a gate is (threshold, inputs) or (\"not\", [input])");
    }
  }
  for (const Node node : to_nodes(outputs)) circuit.add_output(node);
  new (self) Circuit(std::move(circuit));
}

GateList gates_of(const Circuit& circuit) {
  GateList gates;
  for (std::size_t i = 0; i < circuit.size(); ++i) {
    gates.emplace_back(circuit.gate(i).threshold, from_nodes(circuit.gate(i).inputs));
    if (circuit.is_inverter(i)) gates.back().first = "not";
  }
  return gates;
}

Model build_model(const std::string& kind, std::size_t n, Number k, const std::string& minimize,
                  Number rank, Number top, Number first, Number dimensions, Number arrays,
                  Number unsorted, const Text& gates, Number seed, Number layers, Number width,
                  Number independence, const Text& ending, const Text& epsilon, const Text& inner,
                  Number inner_arity, Number seed_bits, bool proved) {
  const WithoutGil released;
  return build(kind, {n,
                      k,
                      parse_minimize(minimize),
                      rank,
                      top,
                      first,
                      dimensions,
                      arrays,
                      unsorted,
                      gates ? std::optional(parse_gates(*gates)) : std::nullopt,
                      seed,
                      layers,
                      width,
                      independence,
                      ending,
                      epsilon,
                      inner,
                      inner_arity,
                      seed_bits,
                      proved ? std::optional(interruptible({})) : std::nullopt});
}

ReadOptions read_options(const Text& format, Number base, Number inputs, const Text& function,
                         const Text& property) {
  return {format.value_or(""),
          base,
          inputs,
          warn,
          function.value_or(""),
          property ? std::optional(Property::parse(*property)) : std::nullopt};
}

void bind_verdict(nb::module_& module) {
  nb::class_<Counterexample>(module, "Counterexample", "Character i of a bit string is wire i.")
      .def_ro("input", &Counterexample::input)
      .def_ro("output", &Counterexample::output)
      .def_ro("wrong_outputs", &Counterexample::wrong_outputs)
      .def("__repr__", [](const Counterexample& example) {
        return fmt::format("<weft.Counterexample: {} gives {}>", example.input, example.output);
      });
  nb::class_<Verdict>(module, "Verdict", "True only if the property was proved.")
      .def_prop_ro("verdict", [](const Verdict& verdict) { return name(verdict.outcome); })
      .def_prop_ro("property", [](const Verdict& verdict) { return verdict.property.name(); })
      .def_prop_ro("method", [](const Verdict& verdict) { return name(verdict.method); })
      .def_ro("inputs_checked", &Verdict::inputs_checked)
      .def_ro("seconds", &Verdict::seconds)
      .def_ro("counterexample", &Verdict::counterexample)
      .def_ro("reason", &Verdict::reason)
      .def_ro("assumptions", &Verdict::assumptions)
      .def_prop_ro("holds_instead",
                   [](const Verdict& verdict) {
                     return verdict.holds_instead ? Text(verdict.holds_instead->name())
                                                  : std::nullopt;
                   })
      .def("__bool__", [](const Verdict& verdict) { return verdict.outcome == Outcome::proved; })
      .def("__repr__", [](const Verdict& verdict) {
        return fmt::format("<weft.Verdict: {} {} by {}>", verdict.property.name(),
                           name(verdict.outcome), name(verdict.method));
      });
}

}  // namespace

void bind_models(nb::module_& module) {
  bind_verdict(module);
  bind_model<Network>(module, "Network", "Layers of disjoint comparators.")
      .def(nb::init<std::size_t, const std::vector<Network::Layer>&>(), "inputs"_a, "layers"_a)
      .def_static("from_comparators", &Network::from_comparators, "inputs"_a, "comparators"_a)
      .def_prop_ro("layers", layers_of)
      .def("_repr_svg_", [](const Network& network) {
        // A notebook falls back to the text of a network that is too large to look at.
        const bool small = network.inputs() <= 256 && network.size() <= 5000;
        return small ? Text(to_text(network, {"svg"})) : std::nullopt;
      });
  bind_model<Circuit>(module, "Circuit", "Threshold gates, each a pair (threshold, inputs).")
      .def("__init__", make_circuit, "inputs"_a, "gates"_a, "outputs"_a)
      .def_prop_ro("gates", gates_of)
      .def_prop_ro("outputs", [](const Circuit& circuit) { return from_nodes(circuit.outputs()); });

  const auto maybe = [](const char* name) { return nb::arg(name) = nb::none(); };
  module.def("build", build_model, "kind"_a, "n"_a, maybe("k"), nb::kw_only(),
             "minimize"_a = "depth", maybe("rank"), maybe("top"), maybe("first"),
             maybe("dimensions"), maybe("arrays"), maybe("unsorted"), maybe("gates"), maybe("seed"),
             maybe("layers"), maybe("width"), maybe("independence"), maybe("ending"),
             maybe("epsilon"), maybe("inner"), maybe("inner_arity"), maybe("seed_bits"),
             "proved"_a = false, "Build a network or circuit, as `weft build` does.");
  module.def(
      "load",
      [](const std::filesystem::path& path, const Text& format, Number base, Number inputs,
         const Text& function, const Text& property) {
        return load(path, read_options(format, base, inputs, function, property));
      },
      "path"_a, nb::kw_only(), maybe("format"), maybe("base"), maybe("inputs"), maybe("function"),
      maybe("property"), "Read a file in any format that Weft knows.");
  module.def(
      "from_text",
      [](std::string_view text, const Text& format, Number base, Number inputs,
         const Text& function, const Text& property) {
        return from_text(text, read_options(format, base, inputs, function, property));
      },
      "text"_a, nb::kw_only(), maybe("format"), maybe("base"), maybe("inputs"), maybe("function"),
      maybe("property"), "Like `load`, from a string.");
}

}  // namespace weft::python
