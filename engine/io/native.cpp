#include "engine/io/native.hpp"

#include <algorithm>

#include "engine/io/text/punctuation.hpp"
#include "engine/model/limits.hpp"
#include "engine/model/network_builder.hpp"
#include "engine/support/text.hpp"

namespace weft {
namespace {

// Version 2 of weft-circuit adds inverters, and is written only for a circuit that has one.
constexpr std::uint64_t network_version = 1;
constexpr std::uint64_t circuit_version = 2;

Network read_network(JsonObject& object) {
  const std::size_t inputs = read_inputs(object.take("inputs"));
  NetworkBuilder builder(inputs);
  JsonCursor cursor = object.take("layers");
  std::vector<Wire> wires;
  cursor.each_element("\"layers\"", [&] {
    cursor.each_element("a layer", [&] {
      const char* start = cursor.at();
      read_comparator(cursor, inputs, wires);
      cursor.source().placing(start, [&] { builder.add_to_layer(wires); });
    });
    builder.end_layer();
  });
  return std::move(builder).layered();
}

Node read_node(JsonCursor& cursor) {
  const char* start = cursor.at();
  if (*start == 't' || *start == 'f') return cursor.raw() == "true" ? true_node : false_node;
  const std::uint64_t node = cursor.number("a node");
  if (node >= false_node) cursor.source().fail_at(start, "node {} does not exist", node);
  return static_cast<Node>(node);
}

void read_gate(JsonCursor& cursor, Circuit& circuit, std::vector<Node>& inputs,
               std::uint64_t version) {
  const char* start = cursor.at();
  std::optional<std::uint64_t> threshold;
  bool has_inputs = false;
  std::optional<Node> inverted;
  inputs.clear();
  cursor.each_member("a gate", [&](const std::string& key) {
    if (key == "not" && version > 1 && !inverted && !threshold && !has_inputs) {
      inverted = read_node(cursor);
    } else if (key == "threshold" && !threshold && !inverted) {
      threshold = cursor.number("a threshold");
    } else if (key == "inputs" && !has_inputs && !inverted) {
      has_inputs = true;
      cursor.each_element("a gate's inputs", [&] { inputs.push_back(read_node(cursor)); });
    } else {
      // It might negate or weigh the gate, and a proof that ignored it would be of something else.
      cursor.source().fail_at(
          cursor.at(), "a gate has one threshold and one list of inputs, not {}", quote(key));
    }
  });
  if (inverted)
    return cursor.source().placing(start, [&, input = *inverted] { circuit.add_inverter(input); });
  if (!threshold || !has_inputs)
    cursor.source().fail_at(start, R"(a gate needs "threshold" and "inputs")");
  cursor.source().placing(start, [&] { circuit.add_gate(*threshold, inputs); });
}

Circuit read_circuit(JsonObject& object, std::uint64_t version) {
  Circuit circuit(read_inputs(object.take("inputs")));
  JsonCursor cursor = object.take("gates");
  std::vector<Node> inputs;
  cursor.each_element("\"gates\"", [&] { read_gate(cursor, circuit, inputs, version); });
  cursor = object.take("outputs");
  cursor.each_element("\"outputs\"", [&] {
    cursor.source().placing(cursor.at(), [&] { circuit.add_output(read_node(cursor)); });
  });
  return circuit;
}

Notes read_notes(JsonObject& object) {
  Notes notes;
  if (object.has("name")) notes.name = object.take("name").string("\"name\"");
  if (object.has("property")) {
    JsonCursor cursor = object.take("property");
    notes.property = cursor.source().placing(
        cursor.at(), [&] { return Property::parse(cursor.string("\"property\"")); });
  }
  for (auto [key, cursor] : object.rest()) notes.json[key] = cursor.raw();
  return notes;
}

void write_head(Printer& out, std::string_view format, std::uint64_t version, std::size_t inputs,
                const Notes& notes, std::initializer_list<std::string_view> body_keys) {
  out.print(R"({{"format":"{}","version":{},"inputs":{})", format, version, inputs);
  if (!notes.name.empty()) out.print(",\"name\":{}", json_string(notes.name));
  if (notes.property) out.print(R"(,"property":"{}")", notes.property->name());
  for (const auto& [key, value] : notes.json) {
    const auto among = [&wanted = key](std::initializer_list<std::string_view> keys) {
      return std::ranges::find(keys, wanted) != keys.end();
    };
    if (among({"format", "version", "inputs", "name", "property"}) || among(body_keys)) {
      fail("a note cannot be called {}: the format uses that key", quote(key));
    }
    if (!is_json(value)) fail("the note {} is not JSON text", quote(key));
    out.print(",\n{}:{}", json_string(key), value);
  }
}

void write(Printer& out, const Network& network) {
  write_head(out, "weft-network", network_version, network.inputs(), network.notes, {"layers"});
  out.put(",\n\"layers\":[\n");
  write_layers(out, network, {"[", ",", "]", ",", "[", "]", ",\n"});
  out.put("\n]}\n");
}

void write(Printer& out, const Circuit& circuit) {
  const auto write_node = [&](Node node) {
    if (node < false_node) return out.number(node);
    out.put(node == true_node ? "true" : "false");
  };
  write_head(out, "weft-circuit", circuit.has_inverters() ? circuit_version : 1, circuit.inputs(),
             circuit.notes, {"gates", "outputs"});
  out.put(",\n\"gates\":[");
  for (std::size_t index = 0; index < circuit.size(); ++index) {
    out.put(index == 0 ? "\n" : ",\n");
    if (circuit.is_inverter(index)) {
      out.put("{\"not\":");
      write_node(circuit.gate(index).inputs[0]);
      out.put("}");
      continue;
    }
    out.put("{\"threshold\":");
    out.number(circuit.gate(index).threshold);
    out.put(",\"inputs\":[");
    out.each(circuit.gate(index).inputs, ",", write_node);
    out.put("]}");
  }
  out.put("\n],\"outputs\":[");
  out.each(circuit.outputs(), ",", write_node);
  out.put("]}\n");
}

}  // namespace

std::uint64_t check_version(JsonObject& object, std::uint64_t newest) {
  JsonCursor cursor = object.take("version");
  const char* start = cursor.at();
  const std::uint64_t found = cursor.number("\"version\"");
  if (found == 0) cursor.source().fail_at(start, "there is no format version 0");
  if (found > newest) {
    cursor.source().fail_at(
        start, "format version {} is newer than this Weft reads ({}): upgrade Weft", found, newest);
  }
  return found;
}

std::size_t read_inputs(JsonCursor cursor) {
  return cursor.source().placing(cursor.at(), [&] {
    const std::uint64_t inputs = cursor.number("the number of inputs");
    check_inputs(inputs);
    return inputs;
  });
}

void read_comparator(JsonCursor& cursor, std::size_t inputs, std::vector<Wire>& wires) {
  wires.clear();
  cursor.each_element("a comparator", [&] {
    const char* start = cursor.at();
    const std::uint64_t wire = cursor.number("a wire");
    if (wire >= inputs) {
      cursor.source().fail_at(
          start, "wire {} does not exist: the network has {} inputs, counted from 0", wire, inputs);
    }
    wires.push_back(static_cast<Wire>(wire));
  });
}

Model read_native(JsonObject object) {
  JsonCursor cursor = object.take("format");
  const char* start = cursor.at();
  const std::string format = cursor.string("\"format\"");
  if (format != "weft-network" && format != "weft-circuit") {
    cursor.source().fail_at(start, "the format {} is neither weft-network nor weft-circuit",
                            quote(format));
  }
  const std::uint64_t version =
      check_version(object, format == "weft-network" ? network_version : circuit_version);
  Model model =
      format == "weft-network" ? Model(read_network(object)) : Model(read_circuit(object, version));
  std::visit([&](auto& held) { held.notes = read_notes(object); }, model);
  return model;
}

void write_native(Printer& out, const Model& model) {
  std::visit([&](const auto& held) { write(out, held); }, model);
}

}  // namespace weft
