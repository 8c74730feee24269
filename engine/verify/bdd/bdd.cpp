#include "engine/verify/bdd/bdd.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engine/lower/lower.hpp"
#include "engine/lower/violation.hpp"
#include "engine/model/gates.hpp"
#include "engine/verify/bdd/counting.hpp"
#include "engine/verify/bdd/diagrams.hpp"
#include "engine/verify/circuits/collapse.hpp"
#include "engine/verify/race.hpp"
#include "weft/error.hpp"

namespace weft {
namespace {

using kernels::Op;

// The question in gates of two inputs. Sorted bits have small diagrams, so sorters and thresholds
// are spelled out in comparators, and not in adders. The program's last inputs stand for tests of
// the number of ones, whose diagrams are made directly.
struct Violation {
  static constexpr std::size_t most_tests = 2;

  explicit Violation(Job& job) : program(job.question.inputs() + most_tests) {
    const Question& question = job.question;
    std::vector<Value> values = input_values(question.inputs());
    // For a merger, a 1 in a list makes the rest of that list 1.
    for (std::size_t wire = 1;
         wire < values.size() && question.property().kind() == Property::Kind::merges; ++wire) {
      if (wire != question.property().first())
        values[wire] = program.or_(values[wire - 1], values[wire]);
    }
    const kernels::Poll poll = job.control.poller();
    if (const Network* network = question.network()) {
      for (std::size_t index = 0; index < network->size(); ++index)
        lower_in_pairs(program, network->comparator(index), values, poll);
    } else {
      try {
        values = lower(program, in_and_or_gates(simplified(*question.circuit(), poll), poll),
                       values, poll);
      } catch (const Error& too_large) {
        throw Undecided{too_large.what()};
      }
    }
    output = violation(program, question, values, [&](std::size_t ones) {
      tests.push_back(ones);
      return Program::input(question.inputs() + tests.size() - 1);
    });
  }

  Program program;
  std::vector<std::size_t> tests;
  Value output;
};

// Depth first from the output, so that inputs which meet early get neighbouring variables.
std::vector<Value> in_order_of_need(const Program& program, Value output) {
  std::vector<Value> order;
  std::vector<bool> seen(program.operations.size());
  for (std::vector<std::pair<Value, std::size_t>> path{{output, 0}}; !path.empty();) {
    const Value value = path.back().first;
    const std::span<const Value> operands = program.operations[value].reads();
    if (path.back().second == operands.size()) {
      order.push_back(value);
      path.pop_back();
    } else if (const Value next = operands[path.back().second++]; !seen[next]) {
      seen[next] = true;
      path.emplace_back(next, 0);
    }
  }
  return order;
}

bdd::Function apply(bdd::Diagrams& store, Op op, const bdd::Function& a, const bdd::Function& b) {
  switch (op) {
    case Op::and_:
      return store.and_(a, b);
    case Op::or_:
      return store.or_(a, b);
    case Op::xor_:
      return store.xor_(a, b);
    case Op::and_not:
      return store.and_(a, store.not_(b));
    default:
      throw std::logic_error("an operation has no decision diagram");
  }
}

}  // namespace

Fault check_by_diagrams(Job& job) {
  job.method = Method::bdd;
  job.control.set_progress(Method::bdd, 0, 0);
  const std::size_t n = job.question.inputs();
  if (n > bdd::most_variables)
    throw Undecided{fmt::format("bdd takes up to {} inputs", bdd::most_variables)};
  const std::uint64_t tables = 150 * operations_in_pairs(job.question);
  job.need_room_for(tables, "the gates for bdd");
  bdd::Diagrams store(job.memory_beside(tables), job.control.poller());
  const Violation asked(job);
  const std::vector<kernels::Operation>& operations = asked.program.operations;
  std::vector<Value> order = in_order_of_need(asked.program, asked.output);
  std::vector<std::uint32_t> uses(operations.size());
  std::vector<bdd::Variable> variable_of(n, bdd::no_variable);
  bdd::Variable variables = 0;
  for (const Value value : order) {
    for (const Value operand : operations[value].reads()) ++uses[operand];
    if (operations[value].op == Op::input && operations[value].operands[0] < n)
      variable_of[operations[value].operands[0]] = variables++;
  }
  std::vector<bdd::Diagrams::Term> terms;
  for (bdd::Variable& variable : variable_of) {
    if (variable == bdd::no_variable) variable = variables++;
    terms.push_back({variable, 1});
  }
  std::ranges::sort(order);

  std::vector<bdd::Function> diagrams(operations.size());
  for (const Value value : order) {
    const kernels::Operation& operation = operations[value];
    const auto [a, b, c] = operation.operands;
    diagrams[value] = operation.op == Op::constant ? store.constant(value == kernels::ones)
                      : operation.op != Op::input
                          ? apply(store, operation.op, diagrams[a], diagrams[b])
                      : a < n ? store.variable(variable_of[a])
                              : store.at_least(terms, asked.tests.at(a - n));
    for (const Value operand : operation.reads()) {
      if (--uses[operand] == 0) diagrams[operand] = {};
    }
  }
  if (diagrams[asked.output].edge() == bdd::zero) return std::nullopt;
  Bits by_variable(n, '0');
  for (const bdd::Variable variable :
       store.satisfying(diagrams[asked.output], [] { return false; }))
    by_variable[variable] = '1';
  Bits input;
  const Property& property = job.question.property();
  for (std::size_t wire = 0; wire < n; ++wire) {
    const bool follows =
        property.kind() == Property::Kind::merges && wire != 0 && wire != property.first();
    input += follows && input.back() == '1' ? '1' : by_variable[variable_of[wire]];
  }
  return input;
}

Fault check_by_bdd(Job& job) {
  job.method = Method::bdd;
  if (job.question.network() != nullptr) return check_by_diagrams(job);
  job.need_room_for(bytes_to_rewrite(job.question), "rewriting the circuit");
  const Circuit smaller = collapsed(*job.question.circuit(), job.control.poller());
  return job.on(Question(smaller, job.question.property()), [](Job& own) {
    const std::uint64_t eighth = own.memory() / 8;
    return race(own, {{bdd::check_by_counting, eighth}, {check_by_diagrams, 7 * eighth}});
  });
}

}  // namespace weft
