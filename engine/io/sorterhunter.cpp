#include "engine/io/sorterhunter.hpp"

#include "engine/io/native.hpp"
#include "engine/io/text/punctuation.hpp"
#include "engine/model/network_builder.hpp"
#include "engine/model/rewrite.hpp"

namespace weft {

Network read_sorterhunter(JsonObject object) {
  const std::size_t inputs = read_inputs(object.take("N"));
  NetworkBuilder builder(inputs);
  JsonCursor cursor = object.take("nw");
  std::vector<Wire> wires;
  cursor.each_element("\"nw\"", [&] {
    const char* start = cursor.at();
    read_comparator(cursor, inputs, wires);
    cursor.source().placing(start, [&] { builder.add(wires); });
  });
  Network network = std::move(builder).packed();

  const auto check_stated = [&](const std::string& key, std::string_view what, std::size_t found) {
    if (!object.has(key)) return;
    JsonCursor stated = object.take(key);
    const char* start = stated.at();
    if (const std::uint64_t count = stated.number(key); count != found) {
      stated.source().fail_at(start, "\"{}\" states {} {}, but the list has {}", key, count, what,
                              found);
    }
  };
  check_stated("L", "comparators", network.size());
  check_stated("D", "layers", network.depth());
  return network;
}

void write_sorterhunter(Printer& out, const Network& network) {
  // The list is flat, so its depth is that of the packed network.
  const Network packed = filtered(network, std::vector(network.size(), true), true);
  out.print("{{\n  \"N\": {},\n  \"L\": {},\n  \"D\": {},\n  \"nw\": [\n", packed.inputs(),
            packed.size(), packed.depth());
  write_layers(out, packed, {"[", ",", "]", ", ", "    ", "", ",\n"});
  out.put("\n  ]\n}\n");
}

}  // namespace weft
