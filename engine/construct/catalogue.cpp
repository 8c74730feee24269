#include "engine/construct/catalogue.hpp"

#include <array>

#include "engine/construct/constructions.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"

namespace weft {

std::span<const Kind> kinds() {
  static constexpr auto all = std::to_array<Kind>({
      {"sorter", Kind::goal, nullptr, "-k --minimize", 2},
      {"median", Kind::goal, nullptr, "-k --minimize", 2},
      {"majority", Kind::goal, nullptr, "-k --minimize --gates", 2},
      {"select", Kind::goal, nullptr, "-k --minimize --rank", 2},
      {"top", Kind::goal, nullptr, "-k --minimize --top", 2},
      {"merger", Kind::goal, nullptr, "-k --minimize --first", 2},
      {"odd-even-merge", Kind::sorter, odd_even_merge_sorter},
      {"merge-exchange", Kind::sorter, merge_exchange},
      {"pairwise", Kind::sorter, pairwise},
      {"bitonic", Kind::sorter, bitonic},
      {"bose-nelson", Kind::sorter, bose_nelson},
      {"balanced", Kind::sorter, balanced},
      {"transposition", Kind::sorter, transposition},
      {"blocks", Kind::sorter, on_blocks, "-k", 2},
      {"depth3", Kind::sorter, depth3},
      {"columnsort", Kind::sorter, columnsort},
      {"sloping", Kind::sorter, sloping},
      {"parker-parberry", Kind::sorter, parker_parberry, "-k", 4},
      {"multiway", Kind::sorter, searched_sorter, "-k --minimize", 2},
      {"cube", Kind::sorter, cube, "-k --dimensions"},
      {"depth8", Kind::sorter, depth8},
      {"hypercube", Kind::sorter, hypercube, "-k", 4},
      {"hypercube-majority", Kind::majority, hypercube_majority, "-k --gates", 4},
      {"depth4-majority", Kind::majority, depth4_majority, "-k --gates"},
      {"s-sorter", Kind::lemma, s_sorter, "-k", 4},
      {"s-merge", Kind::lemma, s_merge, "-k --arrays --unsorted"},
      {"valiant", Kind::circuit, nullptr, "--gates --seed --layers"},
      {"amplifier", Kind::circuit, nullptr,
       "--gates --seed --layers --width --independence --ending"},
      {"approx-majority", Kind::circuit, nullptr, "--gates --epsilon"},
      {"self-reduce", Kind::circuit, nullptr,
       "-k --gates --seed --layers --width --independence --ending --inner"},
      {"derandomize", Kind::circuit, nullptr,
       "--gates --seed --layers --width --independence --ending --inner --seed-bits"},
      {"sub-log-squared", Kind::circuit, nullptr,
       "-k --gates --seed --layers --width --independence --ending --inner-arity --seed-bits"},
  });
  return all;
}

Minimize parse_minimize(std::string_view text) {
  if (text != "depth" && text != "size") fail_unknown("cost to minimize", text, {"depth", "size"});
  return text == "size" ? Minimize::size : Minimize::depth;
}

std::vector<std::string> kind_names() { return names_of(kinds()); }

const Kind& find_kind(std::string_view name, const BuildOptions& options) {
  const Kind& kind = find_named(kinds(), "kind", name);
  const std::initializer_list<std::pair<std::string_view, bool>> given{
      {"-k", options.arity.has_value()},
      {"--minimize", options.minimize != Minimize::depth},
      {"--rank", options.rank.has_value()},
      {"--top", options.top.has_value()},
      {"--first", options.first.has_value()},
      {"--dimensions", options.dimensions.has_value()},
      {"--arrays", options.arrays.has_value()},
      {"--unsorted", options.unsorted.has_value()},
      {"--gates", options.gates.has_value()},
      {"--seed", options.seed.has_value()},
      {"--layers", options.layers.has_value()},
      {"--width", options.width.has_value()},
      {"--independence", options.independence.has_value()},
      {"--ending", options.ending.has_value()},
      {"--epsilon", options.epsilon.has_value()},
      {"--inner", options.inner.has_value()},
      {"--inner-arity", options.inner_arity.has_value()},
      {"--seed-bits", options.seed_bits.has_value()},
  };
  for (const auto& [option, is_given] : given) {
    if (is_given &&
        fmt::format("{} ", kind.options).find(fmt::format("{} ", option)) == std::string::npos) {
      fail("{} does not take {}: its options are -n {}", name, option, kind.options);
    }
  }
  if (options.inputs == 0) fail("there must be at least 1 input: the nearest that works is -n 1");
  if (options.arity.value_or(2) < 2)
    fail("a sorter has at least 2 wires: the nearest that works is -k 2");
  return kind;
}

}  // namespace weft
