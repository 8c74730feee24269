#include "engine/verify/designer/hint.hpp"

#include <algorithm>

#include "engine/support/integers.hpp"
#include "engine/support/random.hpp"
#include "engine/verify/job.hpp"

namespace weft {

std::optional<Property> what_holds_instead(const Question& refuted, VerifyOptions options,
                                           double spent) {
  const double limit = options.time_limit.value_or(0);
  const Control::Clock::time_point start = Control::Clock::now();
  const auto seconds_left = [&] {
    return std::min(limit > 0 ? limit - spent : forever, 2.0) -
           std::chrono::duration<double>(Control::Clock::now() - start).count();
  };
  const Property& asked = refuted.property();
  if (refuted.network() == nullptr ||
      (asked != Property::sorts() && asked != Property::sorts_descending()))
    return std::nullopt;
  // A few runs on distinct values show which proof is worth trying.
  const std::size_t n = refuted.inputs();
  constexpr std::size_t runs = 6;
  std::size_t ascending = 0, descending = 0, medians = 0;
  Random random(0);
  for (std::size_t run = 0;
       run < runs && seconds_left() > 0 && ascending + descending + medians >= run; ++run) {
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
  bool goes_on = true;
  const auto on_progress = [&, told = options.on_progress](Method method, double done,
                                                           double total) {
    return goes_on = !told || told(method, done, total);
  };
  options = {.memory = options.memory, .threads = options.threads, .on_progress = on_progress};
  for (const Property& guess : guesses) {
    options.time_limit = seconds_left();
    if (!goes_on || options.time_limit <= 0) break;
    if (verify(Question(*refuted.network(), guess), options, kernels::default_target()).outcome ==
        Outcome::proved)
      return guess;
  }
  return std::nullopt;
}

}  // namespace weft
