#include "engine/search/keeper.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <stdexcept>
#include <utility>

#include "engine/io/output_file.hpp"
#include "engine/search/request.hpp"
#include "engine/support/json_line.hpp"
#include "weft/io.hpp"

namespace weft::searching {

Keeper::Keeper(std::string_view kind, const SearchOptions& options, const Task& task)
    : kind_(kind), options_(options), task_(task), bounds_(lower_bounds(task)) {
  std::error_code ignored;
  // Opening a pipe just to try it would end its reader's input.
  if (!options.output.empty() && !std::filesystem::is_fifo(options.output, ignored))
    rewritable_ = OutputFile(options.output).is_file();
}

bool Keeper::meets_wishes(Cost cost) const {
  return task_.fits(cost) &&
         measure_of(cost, task_.minimize) <= options_.target.value_or(saturated);
}

bool Keeper::is_enough(Cost cost) const {
  if (options_.target) return meets_wishes(cost);
  return task_.fits(cost) && cost.size <= bounds_.size &&
         (task_.minimize == Minimize::size || cost.depth <= bounds_.depth);
}

bool Keeper::offer(const Sequence& network, std::string_view origin) {
  const Cost cost = packed_cost(network);
  const std::lock_guard lock(mutex_);
  if (!best_offered_ || task_.better(cost, *best_offered_)) {
    best_offered_ = cost;
    waiting_ = {network, cost, std::string(origin)};
  }
  return is_enough(best_offered_.value());
}

bool Keeper::offer_output_file() {
  if (!rewritable_) return false;
  try {
    const Model model = load(options_.output, {.format = "weft"});
    const Network* held = std::get_if<Network>(&model);
    return held != nullptr && held->inputs() == task_.n && held->arity() <= task_.arity &&
           verify(*held, task_.property, {.time_limit = 5}).outcome == Outcome::proved &&
           offer(sequence_of(*held), "the output file");
  } catch (const Error&) {
    return false;  // It is missing, or is something else that the user wants replaced.
  }
}

void Keeper::settle(const std::function<bool()>& go_on) {
  std::optional<Offer> offer;
  {
    const std::lock_guard lock(mutex_);
    offer = std::exchange(waiting_, std::nullopt);
  }
  if (!offer) return;
  Network network = network_of(task_.n, offer->network);
  const Verdict verdict =
      verify(network, task_.property,
             {.threads = 1, .on_progress = [&](Method, double, double) { return go_on(); }});
  if (verdict.outcome == Outcome::refuted)
    throw std::logic_error("the search took a wrong network for a right one");
  if (verdict.outcome != Outcome::proved) {
    // Worse networks may yet be provable.
    const std::lock_guard lock(mutex_);
    if (!waiting_) best_offered_.reset();
    if (!waiting_ && best_.network) best_offered_ = {best_.network->depth(), best_.network->size()};
    return;
  }
  network.notes.property = task_.property;
  network.notes.json["construction"] = JsonLine()
                                           .text("kind", kind_)
                                           .text("built_by", "search")
                                           .number("n", task_.n)
                                           .number("k", network.arity())
                                           .number("seed", options_.seed)
                                           .text("from", offer->origin)
                                           .object();
  if (rewritable_) save(network, options_.output);
  best_.network = std::move(network);
  best_.reached = meets_wishes(offer->cost);
  best_.optimal = task_.fits(offer->cost) &&
                  measure_of(offer->cost, task_.minimize) <= measure_of(bounds_, task_.minimize);
}

void Keeper::close() const {
  if (best_.network && !rewritable_ && !options_.output.empty())
    save(*best_.network, options_.output);
}

}  // namespace weft::searching
