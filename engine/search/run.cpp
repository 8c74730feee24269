// Runs episodes on every thread until time, steps or the caller end the search. The calling thread
// also keeps house: between its own steps it has the best network proved, and reports progress.
#include "engine/search/run.hpp"

#include <atomic>
#include <chrono>
#include <exception>

#include "engine/construct/unproved.hpp"
#include "engine/search/keeper.hpp"
#include "engine/search/neighbours.hpp"
#include "engine/search/parts.hpp"
#include "engine/search/request.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/threads.hpp"

namespace weft::searching {
namespace {

constexpr double seconds_between_reports = 0.05;
// How long a proof may go on after the search has ended.
constexpr double seconds_of_grace = 10;

class SearchRun {
 public:
  SearchRun(std::string_view kind, const SearchOptions& options, const Surroundings& surroundings)
      : kind_(kind),
        options_(options),
        surroundings_(surroundings),
        task_(task_for(kind, options)),
        keeper_(kind, options, task_),
        parts_(task_, options.fresh ? Catalogue::none() : *surroundings.catalogue),
        strategy_(task_, parts_),
        neighbours_(task_,
                    options.fresh || options.start ? Catalogue::none() : *surroundings.catalogue,
                    parts_),
        time_limit_(options.time_limit.value_or(options.steps ? 0 : 60)) {}

  SearchResult run() {
    begin();
    settle();
    run_workers(thread_count(options_.threads), [&](std::size_t worker) {
      try {
        work(worker);
      } catch (...) {
        stopped_ = true;
        throw;
      }
    });
    while (surroundings_.others_are_done && !surroundings_.others_are_done(stopped_)) keep_house();
    receive();
    settle();
    keeper_.close();
    if (error_) std::rethrow_exception(error_);
    return result();
  }

 private:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  SearchResult result() const {
    SearchResult result = keeper_.best();
    result.steps = steps_;
    result.seconds = seconds();
    return result;
  }

  void offer(const Sequence& network, std::string_view origin) {
    if (keeper_.offer(network, origin)) stopped_ = true;
  }

  void start_from(const Sequence& network, std::string_view origin) {
    offer(network, origin);
    strategy_.add(network, origin);
  }

  void begin() {
    if (options_.start) {
      check_start(*options_.start);
      return start_from(sequence_of(*options_.start), "the given network");
    }
    if (lower_bounds(task_).size == 0) return offer({}, "nothing");
    if (options_.fresh) return;
    for (const Derived& known : known_networks(kind_, options_, task_, *surroundings_.catalogue))
      start_from(known.sequence, known.how);
    // A second run must not undo the first.
    if (task_.prefix.empty() && keeper_.offer_output_file()) stopped_ = true;
  }

  void check_start(const Network& start) {
    const Verdict verdict =
        verify(start, task_.property,
               {.threads = options_.threads,
                .on_progress = [&](Method, double, double) { return caller_agrees(); }});
    if (error_) std::rethrow_exception(error_);
    if (verdict.counterexample) {
      fail(
          "--start is refuted for '{}': input {} gives {} (wire 0 first); mend it, or pass it as "
          "--prefix to have it completed",
          task_.property.name(), verdict.counterexample->input, verdict.counterexample->output);
    }
    if (verdict.outcome != Outcome::proved)
      throw Unproved("--start could not be proved: " + verdict.reason);
  }

  void receive() {
    if (!surroundings_.receive) return;
    for (const Network& network : surroundings_.receive())
      start_from(sequence_of(network), "another rank");
  }

  // An exception waits for the end: the best network must still be saved, and CaDiCaL, from which
  // this may be called, must not be left by one.
  template <class Action>
  void guarded(Action action) {
    try {
      if (!error_) action();
    } catch (...) {
      error_ = std::current_exception();
      stopped_ = true;
    }
  }

  bool caller_agrees() {
    bool agrees = false;
    guarded([&] { agrees = !options_.on_progress || options_.on_progress(result()); });
    return agrees;
  }

  bool is_over() const {
    return stopped_ || steps_ >= options_.steps.value_or(saturated) ||
           (time_limit_ > 0 && seconds() >= time_limit_);
  }

  void settle() {
    const double began = seconds();
    double last_running = began;
    keeper_.settle([&] {
      if (!caller_agrees()) stopped_ = true;
      if (!is_over()) last_running = seconds();
      return seconds() < last_running + seconds_of_grace;
    });
    // Early gains come fast, and proving each would leave no time to search.
    next_proof_ = seconds() + std::min(8 * (seconds() - began), 2.0);
  }

  void keep_house() {
    if (seconds() < next_report_) return;
    guarded([&] {
      receive();
      if (seconds() >= next_proof_) settle();
    });
    if (!caller_agrees()) stopped_ = true;
    next_report_ = seconds() + seconds_between_reports;
  }

  void work(std::size_t worker) {
    Random random(options_.seed, surroundings_.stream << 32 | worker);
    const auto go_on = [&](std::uint64_t steps) {
      if (worker == 0) keep_house();
      if (is_over()) return false;
      steps_ += steps;
      return true;
    };
    while (go_on(0)) {
      if (parts_.is_due(steps_)) {
        parts_.run_episode(go_on, random);
      } else if (!neighbours_.empty() && random.one_in(2)) {
        neighbours_.run_episode(go_on, std::bind_front(&SearchRun::start_from, this), random);
      } else {
        strategy_.run_episode(go_on, std::bind_front(&SearchRun::offer, this), random);
      }
    }
  }

  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
  std::string_view kind_;
  const SearchOptions& options_;
  const Surroundings& surroundings_;
  Task task_;
  Keeper keeper_;
  Parts parts_;
  Strategy strategy_;
  Neighbours neighbours_;
  double time_limit_;
  double next_report_ = 0, next_proof_ = 0;
  std::exception_ptr error_;
  std::atomic<bool> stopped_ = false;
  std::atomic<std::uint64_t> steps_ = 0;
};

}  // namespace

SearchResult run_search(std::string_view kind, const SearchOptions& options,
                        const Surroundings& surroundings) {
  return SearchRun(kind, options, surroundings).run();
}

}  // namespace weft::searching

weft::SearchResult weft::search(std::string_view kind, const SearchOptions& options) {
  return searching::run_search(kind, options, {});
}
