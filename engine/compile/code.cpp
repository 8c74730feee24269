// From a file and a call to a verdict or a network, for each number of keys that is asked.
#include "weft/code.hpp"

#include <algorithm>
#include <bit>

#include "engine/cells/judge.hpp"
#include "engine/cells/lift.hpp"
#include "engine/compile/calling.hpp"
#include "engine/support/fail.hpp"
#include "engine/support/text.hpp"
#include "engine/verify/job.hpp"

namespace weft {
namespace {

using cells::KeyType;

KeyType type_in_code(const std::string& name) {
  const KeyType type = KeyType::parse(name);
  if (type.width < 8 || !std::has_single_bit(type.width))
    fail("code has no type {}: its widths are 8, 16, 32 and 64", quote(name));
  return type;
}

compile::Request request_for(const std::string& path, const CodeOptions& code) {
  constexpr std::size_t most_keys = 1 << 16, most_sizes = 4096;
  compile::Request request{path,
                           code.call,
                           code.flags,
                           type_in_code(code.type),
                           std::nullopt,
                           code.inputs,
                           code.most_inputs.value_or(code.inputs)};
  if (trim(code.call).empty()) fail("{}: say what to run with --call, such as 'sort(x, n)'", path);
  if (request.least == 0 || request.least > request.most)
    fail("{}: say how many keys there are with --inputs N or A-B, from 1 up", path);
  if (request.most > most_keys || request.most - request.least >= most_sizes)
    fail("{}: the limits are {} keys, and {} sizes at once", path, most_keys, most_sizes);
  if (!code.payload.empty()) request.payload = type_in_code(code.payload);
  if (code.key_bits) {
    const std::size_t most = request.type.width - (request.type.kind == KeyType::signed_ ? 1 : 0);
    if (request.type.kind == KeyType::floating) fail("--key-bits is for integers");
    if (*code.key_bits == 0 || *code.key_bits > most)
      fail("--key-bits must be from 1 to {} for {}", most, code.type);
    request.type.bits = static_cast<unsigned>(*code.key_bits);
  }
  return request;
}

bool is_of_one_value(const std::optional<Property>& property) {
  using Kind = Property::Kind;
  return !property ||
         (property->kind() != Kind::sorts && property->kind() != Kind::sorts_descending &&
          property->kind() != Kind::merges &&
          (property->kind() != Kind::top || property->first() == 1));
}

std::vector<std::string> assumptions_of(const cells::Design& design) {
  std::vector<std::string> all;
  if (design.type.kind == KeyType::floating)
    all.emplace_back("no key is NaN, and the sign of a zero does not matter");
  if (design.type.bits)
    all.push_back(fmt::format("the keys are from 0 to 2^{} - 1", *design.type.bits));
  all.insert(all.end(), design.assumptions.begin(), design.assumptions.end());
  return all;
}

CodeFault in_decimals(const cells::Design& design, const cells::Failure& failure) {
  const auto texts = [](const KeyType& type, std::span<const std::uint64_t> values) {
    std::vector<std::string> list;
    for (const std::uint64_t value : values) list.push_back(type.text(value));
    return list;
  };
  const KeyType payload = design.payload_type.value_or(design.type);
  return {texts(design.type, std::span(failure.inputs).first(design.size())),
          texts(payload, std::span(failure.inputs).subspan(design.size())),
          texts(design.type, failure.results),
          texts(payload, failure.payload_results),
          failure.wrong,
          failure.what,
          failure.place};
}

Verdict left_open(const std::optional<Property>& property, std::string reason) {
  Verdict verdict;
  verdict.property = property.value_or(Property::sorts());
  verdict.reason = std::move(reason);
  verdict.finished = false;
  return verdict;
}

CodeVerdict verify_call(compile::Caller& caller, std::size_t n,
                        const std::optional<Property>& property, const words::Limits& limits) {
  cells::Design design;
  CodeVerdict result{left_open(property, ""), n};
  try {
    caller.call(n, is_of_one_value(property), design, limits);
    result.property = property.value_or(cells::default_property(design));
    const cells::Judgement judgement = cells::judge(design, result.property, limits);
    static_cast<Verdict&>(result) = judgement.verdict;
    result.comparators = judgement.comparators;
    if (judgement.failure) result.fault = in_decimals(design, *judgement.failure);
  } catch (const Undecided& undecided) {
    result.reason = undecided.reason;
  }
  result.assumptions = assumptions_of(design);
  return result;
}

// The methods, checkpoints and shards are those of zeros and ones.
VerifyOptions for_code(const VerifyOptions& options) {
  if (options.method != Method::automatic || !options.checkpoint.empty() || options.shards != 0)
    fail("--method, --checkpoint and --shard are for a network: convert the code to one first");
  if (!(options.time_limit.value_or(0) >= 0)) fail("the time limit must be 0 or more seconds");
  VerifyOptions own = options;
  own.memory = std::min(options.memory, Job::memory_at_hand());
  return own;
}

}  // namespace

CodeVerdict verify_code(const std::string& path, const CodeOptions& code,
                        std::optional<Property> property, const VerifyOptions& options) {
  const compile::Request request = request_for(path, code);
  const VerifyOptions own = for_code(options);
  Control control(own);
  const words::Limits limits{control, own.memory};
  CodeVerdict worst{left_open(property, ""), request.least};
  std::vector<std::string> assumptions;
  try {
    compile::Caller caller(request, compile::compile(request, limits));
    bool is_open = false;
    for (std::size_t n = request.least;
         n <= request.most && !worst.fault && !(is_open && control.has_stopped()); ++n) {
      CodeVerdict found = verify_call(caller, n, property, limits);
      for (const std::string& assumption : found.assumptions) {
        if (std::ranges::count(assumptions, assumption) == 0) assumptions.push_back(assumption);
      }
      if (is_open && !found.fault) continue;
      // One verdict cannot speak of several properties. One key is sorted, and its own median.
      if (found.outcome == Outcome::proved && n > std::max<std::size_t>(request.least, 2) &&
          found.property != worst.property)
        fail("{}: the call has {} for {} keys, but {} for {}: pass one size, or --property", path,
             worst.property.name(), n - 1, found.property.name(), n);
      is_open = found.outcome != Outcome::proved;
      worst = std::move(found);
    }
    worst.compiler = caller.compiler();
  } catch (const Undecided& undecided) {
    worst = {left_open(property, undecided.reason), worst.inputs};
  } catch (const std::bad_alloc&) {
    worst = {left_open(property, "out of memory"), worst.inputs};
  }
  worst.assumptions = std::move(assumptions);
  worst.seconds = control.seconds();
  return worst;
}

Network load_code(const std::string& path, const CodeOptions& code,
                  std::optional<Property> property, const VerifyOptions& options) {
  const compile::Request request = request_for(path, code);
  if (request.least != request.most)
    fail("{}: a network has one number of inputs, so give --inputs N", path);
  const VerifyOptions own = for_code(options);
  Control control(own);
  const words::Limits limits{control, own.memory};
  try {
    compile::Caller caller(request, compile::compile(request, limits));
    cells::Design design;
    caller.call(request.least, is_of_one_value(property), design, limits);
    const cells::Expectation expected(design, property.value_or(cells::default_property(design)));
    const cells::Lifting lifting = cells::lift(design, expected, limits);
    if (!lifting.open_hazards.empty()) {
      const cells::Hazard& hazard = design.hazards[lifting.open_hazards[0]];
      fail("{}: the call is no network: {}: it is not ruled out that {}", path,
           design.describe(hazard.place), hazard.what);
    }
    if (!lifting.lattice) fail("{}: the call is no network: {}", path, lifting.obstacle);
    std::optional<cells::LiftedNetwork> lifted = as_network(*lifting.lattice, expected);
    if (!lifted) fail("{}: the call is no network: a value goes into several comparators", path);
    lifted->network.notes.assumptions = assumptions_of(design);
    if (!std::ranges::is_sorted(lifted->wire_of_input)) {
      if (expected.property.kind() == Property::Kind::merges)
        fail("{}: the call is a network only with its inputs in another order", path);
      lifted->network.notes.assumptions.emplace_back(
          "the inputs are in another order than in the code");
    }
    return std::move(lifted->network);
  } catch (const Undecided& undecided) {
    fail("{}: {}", path, undecided.reason);
  }
}

}  // namespace weft
