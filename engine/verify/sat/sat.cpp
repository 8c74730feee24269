#include "engine/verify/sat/sat.hpp"

#include <algorithm>
#include <cadical.hpp>
#include <cmath>
#include <limits>

#include "engine/lower/lower.hpp"
#include "engine/verify/sets/groups.hpp"
#include "weft/error.hpp"

namespace weft {
namespace {

constexpr int satisfiable = 10;
constexpr int unsatisfiable = 20;

// CaDiCaL 2.2 gives this a new name, and 3.0 drops the old one.
template <class Solver>
void declare_variables(Solver& solver, int count) {
  if constexpr (requires { solver.resize(count); }) {
    solver.resize(count);
  } else {
    solver.reserve(count);
  }
}

// CaDiCaL must not be left by an exception, so one from the poll waits here until it has returned.
class Deadline : public CaDiCaL::Terminator {
 public:
  Deadline(Control& control, double seconds)
      : control_(control), end_(control.seconds() + seconds) {}

  bool terminate() override {
    try {
      if (!stop_) control_.poll();
    } catch (...) {
      stop_ = std::current_exception();
    }
    return stop_ || control_.seconds() > end_;
  }

  void rethrow() const {
    if (stop_) std::rethrow_exception(stop_);
  }

 private:
  Control& control_;
  double end_;
  std::exception_ptr stop_;
};

// A variable with its clauses and watches takes some 500 bytes, and learning doubles that.
double bytes_of_formula(const Question& question) {
  const std::size_t arity =
      question.network() != nullptr ? question.network()->arity() : question.circuit()->arity();
  const double spelled_out = std::max(1.0, std::pow(std::log2(arity + 1), 2) / 8);
  return 1000 * spelled_out * static_cast<double>(estimated_operations(question));
}

}  // namespace

// A solver takes long to find that a group is sorted, so it is told. Telling it the order within
// small or unsorted groups only disturbs its own search.
Formula::Cut known_order(const Groups& groups, const Network& network) {
  constexpr std::size_t least_wires = 8;
  Formula::Cut cut;
  for (const StateSet* set : groups.factors()) {
    const std::vector<Wire>& wires = set->wires();
    if (!set->is_chain() || wires.size() < least_wires) continue;
    for (std::size_t i = 1; i < wires.size(); ++i) cut.ordered.emplace_back(wires[i - 1], wires[i]);
  }
  if (cut.ordered.empty()) return cut;
  cut.is_before.assign(network.size(), true);
  for (const std::uint32_t index : groups.remaining()) cut.is_before[index] = false;
  return cut;
}

SatSearch::SatSearch(Job& job, Formula::Cut known) : job_(job), cut_(std::move(known)) {
  if (bytes_of_formula(job.question) > static_cast<double>(job.memory())) {
    throw Undecided{"the formula for sat would pass the memory budget (see --memory)"};
  }
  load(true);
}

SatSearch::~SatSearch() = default;

void SatSearch::load(bool strict) {
  strict_ = strict;
  std::optional<Formula> formula;
  try {
    formula.emplace(job_.question, strict, cut_, job_.control.poller());
  } catch (const Error& too_large) {
    throw Undecided{too_large.what()};
  }
  solver_ = std::make_unique<CaDiCaL::Solver>();
  solver_->set("quiet", 1);
  // Most questions are unsatisfiable, since sampling has had its turn; stable phases only delay
  // those.
  solver_->set("stabilize", 0);
  // Deciding from the inputs on, and not shrinking learned clauses, is 1.6 to 2.5 times as fast on
  // deep networks such as the transposition sorters, and costs nothing on merging ones.
  solver_->set("reverse", 1);
  solver_->set("shrink", 0);
  solver_->set("factor", 0);  // it would add variables of its own
  declare_variables(*solver_, static_cast<int>(formula->variables()));
  open_ = formula->violations();
  for (const int literal : open_) solver_->freeze(literal);
  std::size_t clauses = 0;
  formula->for_each_clause([&](std::span<const int> clause) {
    for (const int literal : clause) solver_->add(literal);
    solver_->add(0);
    if (++clauses % 0x10000 == 0) job_.control.poll();
  });
}

// One violation at a time: each that is ruled out becomes a lemma for the next.
int SatSearch::solve() {
  for (; !open_.empty(); open_.pop_back()) {
    solver_->assume(open_.back());
    if (const int status = solver_->solve(); status != unsatisfiable) return status;
    solver_->add(-open_.back());
    solver_->add(0);
  }
  return unsatisfiable;
}

std::optional<Fault> SatSearch::run(double seconds) {
  job_.control.set_progress(Method::sat, 0, 0);
  Deadline deadline(job_.control, seconds);
  solver_->connect_terminator(&deadline);
  int status = 0;
  try {
    status = solve();
  } catch (const std::bad_alloc&) {
    // The solver may be half updated, and destroying it could crash.
    [[maybe_unused]] const CaDiCaL::Solver* abandoned = solver_.release();
    throw;
  }
  solver_->disconnect_terminator();
  deadline.rethrow();
  if (status == unsatisfiable) return Fault();
  if (status != satisfiable) return std::nullopt;

  Bits input;
  for (int variable = 1; input.size() < job_.question.inputs(); ++variable)
    input += solver_->val(variable) > 0 ? '1' : '0';
  if (!strict_ || breaks(job_.question, input)) return Fault(input);
  load(false);
  return run(seconds);
}

Fault check_by_sat(Job& job) {
  job.method = Method::sat;
  return SatSearch(job, {}).run(std::numeric_limits<double>::infinity()).value();
}

}  // namespace weft
