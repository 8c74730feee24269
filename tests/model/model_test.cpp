#include "engine/model/question.hpp"
#include "tests/support/oracle.hpp"

namespace weft::test {
namespace {

TEST_CASE("a network keeps given layers, and packs a flat list") {
  const Network layered(4, {{{0, 1}}, {}, {{3, 2}}, {{2, 0, 1}}});
  CHECK(layered.depth() == 3);
  CHECK(layered.arity() == 3);
  CHECK(comparators_of(layered) == Comparators{{0, 1}, {3, 2}, {2, 0, 1}});
  const Network packed = Network::from_comparators(4, {{3, 2}, {0, 1}, {2, 0, 1}});
  CHECK(packed.depth() == 2);
  CHECK(comparators_of(packed) == comparators_of(layered));
}

TEST_CASE("an invalid network cannot be made") {
  check_mentions(error_of([] { Network(0, {}); }), "at least 1 input");
  check_mentions(error_of([] { Network(1ULL << 40, {}); }), "limit");
  check_mentions(error_of([] { Network(3, {{{0, 3}}}); }), "wire 3 does not exist");
  check_mentions(error_of([] { Network(3, {{{1, 1}}}); }), "repeated");
  check_mentions(error_of([] { Network::from_comparators(3, {{1}}); }), "at least 2 wires");
  check_mentions(error_of([] { Network(3, {{{0, 1}, {1, 2}}}); }), "overlap");
}

TEST_CASE("properties read back as they are written") {
  for (const char* text :
       {"sorts", "median", "majority", "select:0", "top:4", "merges:3,5", "s-sorted:2",
        "threshold:7", "approx-majority:0.05", "approx-majority:1/6"}) {
    CHECK(Property::parse(text).name() == text);
  }
  CHECK(Property::parse("approx-majority:.25") == Property::approx_majority(2, 8));
  for (const char* text : {"", "sort", "sorts:1", "select", "top:-1", "merges:3",
                           "approx-majority:0.6", "approx-majority:1/0"}) {
    CHECK_THROWS_AS(Property::parse(text), Error);
  }
}

TEST_CASE("a property must fit the model") {
  const Network network(4, {});
  for (const char* text : {"select:4", "top:0", "top:5", "merges:2,3", "threshold:0",
                           "merges:18446744073709551615,5"}) {
    check_mentions(error_of([&] { Question(network, Property::parse(text)); }), "does not fit");
  }
  const Circuit circuit(4);
  check_mentions(error_of([&] { Question(circuit, Property::sorts()); }), "property of networks");
  check_mentions(error_of([&] { Question(circuit, Property::majority()); }), "1 output");
}

}  // namespace
}  // namespace weft::test
