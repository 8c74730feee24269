#include "engine/verify/sat/solver.hpp"

#include <algorithm>
#include <cadical.hpp>
#include <future>
#include <thread>

namespace weft {
namespace {

constexpr int satisfiable = 10;
constexpr int unsatisfiable = 20;

// CaDiCaL 2.2 gives this a new name, and 3.0 drops the old one.
template <class CaDiCaLSolver>
void declare_variables(CaDiCaLSolver& solver, int count) {
  if constexpr (requires { solver.resize(count); }) {
    solver.resize(count);
  } else {
    solver.reserve(count);
  }
}

// False where no thread may be made.
template <class Work>
bool run_detached(Work work) {
  try {
    std::thread(std::move(work)).detach();
    return true;
  } catch (const std::system_error&) {
    return false;
  }
}

}  // namespace

// An exception may leave CaDiCaL only from `learning`, where its clauses are whole, and it can then
// only be destroyed.
class Solver::State : public CaDiCaL::Terminator, public CaDiCaL::Learner {
 public:
  explicit State(std::uint64_t room) : room_(room), left_(room) {
    solver->set("quiet", 1);
    // Most questions are unsatisfiable, since sampling has had its turn; stable phases only delay
    // those.
    solver->set("stabilize", 0);
    // Deciding from the inputs on, and not shrinking learned clauses, is 1.6 to 2.5 times as fast
    // on deep networks such as the transposition sorters, and costs nothing on merging ones.
    solver->set("reverse", 1);
    solver->set("shrink", 0);
    solver->set("factor", 0);  // it would add variables of its own
    solver->connect_terminator(this);
    solver->connect_learner(this);
  }

  // One violation at a time: each that is ruled out becomes a lemma for the next.
  int solve() try {
    while (!open.empty()) {
      if (left_ == 0) count_clauses();
      if (terminate()) return 0;
      solver->assume(open.back());
      const int status = solver->solve();
      if (stop_) std::rethrow_exception(stop_);
      if (status == satisfiable) return status;
      if (status != unsatisfiable) continue;
      solver->add(-open.back());
      solver->add(0);
      open.pop_back();
    }
    return unsatisfiable;
  } catch (const std::bad_alloc&) {
    // The solver may be half updated, and destroying it could crash.
    std::ignore = solver.release();
    throw;
  }

  bool terminate() override {
    try {
      if (!stop_) poll();
    } catch (...) {
      stop_ = std::current_exception();
    }
    return stop_ || left_ == 0 || seconds_over() > 0;
  }
  void rethrow() const {
    if (stop_) std::rethrow_exception(stop_);
  }

  // A clause has a head and two watches, and collecting garbage copies it.
  bool learning(int literals) override {
    const std::uint64_t bytes = 2 * (64 + 4 * static_cast<std::uint64_t>(literals));
    if (bytes > left_) unheeded_bytes_ += bytes - left_;
    left_ -= std::min(left_, bytes);
    bytes_ += bytes;
    ++clauses_;
    unheeded_clauses_ = terminate() ? unheeded_clauses_ + 1 : 0;
    rethrow();
    if (unheeded_bytes_ > Job::allowance) run_out_of_memory();
    if (unheeded_clauses_ > 100 && seconds_over() > std::max(turn, 1.0))
      throw Undecided{"sat does not end its turn"};
    return false;
  }
  void learn(int /*literal*/) override {}

  std::unique_ptr<CaDiCaL::Solver> solver = std::make_unique<CaDiCaL::Solver>();
  std::vector<int> open;  // the violations not yet ruled out, the next one last
  kernels::Poll poll;
  Control::Clock::time_point began;
  double turn = 0;
  std::atomic<bool> is_abandoned = false;

 private:
  [[noreturn]] static void run_out_of_memory() {
    throw Undecided{"what sat learns passes the memory budget (see --memory)"};
  }

  double seconds_over() const {
    return std::chrono::duration<double>(Control::Clock::now() - began).count() - turn;
  }

  // That is possible only between calls.
  void count_clauses() {
    const auto kept = static_cast<std::uint64_t>(solver->redundant());
    left_ = room_ - std::min(room_, kept * (bytes_ / std::max<std::uint64_t>(clauses_, 1)));
    unheeded_bytes_ = 0;
    if (left_ <= room_ / 16) run_out_of_memory();
  }

  const std::uint64_t room_;
  std::uint64_t left_, unheeded_bytes_ = 0, unheeded_clauses_ = 0;
  std::uint64_t bytes_ = 0, clauses_ = 0;  // of all that it has ever learned
  std::exception_ptr stop_;
};

Solver::Solver(const Formula& formula, Control& control, std::uint64_t room)
    : control_(control),
      is_large_(formula.variables() > 100'000),
      state_(std::make_shared<State>(room)) {
  CaDiCaL::Solver& solver = *state_->solver;
  declare_variables(solver, static_cast<int>(formula.variables()));
  state_->open = formula.violations();
  for (const int literal : state_->open) solver.freeze(literal);
  std::size_t clauses = 0;
  try {
    formula.for_each_clause([&](std::span<const int> clause) {
      for (const int literal : clause) solver.add(literal);
      solver.add(0);
      if (++clauses % 0x4000 == 0) control.poll();
    });
  } catch (const Undecided&) {
    let_go();
    throw;
  }
}

Solver::~Solver() { let_go(); }

// Freeing millions of clauses takes a second, which a job that has been stopped does not have.
void Solver::let_go() {
  if (is_large_ && control_.has_stopped()) run_detached([state = std::move(state_)] {});
}

int Solver::run_on_own_thread() {
  std::packaged_task<int()> task([state = state_] { return state->solve(); });
  std::future<int> status = task.get_future();
  state_->poll = [state = state_.get()] {
    if (state->is_abandoned) throw Undecided{"abandoned", true};
  };
  if (!run_detached(std::move(task))) {
    state_->poll = control_.poller();
    return state_->solve();
  }
  try {
    while (status.wait_for(std::chrono::milliseconds(5)) != std::future_status::ready)
      control_.poll();
  } catch (...) {
    state_->is_abandoned = true;
    throw;
  }
  return status.get();
}

std::optional<Fault> Solver::run(std::size_t inputs, double seconds) {
  state_->poll = control_.poller();
  state_->began = Control::Clock::now();
  state_->turn = seconds;
  const int status = is_large_ ? run_on_own_thread() : state_->solve();
  state_->rethrow();
  if (status == unsatisfiable) return Fault();
  if (status != satisfiable) return std::nullopt;
  Bits input;
  for (int variable = 1; input.size() < inputs; ++variable)
    input += state_->solver->val(variable) > 0 ? '1' : '0';
  return Fault(input);
}

}  // namespace weft
