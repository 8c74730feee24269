#include "engine/io/formats.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tests/support/oracle.hpp"
#include "weft/io.hpp"

namespace weft::test {
namespace {

Network read_text(const std::string& text, const ReadOptions& options = {}) {
  return std::get<Network>(from_text(text, options));
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

std::string as_utf16(const std::string& text, bool big_endian) {
  std::string bytes = big_endian ? "\xFE\xFF" : "\xFF\xFE";
  for (const char c : text) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_CASE("every format is detected, however it was saved") {
  for (
      const std::string text : {
          R"({"format":"weft-network","version":1,"inputs":4,"layers":[[[0,1],[2,3]],[[0,2],[1,3]],[[1,2]]]})",
          R"({"N":4,"L":5,"D":3,"symmetric":true,"nw":[[0,1],[2,3],[0,2],[1,3],[1,2],],})",
          " {'N':4,'L':5,'D':3,'sw':'SorterHunter','Prefix':[],'nw':[(0,1),(2,3),(0,2),(1,3),(1,2)]"
          "}",
          "[(0,1),(2,3)]\n[(0,2),(1,3)] # the middle\n[(1,2)]",
          "[(0,1),(2,3),(0,2),(1,3),(1,2),]",
          "[(0,1),(2,3)] [(0,2),(1,3)] [(1,2)]",
          "net = [[(0,1),(2,3)],\n[(0,2),(1,3)],\n[(1,2)],\n]",
          "(0,1) (2,3)\n(0,2) (1,3)\n(1,2)",
          "[[0,1], [2,3],\n[0,2], [1,3],\n[1,2]]",
          "int net[5][2] = {{0,1},{2,3},{0,2},{1,3},{1,2}};",
          "0:1,2:3,\n0:2,3:1,\n1:2",
          "[1:2][3:4][1:3][2:4][2:3]",
          "Inputs: 4\n\n0 1\n2 3\n\n0 2\n1 3\n\n1 2",
          "Inputs: 4\nCreated by: a tool 2 3\n\n0 1\n2 3\n\n0 2\n1 3\n\n1 2",
          "0 1 2 3\n0 2 1 3\n1 2",
          "1 2 3 4\n1 3 2 4\n2 3",
          "4 5\n1 3 1 2 2\n2 4 3 4 3",
          "SWAP(0,1); SWAP(2,3);\nSWAP(0,2); SWAP(1,3);\nSWAP(1,2);",
          "void sort4(int *p) {\n  cx(p[0], p[1]); cx(p[2], p[3]); /* two */\n  cx(p[0], p[2]); "
          "cx(p[1], p[3]);\n  cx(p[1], p[2]);\n}",
      }) {
    for (const std::string& saved :
         {text, text + "\n", "\xEF\xBB\xBF" + text, as_utf16(text, false), as_utf16(text, true),
          replaced(text, "\n", "\r\n"), "\n\n" + replaced(text, "\n", "\n\n"),
          "Sorting network for 4 inputs, 5 CEs, 3 layers:\n" + text, "```\n" + text + "\n```\n"}) {
      CAPTURE(saved);
      const Network network = read_text(saved);
      CHECK(network.inputs() == 4);
      CHECK(comparators_of(network) == Comparators{{0, 1}, {2, 3}, {0, 2}, {1, 3}, {1, 2}});
    }
  }
}

TEST_CASE("the user's layers, directions and numbering are kept") {
  CHECK(read_text("0:1\n2:3").depth() == 2);
  CHECK(read_text("[[(0,1)],[(2,3)]]").depth() == 2);
  CHECK(read_text("Inputs: 4\n\n0 1\n\n2 3").depth() == 2);
  CHECK(read_text("[[0,1],\n[2,3]]").depth() == 1);
  CHECK(comparators_of(read_text("Inputs: 2\n\n1 0")) == Comparators{{1, 0}});
  std::string note;
  CHECK(read_text("1:2,2:3", {.on_note = [&](const std::string& said) { note = said; }}).inputs() ==
        3);
  check_mentions(note, "counting from 1");
  CHECK(read_text("1:2,2:3", {.base = 0}).inputs() == 4);
  for (const std::string heading :
       {"inputs: 5", "# inputs: 5", "N=5", "A 5-input sorter", "5 inputs"})
    CHECK(read_text(heading + "\n0:1").inputs() == 5);
  CHECK(read_text("[[0,1,2,3],[0,2]]", {.format = "pairs"}).size() == 3);
  CHECK(comparators_of(read_text("Inputs: 3\n\n1 2")) == Comparators{{1, 2}});
  CHECK(to_text(read_text("2:5,0:1,4:5,0:3"), {"svg"}) ==
        to_text(read_text("2:5,4:5,0:1,0:3"), {"svg"}));
  CHECK(read_text("2:5,0:1,4:5,0:3").depth() == read_text("2:5,4:5,0:1,0:3").depth());
}

TEST_CASE("unclear or wrong text is refused with its place") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"5 4\n1 3 1 2\n2 4 3 4", "--from pairs or --from contest"},
      {"4 2\n0 1\n2 3\n", "pass --from pairs, or remove it"},
      {"[0,1,2,3]", "--from tuples"},
      {"[[0,1,2,3],[0,2,1,3],[1,2]]", "--from pairs"},
      {"S(0,1);\n#if X\nS(1,2);\n#endif", "text:2:1: conditional code"},
      {"S(a,b);\nS(0,1);", "text:2:1"},
      {"o:1\n1:2", "text:1:1: expected a network"},
      {"3 inputs, 2 CEs\n0:1", "states 2 comparators, but the list has 1"},
      {"Inputs: 3\nComparators: 2\n\n0 1", "states 2 comparators"},
      {"4 6\n1 3 1 2 2\n2 4 3 4 3",
       "text:2:1: the first line states 6 comparators, but there are 5"},
      {"Inputs: 8\n\n1 2\n3 9",
       "text:4:3: wire 9 does not exist: the network has 8 inputs (counting from 1? pass --base "
       "1)"},
      {"Inputs: 4\n\nO 1\n", "text:3:1: expected a wire's number"},
      {"0:1,2:2", "text:1:5: wire 2 is repeated"},
      {"0:1,two:3", "text:1:5: expected a wire's number, but found 'two'"},
      {"0:1\ntwo:3", "text:2:1"},
      {"0 1 two 3", "text:1:5"},
      {"O:1,2:3\n0:2", "text:1:1: expected a network"},
      {"O 1 2 3\n0 2", "text:1:1: expected a network"},
      {"0 1 2\n0 2", "text:1:6: expected a wire's number"},
      {"0:1,2:", "cut short"},
      {"[(0,1),(2,3)", "cut short"},
      {"[(0,1),(2,3]]", "text:1:12"},
      {"[(0,1),(2)]", "at least 2 wires"},
      {"[(0,1.5)]", "text:1:6"},
      {"0:-1", "text:1:3"},
      {"[0:1]", "counting from 0? pass --base 0"},
      {"0:99999999999", "past the limit"},
      {"SWAP(0,1); SORT(1,2);", "text:1:12: expected 'SWAP' as before"},
      {"S(a[0], b[1]);", "cannot number the wires 'a[0]' and 'b[1]'"},
      {"# nothing\n", "no comparators"},
      {std::string(1000, '('), "nested more than 64"},
  };
  for (const auto& bad : cases) check_mentions(error_of([&] { from_text(bad.first); }), bad.second);
  CHECK(read_text(cases[0].first, {.format = "contest"}).size() == 4);
  CHECK(read_text(cases[0].first, {.format = "pairs"}).size() == 5);
}

TEST_CASE("what is written reads back as the same network") {
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const std::size_t n = 1 + random.below(12);
    for (const std::string& format : readable_formats()) {
      if (format == "aiger" || format == "blif") continue;  // they hold circuits
      Comparators comparators = random_comparators(random, n, random.below(15),
                                                   format == "weft" || format == "tuples" ? 5 : 2);
      for (auto& comparator : comparators) {
        if (format == "cn") std::ranges::sort(comparator);
      }
      const Network network = Network::from_comparators(n, comparators);
      const std::string text = to_text(network, {format});
      CAPTURE(text);
      const bool unclear = error_of([&] { from_text(text); }).find("--from") != std::string::npos;
      const Network again = read_text(text, {.format = unclear ? format : ""});
      CHECK(again.inputs() == n);
      CHECK(again.depth() == network.depth());
      CHECK(comparators_of(again) == comparators_of(network));
    }
  }
}

