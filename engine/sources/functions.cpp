// Which functions of a file that compiles get a verdict, and from whom. The text reader only
// proposes: it names the templates, and says what a straight-line function is meant to do. Wherever
// a call can be made, the compiler decides. A function that may be a sorter is never passed over in
// silence.
#include <algorithm>
#include <set>

#include "engine/io/code/callees.hpp"
#include "engine/sources/checker.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::sources {
namespace {

using compile::Caller;
bool gives_one_of_two(const Signature& signature) {
  return signature.result.form == Parameter::value && signature.parameters.size() == 2 &&
         std::ranges::count(signature.parameters, Parameter::value, &Parameter::form) == 2;
}

bool is_comparator(const Unit& unit) {
  const Network* network =
      unit.finding.model ? std::get_if<Network>(&*unit.finding.model) : nullptr;
  return network != nullptr && network->inputs() == 2;
}

class FunctionStudy {
 public:
  FunctionStudy(const Task& task, const Given& given, const Caller& survey,
                const words::Limits& limits)
      : task_(task),
        survey_(survey),
        whole_(limits),
        checker_(task, given, survey.compiled().language, limits) {}

  std::vector<Finding> run(std::vector<Reading> text) {
    std::vector<Finding> findings = gather(std::move(text));
    if (!task_.reading.function.empty() && keep_chosen()) findings.clear();
    checker_.compile_together(units_);
    // Callers come before what they call.
    std::vector<Unit*> order;
    for (Unit& unit : units_) order.push_back(&unit);
    std::ranges::stable_sort(order, std::greater(), [](const Unit* unit) {
      return std::tuple(!unit->signature, unit->signature ? unit->callees.size() : 0, unit->line);
    });
    for (Unit* unit : order) {
      if (is_covered(*unit)) {
        unit->finding.role = Reading::helper;
        continue;
      }
      decide_in_its_share(*unit);
      note_callees(*unit);
    }
    for (Unit& unit : units_) findings.push_back(std::move(unit.finding));
    return findings;
  }

 private:
  compile::Language language() const { return survey_.compiled().language; }

  // One that is named like a sorter must have been run, by a caller that sorts.
  bool is_covered(const Unit& unit) const {
    const bool is_inlined = unit.finding.role == Reading::helper;
    const bool needs_more =
        code::sounds_like_a_sorter(unit.name) && !(is_inlined && unit.finding.model);
    // Its callers may pass only some lengths.
    if (needs_more && unit.plan && unit.plan->length == Plan::passed &&
        !code::says(unit.name, "step pass merge stage round phase layer partial"))
      return false;
    return (needs_more ? run_by_sorters_ : called_).contains(unit.line) &&
           task_.reading.function.empty() && (!unit.text_has_network() || is_comparator(unit)) &&
           (is_inlined || std::ranges::count(units_, unit.line, &Unit::line) == 1);
  }

  void note_callees(const Unit& unit) {
    const Finding& finding = unit.finding;
    if (finding.role != Reading::checked || (!finding.model && !finding.call)) return;
    called_.insert(unit.callees.begin(), unit.callees.end());
    const bool is_open = !finding.model && finding.call->outcome != Outcome::proved;
    const bool is_seen = finding.call && !is_open && task_.code.flags.find("-O") == npos;
    const std::vector<std::size_t> entered = is_seen ? lines_entered(*unit.caller) : unit.callees;
    if (!unit.gives_value || is_open) run_by_sorters_.insert(entered.begin(), entered.end());
  }

  // A slow function leaves half of the time to the sorters after it.
  void decide_in_its_share(Unit& unit) {
    unit.is_decided = true;
    const bool is_last = std::ranges::none_of(units_, [&](const Unit& other) {
      return !other.is_decided && checker_.must_be_checked(other) && !is_covered(other) &&
             std::ranges::count(unit.callees, other.line) == 0;
    });
    VerifyOptions share;
    try {
      share = whole_.control.inner_options();
    } catch (const Undecided&) {
      return checker_.decide(unit, whole_);  // which ends at once, and says why
    }
    if (is_last || whole_.control.seconds_left() == forever) return checker_.decide(unit, whole_);
    share.time_limit = std::max(1e-3, whole_.control.seconds_left() / 2);
    Control control(share);
    checker_.decide(unit, {control, whole_.memory});
  }

