// docs/catalogue.md, from a catalogue.
#include "engine/search/tool/tables.hpp"

#include <fmt/format.h>

#include "engine/construct/known/published.hpp"
#include "engine/construct/plan.hpp"

namespace weft {
namespace {

// Bold where it meets the mark, and with a star where it is below.
std::string marked(std::uint64_t own, std::uint64_t mark) {
  return own > mark ? std::to_string(own) : fmt::format("**{}**{}", own, own < mark ? " ★" : "");
}

std::string cell(const Catalogue& catalogue, bool median, std::size_t n, std::size_t k, Cost mark) {
  const Entry* smallest = n > k ? catalogue.best(median, n, k, Minimize::size) : nullptr;
  if (smallest == nullptr) return " |";
  return fmt::format(" {} / {} |", marked(smallest->cost.size, mark.size),
                     marked(catalogue.best(median, n, k, Minimize::depth)->cost.depth, mark.depth));
}

}  // namespace

std::string catalogue_tables(const Catalogue& catalogue) {
  std::string text = R"(# The catalogue

`./run catalogue` writes this page. Each cell is the least size / the least depth, which may be of two networks.
[Searching](searching.md#the-catalogue) says where the figures come from.

## Pairs

Bold ties the published figure, and ★ beats it.

| n | sorter | published | median | published |
|---|---|---|---|---|
)";
  for (std::size_t n = 3; n <= most_mask_wires; ++n) {
    text += fmt::format("| {} |", n);
    for (const bool median : {false, true}) {
      const Cost best =
          published_best(median ? Property::median() : Property::sorts(), n, 2).value();
      text +=
          fmt::format("{} {} / {} |", cell(catalogue, median, n, 2, best), best.size, best.depth);
    }
    text += '\n';
  }
  for (const bool median : {false, true}) {
    text +=
        median
            ? "\n## Medians of k-sorters\n\n"
            : "\n## k-sorters\n\nBold meets the lower bound on depth that `weft plan` gives.\n\n";
    text +=
        "| n | k = 3 | k = 4 | k = 5 | k = 6 | k = 7 | k = 8 |\n|---|---|---|---|---|---|---|\n";
    for (std::size_t n = 4; n <= 32; ++n) {
      text += fmt::format("| {} |", n);
      for (std::size_t k = 3; k <= 8; ++k)
        text += cell(catalogue, median, n, k,
                     {median ? 0 : depth_lower_bound(Property::sorts(), n, k), 0});
      text += '\n';
    }
  }
  return text;
}

}  // namespace weft