TEST_CASE("a format that cannot hold the network says what to do") {
  const Network wide(3, {{{0, 1, 2}}});
  check_mentions(error_of([&] { to_text(wide, {"cn"}); }), "--expand");
  CHECK(holds_everywhere(from_text(to_text(wide, {.format = "cn", .expand = true})),
                         Property::sorts()));
  check_mentions(error_of([] { to_text(Network(2, {{{1, 0}}}), {"cn"}); }), "reversed");
  check_mentions(error_of([&] { to_text(to_circuit(wide), {"svg"}); }), "cannot hold a circuit");
  check_mentions(error_of([&] { to_text(wide, {"verilg"}); }), "did you mean 'verilog'");
}

TEST_CASE("the known cases") {
  const Model shipped = from_text("0:4,1:3,0:2,2:4,0:1,1:2,3:4");
  std::string failing;
  for (std::uint64_t input = 0; input < 32; ++input) {
    const std::string bits = fmt::format("{:05b}", input);
    if (!holds_on(shipped, Property::sorts(), bits_of(bits))) failing += bits + " ";
  }
  CHECK(failing == "00101 01010 10001 10100 10101 ");
  CHECK(checked_verify(shipped, Property::sorts()).outcome == Outcome::refuted);
  CHECK(checked_verify(from_text("0:4,1:5,2:6,3:7"), Property::top(4)).outcome == Outcome::refuted);
  CHECK(checked_verify(from_text("0:1,2:3,0:2,1:3"), Property::median()).outcome ==
        Outcome::proved);
  CHECK(checked_verify(from_text("0:1,2:3,0:2,1:3"), Property::sorts()).outcome ==
        Outcome::refuted);
}

}  // namespace
}  // namespace weft::test
