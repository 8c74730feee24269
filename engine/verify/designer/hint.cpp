#include "engine/verify/designer/hint.hpp"

#include <algorithm>

#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"
#include "engine/verify/job.hpp"

namespace weft {

std::optional<Property> what_holds_instead(const Question& refuted, VerifyOptions options) {
  const Property& asked = refuted.property();
  if (refuted.network() == nullptr ||
      (asked != Property::sorts() && asked != Property::sorts_descending()))
    return std::nullopt;
  // A few runs on distinct values show which proof is worth trying.
  const std::size_t n = refuted.inputs();
  constexpr std::size_t runs = 6;
  std::size_t ascending = 0, descending = 0, medians = 0;
  Random random(0);
  for (std::size_t run = 0; run < runs && ascending + descending + medians >= run; ++run) {
    std::vector<std::uint32_t> values = indices(n);
    random.shuffle(std::span(values));
    values = evaluate(*refuted.network(), std::move(values));
    ascending += std::ranges::is_sorted(values) ? 1 : 0;
    descending += std::ranges::is_sorted(values, std::greater()) ? 1 : 0;
    medians += values[(n - 1) / 2] + values[n / 2] == n - 1 ? 1 : 0;
  }
  std::vector<Property> guesses;
  if (asked == Property::sorts() && descending == runs)
    guesses.push_back(Property::sorts_descending());
  if (asked != Property::sorts() && ascending == runs) guesses.push_back(Property::sorts());
  // A large sorter with one fault is often still a median, which is slow to prove and helps nobody.
  if (medians == runs && n > 2 && (n <= 16 || ascending + descending == 0))
    guesses.push_back(Property::median());
  options = {.time_limit = options.time_limit.value_or(0) > 0
                               ? std::min(options.time_limit.value_or(0), 2.0)
                               : 2,
             .memory = options.memory,
             .threads = options.threads,
             .on_progress = options.on_progress};
  for (const Property& guess : guesses) {
    if (verify(Question(*refuted.network(), guess), options, kernels::default_target()).outcome ==
        Outcome::proved)
      return guess;
  }
  return std::nullopt;
}

}  // namespace weft
