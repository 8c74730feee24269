#include "engine/verify/bdd/manager.hpp"

#include <bdd.h>
#include <fmt/format.h>
#include <pthread.h>

#include <algorithm>
#include <new>

// In C++ these names stand for wrappers that count references; the plain functions are faster.
#undef bdd_init
#undef bdd_ithvar

namespace weft {
namespace {

std::timed_mutex manager_mutex;
std::function<void()> poll_owner;

// Exceptions from these pass through BuDDy's C, which holds nothing that bdd_done does not free.
void on_collection(int /*before*/, bddGbcStat* /*statistics*/) { poll_owner(); }

void on_error(int code) {
  if (code == BDD_MEMORY) throw std::bad_alloc();
  if (code == BDD_NODENUM)
    throw Undecided{"the decision diagrams pass the memory budget (see --memory)"};
  throw std::logic_error(fmt::format("BuDDy: {}", bdd_errstring(code)));
}

// The thread that had the manager does not exist in a forked child. Its tables may be half
// written, so they are left alone, and the child does without diagrams.
bool is_lost = false;
const int fork_handler = pthread_atfork(nullptr, nullptr, [] {
  if (manager_mutex.try_lock()) return manager_mutex.unlock();
  is_lost = true;
});

// A node takes 20 bytes, twice that while the table grows, and its share of six caches of 24-byte
// entries.
constexpr int nodes_for_each_entry = 8;
constexpr std::uint64_t bytes_for_each_node = 40 + 6 * 24 / nodes_for_each_entry;

}  // namespace

DiagramManager::DiagramManager(Job& job, std::size_t variables, double seconds)
    : job_(job),
      variables_(variables),
      end_(job.control.seconds() + seconds),
      turn_(manager_mutex, std::defer_lock) {
  // BuDDy recurses once for each variable.
  constexpr std::size_t most_variables = 4096;
  if (variables > most_variables)
    throw Undecided{fmt::format("bdd takes up to {} inputs", most_variables)};
  const std::uint64_t most_nodes =
      std::min<std::uint64_t>(job.memory() / bytes_for_each_node, 1 << 30);
  if (most_nodes < 4 * variables + 256) on_error(BDD_NODENUM);
  while (!is_lost && !turn_.try_lock_for(std::chrono::milliseconds(10))) poll();
  if (is_lost || fork_handler != 0 || bdd_isrunning() != 0)
    throw Undecided{"another part of this process is using BuDDy"};

  // Small questions should not pay for a large table, nor large ones for collecting all the time.
  const auto first_nodes =
      static_cast<int>(std::min<std::uint64_t>(most_nodes / 2, 256 + 16 * variables * variables));
  poll_owner = [this] { poll(); };
  bdd_error_hook(on_error);
  bdd_init(std::min(first_nodes, 1 << 21), 64);
  try {
    bdd_error_hook(on_error);
    bdd_gbc_hook(on_collection);
    bdd_setmaxnodenum(static_cast<int>(most_nodes));
    bdd_setmaxincrease(1 << 22);
    bdd_setminfreenodes(70);
    bdd_setvarnum(static_cast<int>(variables));
    bdd_setcacheratio(nodes_for_each_entry);
  } catch (...) {
    bdd_done();
    throw;
  }
}

DiagramManager::~DiagramManager() { bdd_done(); }

void DiagramManager::poll() {
  job_.control.poll();
  if (job_.control.seconds() > end_) throw Undecided{"the decision diagrams take too long"};
}

DiagramManager::Diagram DiagramManager::variable(std::size_t number) {
  return bdd_ithvar(static_cast<int>(number));
}

DiagramManager::Diagram DiagramManager::apply(Operator op, Diagram a, Diagram b) {
  constexpr std::array codes{bddop_and, bddop_or, bddop_xor, bddop_diff};
  poll();
  return bdd_addref(bdd_apply(a, b, codes.at(static_cast<std::size_t>(op))));
}

// reach[t] is whether the variables from here on have t ones.
DiagramManager::Diagram DiagramManager::at_least(std::size_t ones) {
  std::vector<Diagram> reach(ones + 1, zero);
  reach[0] = one;
  for (std::size_t number = variables_; number-- > 0;) {
    poll();
    for (std::size_t t = ones; t > 0 && t + number >= ones; --t)
      release(
          std::exchange(reach[t], bdd_addref(bdd_ite(variable(number), reach[t - 1], reach[t]))));
  }
  std::for_each(reach.begin(), reach.end() - 1, release);
  return reach.back();
}

void DiagramManager::release(Diagram diagram) { bdd_delref(diagram); }

Bits DiagramManager::satisfying(Diagram diagram) const {
  Bits values(variables_, '0');
  while (diagram != one) {
    const bool is_one = bdd_low(diagram) == zero;
    values[static_cast<std::size_t>(bdd_var(diagram))] = is_one ? '1' : '0';
    diagram = is_one ? bdd_high(diagram) : bdd_low(diagram);
  }
  return values;
}

}  // namespace weft
