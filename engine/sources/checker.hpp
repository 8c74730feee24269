// The verdict on one function of a file: a call of it is planned and compiled, a few runs show what
// to ask of it, and then it is judged.
#pragma once

#include <deque>

#include "engine/sources/plans.hpp"
#include "engine/sources/sources.hpp"

namespace weft::sources {

/// A function, as the compiler and the text reader see it.
struct Unit {
  bool text_has_network() const { return finding.model && finding.role == Reading::checked; }

  std::string name;
  std::size_t line;
  std::optional<Signature> signature{};
  /// At first what the text reader says, if anything.
  Finding finding{{.role = Reading::passed_over}};
  std::vector<std::size_t> callees{};
  std::optional<Plan> plan{};
  const compile::Caller* caller = nullptr;
  std::size_t first_entry = 0;
  bool is_decided = false, gives_value = false;
};

class Checker {
 public:
  Checker(const Task& task, const Given& given, compile::Language language,
          const words::Limits& limits)
      : task_(task), given_(given), language_(language), whole_(limits) {}

  /// Comes first, with all the functions.
  void compile_together(std::vector<Unit>& units);
  bool must_be_checked(const Unit& unit) const;
  /// Leaves a verdict, a model, an error or the role `passed_over` in its finding.
  void decide(Unit& unit, const words::Limits& limits);

 private:
  using Caller = compile::Caller;
  using Run = compile::Run;

  std::size_t keys_in_text(const Unit& unit) const;
  std::vector<std::size_t> sizes_for(const Unit& unit, const Plan& plan) const;
  void add_entries(Unit& unit, Plan plan, compile::Request& request) const;
  std::optional<Plan> plain_plan(const Unit& unit) const;
  compile::Request empty_request() const;
  void compile_alone(Unit& unit);
  void check_call(Unit& unit, const Plan& plan) const;
  bool choose_question(const Unit& unit, const Plan& plan, Run& run,
                       std::optional<Property>& property, const words::Limits& limits) const;
  static std::size_t keys_touched(const Caller& caller, const Run& run,
                                  const words::Limits& limits);
  std::optional<Finding> by_compiler(Unit& unit, const words::Limits& limits);

  const Task& task_;
  const Given& given_;
  const compile::Language language_;
  const words::Limits& whole_;
  std::deque<Caller> callers_;
  bool is_alone_ = false;  // the file has one function
};

}  // namespace weft::sources
