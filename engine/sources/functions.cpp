// Which functions of a file that compiles get a verdict, and from whom. The text reader only
// proposes: it names the templates, and says what a straight-line function is meant to do. Wherever
// a call can be made, the compiler decides. A function that may be a sorter is never passed over in
// silence.
#include <algorithm>
#include <deque>
#include <set>

#include "engine/io/code/callees.hpp"
#include "engine/sources/habits.hpp"
#include "engine/sources/plans.hpp"
#include "engine/sources/sources.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"
#include "engine/support/text.hpp"

namespace weft::sources {
namespace {

using compile::Caller;
using compile::Run;

// The keys behind a bare pointer, while its function shows how many it touches.
constexpr std::size_t keys_to_probe = 4096;
// Without --inputs, a function that is told the length is checked up to this one.
constexpr std::size_t default_length = 32;
// The length at which such a function shows its habit.
constexpr std::size_t sample_length = 3;

struct Unit {
  std::string name;
  std::size_t line;
  std::optional<Signature> signature{};
  /// At first what the text reader says, if anything.
  Finding finding{{.role = Reading::passed_over}};
  std::vector<std::size_t> callees{};
  std::optional<Plan> plan{};
  const Caller* caller = nullptr;
  std::size_t first_entry = 0;
  bool is_decided = false, gives_value = false;
};

bool gives_one_of_two(const Signature& signature) {
  return signature.result.form == Parameter::value && signature.parameters.size() == 2 &&
         std::ranges::count(signature.parameters, Parameter::value, &Parameter::form) == 2;
}

// Not that of a type, as in sort_i32.
std::optional<std::uint64_t> first_number_in(std::string_view name) {
  const std::size_t first = std::min(name.find_first_of("123456789"), name.size());
  if (code::says(name.substr(0, first), "i u f s int uint float")) return std::nullopt;
  return parse_unsigned(name.substr(first, name.find_first_not_of("0123456789", first) - first));
}

class FunctionStudy {
 public:
  FunctionStudy(const Task& task, const Given& given, const Caller& survey,
                const words::Limits& limits)
      : task_(task), given_(given), survey_(survey), whole_(limits) {}

  std::vector<Finding> run(std::vector<Reading> text) {
    std::vector<Finding> findings = gather(std::move(text));
    if (!task_.reading.function.empty() && keep_chosen()) findings.clear();
    compile_together();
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
           task_.reading.function.empty() && !text_has_network(unit) &&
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
      return !other.is_decided && must_be_checked(other) && !is_covered(other) &&
             std::ranges::count(unit.callees, other.line) == 0;
    });
    if (is_last || whole_.control.seconds_left() == forever) return decide(unit, whole_);
    VerifyOptions share = whole_.control.inner_options();
    share.time_limit = std::max(1e-3, whole_.control.seconds_left() / 2);
    Control control(share);
    decide(unit, {control, whole_.memory});
  }