  // Returns the readings that are of no function: a table, a macro, or an error.
  std::vector<Finding> gather(std::vector<Reading> text) {
    for (Signature& signature : signatures_in(survey_)) {
      if (units_.empty() || !signature.is_instance || units_.back().line != signature.line ||
          units_.back().name != signature.name)
        units_.push_back({signature.name,
                          signature.line,
                          signature,
                          {{.role = Reading::passed_over}},
                          signature.callees});
    }
    std::vector<std::size_t> lines;
    lines.reserve(text.size());
    for (const Reading& reading : text) lines.push_back(reading.head ? reading.head->line : 0);
    std::vector<Finding> others;
    for (Reading& reading : text) {
      if (!reading.head) {
        // In a file that compiles, the statements outside functions only declare.
        if (!reading.model && reading.function.empty() && reading.is_code) continue;
        const bool is_code = reading.is_code;
        others.push_back({std::move(reading), std::nullopt, is_code ? "it is no function" : ""});
        continue;
      }
      const FunctionHead head = *reading.head;
      // A macro from a header may give the function another name than the text shows.
      const bool is_alone = std::ranges::count(units_, head.line, &Unit::line) == 1 &&
                            std::ranges::count(lines, head.line) == 1;
      const auto same = std::ranges::find_if(units_, [&](const Unit& unit) {
        return (unit.name == head.name || is_alone) && unit.line == head.line && !unit.finding.head;
      });
      const bool is_new = same == units_.end();
      // One that is not compiled matters only if it may be another sorter.
      if (is_new && !reading.model &&
          (head.parameters == 0 || ((head.is_a_guess || language() == compile::Language::c) &&
                                    std::ranges::count(units_, head.name, &Unit::name) > 0)))
        continue;
      if (!is_new && same->name != head.name) reading.function.clear();
      Unit& unit = !is_new ? *same : units_.emplace_back(Unit{head.name, head.line});
      unit.callees.insert(unit.callees.end(), head.callees.begin(), head.callees.end());
      if (unit.signature && gives_one_of_two(*unit.signature))
        reading.head->looks_like_a_sorter = false;
      unit.finding = {std::move(reading)};
    }
    std::ranges::stable_sort(units_, {}, &Unit::line);
    for (Unit& unit : units_) {
      if (!unit.finding.function.empty()) continue;
      unit.finding.function = std::ranges::count(units_, unit.name, &Unit::name) > 1
                                  ? fmt::format("{}:{}", unit.name, unit.line)
                                  : unit.name;
    }
    return others;
  }

  // The text reader has chosen already. Returns whether any function is left.
  bool keep_chosen() {
    const std::string& wanted = task_.reading.function;
    std::erase_if(units_, [&](const Unit& unit) {
      return !unit.finding.head && wanted != unit.name &&
             wanted != fmt::format("{}:{}", unit.name, unit.line) &&
             (!unit.signature || wanted != unit.signature->scope + unit.name);
    });
    return !units_.empty();
  }

  const Task& task_;
  const Caller& survey_;
  const words::Limits& whole_;
  Checker checker_;
  std::vector<Unit> units_;
  std::set<std::size_t> called_, run_by_sorters_;  // lines
};

}  // namespace

std::vector<Finding> read_functions(const Task& task, const Given& given, const Caller& survey,
                                    std::vector<Reading> text, const words::Limits& limits) try {
  return FunctionStudy(task, given, survey, limits).run(std::move(text));
} catch (const llvm::Unsupported& unsupported) {
  fail("{}: {} (--from source reads it as text)", task.path, unsupported.what);
}

}  // namespace weft::sources
