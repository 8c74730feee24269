#include "tests/support/oracle.hpp"
#include "weft/io.hpp"

namespace weft::test {
namespace {

TEST_CASE("a network survives being written and read, with its notes") {
  Random random(1);
  Network network = Network::from_comparators(20, random_comparators(random, 20, 50, 7));
  network.notes = {"a \"name\"\n", Property::top(3), {{"mine", R"({"a":[1,"]"]})"}}};
  const auto again = std::get<Network>(from_text(to_text(network)));
  CHECK(comparators_of(again) == comparators_of(network));
  CHECK(again.depth() == network.depth());
  CHECK(again.notes.name == network.notes.name);
  CHECK(again.notes.property == network.notes.property);
  CHECK(again.notes.json == network.notes.json);
}

// These two are files of format version 1, and must open in every later release.
TEST_CASE("version 1 of the native formats opens") {
  const auto network = std::get<Network>(from_text(
      R"({"layers":[[[0,1]],[[2,3]],[[3,0,2]]],"inputs":5,"version":1,"format":"weft-network"})"));
  CHECK(network.inputs() == 5);
  CHECK(network.depth() == 3);
  CHECK(comparators_of(network) == Comparators{{0, 1}, {2, 3}, {3, 0, 2}});

  const Model circuit = from_text(R"({"format":"weft-circuit","version":1,"inputs":3,
      "gates":[{"threshold":3,"inputs":[0,1,2,true,false]},{"inputs":[3,3],"threshold":2}],"outputs":[4]})");
  CHECK(holds_everywhere(circuit, Property::majority()));
  CHECK(holds_everywhere(from_text(to_text(circuit)), Property::majority()));
}

TEST_CASE("bad JSON is refused with its place and cause") {
  const std::string head = R"({"format":"weft-network","version":1,"inputs":4,)"
                           "\n";
  const std::string gates =
      R"({"format":"weft-circuit","version":1,"inputs":2,"outputs":[2],"gates":)"
      "\n";
  const std::vector<std::pair<std::string, std::string>> cases{
      {" \n", "text: the file is empty"},
      {head + R"("layers":[[[0,1)", "text:2:16: the file is cut short"},
      {head + R"("layers":[[[0,4]]]})", "text:2:15: wire 4 does not exist"},
      {head + R"("layers":[[[0,4294967297]]]})", "wire 4294967297 does not exist"},
      {head + R"("layers":[[[2,2]]]})", "text:2:12: wire 2 is repeated"},
      {head + R"("layers":[[[0,1],[1,2]]]})", "text:2:18: comparators overlap"},
      {head + R"("layers":[[[0,-1]]]})", "text:2:15: a wire must be a whole number"},
      {head + R"("layers":[[[0,1.5]]]})", "a wire must be a whole number"},
      {head + R"("layers":[[0,1]]})", "a comparator must be a list"},
      {head + R"("layers":[],"layers":[]})", "appears twice"},
      {head + R"("layers":[]} x)", "text:2:14: not valid JSON"},
      {head + R"("layers":[],"property":"sort"})", "did you mean 'sorts'"},
      {head + "\"x\":" + std::string(100000, '['), "nested more than 64"},
      {head + "\"x\":1}", "\"layers\" is missing"},
      {R"({"format":"weft-network","version":2})", "text:1:36: format version 2 is newer"},
      {R"({"format":"weft-network","version":1,"inputs":99999999999})", "past the limit"},
      {R"({"format":"other"})", "neither weft-network nor"},
      {R"({"N":4,"L":2,"nw":[[0,1]]})",
       "text:1:12: \"L\" states 2 comparators, but the list has 1"},
      {gates + R"([{"threshold":1,"inputs":[0,2]}]})", "text:2:2: gate 0 (node 2) reads itself"},
      {gates + R"([{"threshold":1,"inputs":[3]},{"threshold":1,"inputs":[2]}]})",
       "forward reference"},
      {gates + R"([{"inputs":[0]}]})", "a gate needs"},
      {gates + R"([{"threshold":1,"inputs":[0],"negate":true}]})", "not 'negate'"},
      {gates + "[]}", "output node 2 does not exist"},
  };
  for (const auto& bad : cases) check_mentions(error_of([&] { from_text(bad.first); }), bad.second);
}

}  // namespace
}  // namespace weft::test