  static bool text_has_network(const Unit& unit) {
    return unit.finding.model && unit.finding.role == Reading::checked;
  }
  // By the text; 0 if that does not tell. Flags may change it.
  std::size_t keys_in_text(const Unit& unit) const {
    const std::optional<Model>& model = unit.finding.model;
    return model && task_.code.flags.empty()
               ? std::visit([](const auto& held) { return held.inputs(); }, *model)
               : 0;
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

  std::vector<std::size_t> sizes_for(const Unit& unit, const Plan& plan) const {
    if (plan.length == Plan::fixed) return {plan.keys};
    if (!given_.sizes.empty()) return given_.sizes;
    if (keys_in_text(unit) > 0) return {keys_in_text(unit)};
    if (plan.length == Plan::touched) return {keys_to_probe};
    std::vector<std::size_t> sizes;
    for (std::size_t n = 1; n <= default_length; ++n) sizes.push_back(n);
    return sizes;
  }

  void add_entries(Unit& unit, Plan plan, compile::Request& request) const {
    plan.call.type = given_.narrowed(plan.call.type);
    unit.first_entry = request.entries.size();
    for (const std::size_t n : sizes_for(unit, plan)) request.entries.push_back({plan.call, n});
    unit.plan = std::move(plan);
  }

  std::optional<Plan> plain_plan(const Unit& unit) const {
    std::optional<Plan> plan =
        unit.signature ? plan_for(*unit.signature, language(), given_.payload.has_value())
                       : std::nullopt;
    if (plan && plan->call.type_name == "void") {
      if (!given_.type) return std::nullopt;
      std::tie(plan->call.type, plan->call.type_name) = std::pair(*given_.type, "");
    }
    const Finding& text = unit.finding;
    if (!plan || !text.model || !text.head) return plan;
    // The text may show that the parameters are not just keys, or that the results go elsewhere.
    const Parameter::Form result = unit.signature.value().result.form;
    const bool agrees =
        text.head->is_callable && result != Parameter::other && result != Parameter::pointer &&
        (plan->length != Plan::fixed || keys_in_text(unit) == 0 ||
         keys_in_text(unit) == plan->keys || unit.signature.value().parameters.size() == 1);
    return agrees ? plan : std::nullopt;
  }

  compile::Request empty_request() const { return {task_.path, task_.code.flags, language()}; }

  // One run of the compiler serves all plain signatures, unless one of their calls fails it.
  void compile_together() {
    compile::Request request = empty_request();
    try {
      for (Unit& unit : units_) {
        if (const std::optional<Plan> plan = plain_plan(unit)) add_entries(unit, *plan, request);
      }
      if (request.entries.empty()) return;
      const Caller& caller = callers_.emplace_back(request, whole_);
      for (Unit& unit : units_) unit.caller = unit.plan ? &caller : nullptr;
    } catch (const Error&) {      // NOLINT(bugprone-empty-catch): each is then tried alone
    } catch (const Undecided&) {  // NOLINT(bugprone-empty-catch): likewise
    }
  }

  void compile_alone(Unit& unit) {
    const std::optional<FunctionHead>& head = unit.finding.head;
    std::vector<Plan> plans;
    if (const std::optional<Plan> plan = plain_plan(unit)) {
      plans = {*plan};
    } else if ((!unit.signature || unit.signature->is_instance) && head && head->is_callable &&
               language() != compile::Language::c) {
      plans = plans_for(*head, keys_in_text(unit),
                        {"", given_.type.value_or(cells::KeyType()), given_.payload}, language());
    }
    for (const Plan& plan : plans) {
      compile::Request request = empty_request();
      add_entries(unit, plan, request);
      try {
        unit.caller = &callers_.emplace_back(request, whole_);
        return;
      } catch (const Error&) {  // NOLINT(bugprone-empty-catch): the call was only a guess
      }
    }
    if (!unit.signature && language() == compile::Language::c)
      fail("it is not compiled under these flags (see --cflags)");
    fail("its parameters do not say how to call it (see --call and --type)");
  }

  // In C++ a call may lead to another function of the same name.
  void check_call(Unit& unit, const Plan& plan) const {
    if (given_.type && given_.type->name() != plan.call.type.name())
      fail("its keys are {}, but --type says {}", plan.call.type.name(), given_.type->name());
    if (given_.payload &&
        (!plan.call.payload || given_.payload->name() != plan.call.payload->name()))
      fail("it has no payloads of {}", given_.payload->name());
    if (plan.length == Plan::fixed && !given_.sizes.empty() &&
        given_.sizes != std::vector{plan.keys})
      fail("the code declares {} inputs, but {} were given", plan.keys, given_.sizes.back());
    const std::vector<std::size_t> reached =
        lines_reached(*unit.caller, unit.caller->symbol_of(unit.first_entry));
    unit.callees.insert(unit.callees.end(), reached.begin(), reached.end());
    const bool may_be_inlined = task_.code.flags.find("-O") != npos;
    if (language() == compile::Language::cpp && std::ranges::count(reached, unit.line) == 0 &&
        (!may_be_inlined || unit.finding.function != unit.name))
      fail("{} may lead to another function of that name (see --call)", plan.call.expression);
  }

  bool must_be_checked(const Unit& unit) const {
    const Finding& text = unit.finding;
    return !task_.reading.function.empty() || text_has_network(unit) ||
           code::sounds_like_a_sorter(unit.name) ||
           (text.role == Reading::checked && !text.model && text.head &&
            text.head->looks_like_a_sorter && !code::sounds_like_tooling(unit.name));
  }

  // Fills in what to ask of the function, or returns false if it is no sorter.
  bool choose_question(const Unit& unit, const Plan& plan, Run& run,
                       std::optional<Property>& property, const words::Limits& limits) const {
    if (const std::optional<Model>& model = unit.finding.model; model && keys_in_text(unit) > 0) {
      property = std::visit([](const auto& held) { return held.notes.property; }, *model);
      run.wants_value = plan.gives_value && property && compile::is_of_one_value(property);
      return must_be_checked(unit) || keys_in_text(unit) > 2;
    }
    run.wants_value = false;
    const Habit in_place = habit_of(*unit.caller, run, limits);
    run.wants_value =
        (plan.gives_value || run.promises_value) && compile::is_of_one_value(property);
    const Habit value = run.wants_value ? habit_of(*unit.caller, run, limits) : Habit();
    run.wants_value = run.wants_value &&
                      (property ? value.gives_one : value_is_result(unit.name, in_place, value));
    // A lone minimum of two is a helper that nothing uses.
    const bool orders = run.wants_value
                            ? value.orders_keys && (run.keys > 2 || units_.size() == 1) &&
                                  !code::says(unit.name, "clamp clip constrain limit saturate")
                            : in_place.orders_keys;
    if (run.wants_value && value.gives_mean && must_be_checked(unit))
      throw Undecided{"it gives the mean of the two middle keys, and only keys can be checked"};
    return orders || must_be_checked(unit);
  }

  static std::size_t keys_touched(const Caller& caller, const Run& run,
                                  const words::Limits& limits) try {
    cells::Design design;
    return caller.call(run, design, limits);
  } catch (const Undecided& undecided) {
    if (undecided.stopped) throw;
    return habit_of(caller, run, limits).extent;
  }

  // Nothing if it is no sorter. Throws Error or Undecided where the compiler cannot tell.
  std::optional<Finding> by_compiler(Unit& unit, const words::Limits& limits) {
    if (unit.caller == nullptr) compile_alone(unit);
    const Plan& plan = unit.plan.value();
    check_call(unit, plan);
    const std::vector<std::size_t> sizes = sizes_for(unit, plan);
    const std::size_t shown = std::min(sample_length, sizes.size()) - 1;
    Run sample{unit.first_entry + shown, sizes[shown], false, {}, promises_value(unit.name)};
    std::optional<Property> property = task_.reading.property;
    if (!choose_question(unit, plan, sample, property, limits)) return std::nullopt;
    unit.gives_value = sample.wants_value;

    const bool is_guess =
        plan.length != Plan::fixed && given_.sizes.empty() && keys_in_text(unit) == 0;
    std::vector<Run> runs;
    std::string assumption;
    for (std::size_t i = 0; i < sizes.size(); ++i) {
      const bool has_no_median = is_guess && sizes.size() > 1 && sample.wants_value && !property &&
                                 sizes[i] % 2 == 0 && !code::rank_promised(unit.name, 3);
      if (has_no_median) assumption = "the number of keys is odd (--inputs overrides)";
      if (!has_no_median)
        runs.push_back(
            {unit.first_entry + i, sizes[i], sample.wants_value, {}, sample.promises_value});
    }
    if (is_guess && plan.length == Plan::touched) {
      runs[0].keys = keys_touched(*unit.caller, runs[0], limits);
      if (runs[0].keys < 2)
        fail("it touches no two keys, or fails on all: say how many there are with --inputs");
    }
    if (!property && (!unit.finding.model || keys_in_text(unit) == 0))
      property = property_promised(unit.name, runs);
    // A name such as median5 confirms the count.
    if (plan.length != Plan::fixed && given_.sizes.empty() && runs.size() == 1 &&
        first_number_in(unit.name) != runs[0].keys)
      assumption = fmt::format("there are {} keys, since it touches no more (--inputs overrides)",
                               runs[0].keys);
    unit.caller->take_entered();
    const std::optional<Model>& written = unit.finding.model;
    Finding found = study(
        task_, *unit.caller, runs, property, limits,
        written && unit.finding.wire_of_input.empty() ? std::get_if<Network>(&*written) : nullptr,
        is_guess);
    if (!assumption.empty() && found.call) {
      (found.model ? std::visit(
                         [](auto& held) -> auto& { return held.notes.assumptions; }, *found.model)
                   : found.call->assumptions)
          .push_back(assumption);
    }
    return found;
  }

  void decide(Unit& unit, const words::Limits& limits) {
    Finding& finding = unit.finding;
    const bool is_worth_a_try =
        finding.role != Reading::passed_over && !code::sounds_like_tooling(unit.name);
    const bool is_suspect =
        must_be_checked(unit) ||
        (is_worth_a_try && !finding.model && finding.head && finding.head->looks_like_a_sorter);
    if (!unit.plan && !is_suspect && (!is_worth_a_try || finding.model))
      return void(finding.role = Reading::passed_over);
    std::string why;
    try {
      std::optional<Finding> found = by_compiler(unit, limits);
      if (!found) {
        finding.error = fmt::format(
            "{}:{}: there are no comparators: what {} gives is not its keys, chosen by their order "
            "(--function checks it all the same)",
            task_.path, unit.line, quote(unit.name));
        return void(finding.role = Reading::passed_over);
      }
      found->function = finding.function;
      finding = std::move(*found);
      return;
    } catch (const Error& error) {
      why = error.what();
    } catch (const Undecided& undecided) {
      why = undecided.reason;
      if (is_suspect && task_.goal != Task::model && (!finding.model || given_.needs_compiler)) {
        finding = {{finding.function}, compile::left_open(task_.reading.property, why)};
        return;
      }
    }
    finding.role = is_suspect ? Reading::checked : Reading::passed_over;
    finding.why_text = why;
    if (finding.model && !given_.needs_compiler) return;
    const std::string as_text =
        finding.error.empty() || given_.needs_compiler ? "" : "\nAs text: " + finding.error;
    finding.error = fmt::format("{}:{}: {} is not checked: {}{}", task_.path, unit.line,
                                quote(unit.name), why, as_text);
    finding.model.reset();
  }

  const Task& task_;
  const Given& given_;
  const Caller& survey_;
  const words::Limits& whole_;
  std::vector<Unit> units_;
  std::deque<Caller> callers_;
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
