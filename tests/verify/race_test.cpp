#include "engine/verify/race.hpp"
#include "tests/support/oracle.hpp"

#include <stdexcept>

namespace weft::test {
namespace {

Fault never_ends(Job& job) {
  for (;;) job.control.poll();
}

Fault gives_up(Job& /*job*/) { throw Undecided{"too hard"}; }

// It needs many turns.
Fault finds_a_fault(Job& job) {
  job.method = Method::sat;
  for (const double end = job.control.seconds() + 0.05; job.control.seconds() < end;)
    job.control.poll();
  return "10";
}

struct Track {
  Fault run(const std::vector<Fault (*)(Job&)>& checks, double seconds = forever) {
    std::vector<Contender> contenders;
    contenders.reserve(checks.size());
    for (const auto check : checks) contenders.push_back({check, 1});
    return race(job, contenders, seconds);
  }
  Undecided refusal(const std::vector<Fault (*)(Job&)>& checks, double seconds = forever) {
    try {
      run(checks, seconds);
    } catch (const Undecided& undecided) {
      return undecided;
    }
    return {"an answer"};
  }

  VerifyOptions options;
  Network network{2, {}};
  Question question{network, std::nullopt};
  Control control{options};
  Job job{question, options, kernels::default_target(), control};
};

TEST_CASE("no contender starves another, on any number of threads") {
  for (const std::size_t threads : {1, 2, 4}) {
    CAPTURE(threads);
    Track track{{.threads = threads}};
    CHECK(track.run({never_ends, never_ends, finds_a_fault}) == "10");
    CHECK(track.job.method == Method::sat);
    CHECK(track.run({gives_up, finds_a_fault, never_ends}) == "10");
    CHECK(track.run({finds_a_fault, never_ends, gives_up}) == "10");
    CHECK(track.refusal({gives_up, gives_up}).reason == "too hard");
    CHECK_FALSE(track.refusal({never_ends, never_ends}, 0.05).stopped);
    const auto fails = [](Job&) -> Fault { throw std::logic_error("a bug"); };
    CHECK_THROWS_AS(track.run({never_ends, fails}), std::logic_error);
  }
}

TEST_CASE("a race hears of the time limit and of an interruption, whoever is still running") {
  for (const std::size_t threads : {1, 2}) {
    for (const auto first : {never_ends, gives_up}) {
      CHECK(Track{{.time_limit = 0.05, .threads = threads}}.refusal({first, never_ends}).stopped);
      const auto interrupt = [own = std::this_thread::get_id()](Method, double, double) {
        CHECK(std::this_thread::get_id() == own);
        return false;
      };
      CHECK(Track{{.threads = threads, .on_progress = interrupt}}
                .refusal({first, never_ends})
                .reason == "interrupted");
    }
  }
}

}  // namespace
}  // namespace weft::test
