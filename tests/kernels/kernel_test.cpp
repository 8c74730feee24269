#include "kernels/kernel.hpp"

#include <algorithm>
#include <cstring>

#include "kernels/routines.hpp"
#include "tests/support/oracle.hpp"

namespace weft::kernels {
namespace {

// A random program, with what each value should be in every lane, computed as it is built.
template <class T>
struct Example {
  static constexpr std::size_t steps = 5;  // the layer kernels take four together, then one
  static constexpr std::size_t lanes = block_bytes / sizeof(T);
  using Row = std::array<T, steps * lanes>;

  Example(Random& random, Lane lane, std::size_t uniform_count)
      : varying(1 + random.below(70)), program(varying + uniform_count, lane) {
    const auto repeated = [](T value) {
      Row row;
      row.fill(value);
      return row;
    };
    values = {{zeros, repeated(0)}, {ones, repeated(-1)}};
    for (std::size_t i = 0; i < program.inputs; ++i) {
      Row row = repeated(random.one_in(2) ? 0 : -1);
      if (i >= varying) uniforms.push_back(static_cast<std::int32_t>(row[0]));
      for (std::size_t at = 0; at < row.size() && i < varying; ++at) {
        row[at] = static_cast<T>(static_cast<std::int64_t>(random.next()) >>
                                 (random.one_in(2) ? 0 : random.below(64)));
      }
      values.emplace_back(Program::input(i), row);
    }
    const auto number = static_cast<T>(random.next());
    values.emplace_back(program.constant(static_cast<std::uint64_t>(std::int64_t{number})),
                        repeated(number));
    if (random.one_in(2)) add_layers(random);
    for (std::size_t count = random.below(400); count > 0; --count) {
      add_operation(random);
      if (random.one_in(200)) add_layers(random);
    }
    for (std::size_t count = 1 + random.below(varying); count > 0; --count) {
      const auto& [value, row] = pick(random);
      program.outputs.push_back(value);
      expected.push_back(row);
    }
  }

  const std::pair<Value, Row>& pick(Random& random) const {
    return values[values.size() - 1 - random.below(random.one_in(3) ? values.size() : 3)];
  }

  // Values that are each read once, so that the layer kernels can keep them in registers: layers of
  // comparators, then a chain of adders and one of inversions.
  void add_layers(Random& random) {
    std::vector<std::pair<Value, Row>> wires(2 + random.below(40));
    const std::size_t first = random.one_in(2) ? 2 : random.below(values.size());
    for (std::size_t i = 0; i < wires.size(); ++i) wires[i] = values[(first + i) % values.size()];
    const bool on_bits = program.lane == Lane::bit;
    for (std::size_t layers = random.below(80); layers > 0; --layers) {
      for (std::size_t i = 1; i < wires.size(); ++i)
        std::swap(wires[i], wires[random.below(i + 1)]);
      for (std::size_t i = 0; i + 1 < wires.size(); i += 2) {
        program.compare(wires[i].first, wires[i + 1].first);
        for (std::size_t at = 0; at < steps * lanes; ++at) {
          const T a = wires[i].second[at], b = wires[i + 1].second[at];
          wires[i].second[at] = on_bits ? static_cast<T>(a & b) : std::min(a, b);
          wires[i + 1].second[at] = on_bits ? static_cast<T>(a | b) : std::max(a, b);
        }
      }
    }
    auto sum = wires[0], inverted = wires[1];
    for (std::size_t i = 2; i + 1 < wires.size(); i += 2) {
      const auto a = wires[i], b = wires[i + 1];
      const Program::Sum added = program.full_adder(a.first, b.first, sum.first);
      inverted.first = program.or_(inverted.first, program.and_not(a.first, b.first));
      sum.first = added.sum;
      wires[i].first = added.carry;
      for (std::size_t at = 0; at < steps * lanes; ++at) {
        const T x = a.second[at], y = b.second[at], z = sum.second[at];
        wires[i].second[at] = static_cast<T>((x & y) | (x & z) | (y & z));
        sum.second[at] = static_cast<T>(x ^ y ^ z);
        inverted.second[at] |= static_cast<T>(x & ~y);
      }
    }
    wires[0] = sum;
    wires[1] = inverted;
    values.insert(values.end(), wires.begin(), wires.end());
  }

  void add_operation(Random& random) {
    const auto x = pick(random);
    const auto y = pick(random);
    const auto z = pick(random);
    const auto define = [&](Value value, auto function) {
      Row row;
      for (std::size_t i = 0; i < row.size(); ++i)
        row[i] = static_cast<T>(function(x.second[i], y.second[i], z.second[i]));
      values.emplace_back(value, row);
    };
    const auto most = [](T a, T b, T c) { return (a & b) | (a & c) | (b & c); };
    const bool on_bits = program.lane == Lane::bit;
    Value low = x.first;
    Value high = y.first;
    switch (random.below(on_bits ? 8 : 11)) {
      case 0:
        return define(program.and_(low, high), [](T a, T b, T) { return a & b; });
      case 1:
        return define(program.or_(low, high), [](T a, T b, T) { return a | b; });
      case 2:
        return define(program.xor_(low, high), [](T a, T b, T) { return a ^ b; });
      case 3:
        return define(program.and_not(low, high), [](T a, T b, T) { return a & ~b; });
      case 4:
        return define(program.majority(low, high, z.first), most);
      case 5: {
        const Program::Sum sum = program.full_adder(low, high, z.first);
        define(sum.sum, [](T a, T b, T c) { return a ^ b ^ c; });
        return define(sum.carry, most);
      }
      case 6:
        program.compare(low, high);
        define(low, [&](T a, T b, T) { return on_bits ? a & b : std::min(a, b); });
        return define(high, [&](T a, T b, T) { return on_bits ? a | b : std::max(a, b); });
      case 7:
        return define(program.or_(z.first, program.and_not(low, high)),
                      [](T a, T b, T c) { return (a & ~b) | c; });
      case 8:
        return define(program.xor_(low, program.and_(program.greater(zeros, low), high)),
                      [](T a, T b, T) { return a < 0 ? a ^ b : a; });
      case 9:
        return define(program.greater(low, high), [](T a, T b, T) { return a > b ? -1 : 0; });
      default:
        return define(program.add(low, high), [](T a, T b, T) {
          return static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b);
        });
    }
  }

  std::vector<Row> run_packed(Target target) const {
    std::vector<Block> in(steps * varying);
    std::vector<Block> out(steps * expected.size());
    for (std::size_t at = 0; at < in.size(); ++at) {
      std::memcpy(&in[at], &values[2 + at % varying].second[at / varying * lanes], block_bytes);
    }
    run(target, false, in.data(), out.data());
    std::vector<Row> rows(expected.size());
    for (std::size_t at = 0; at < out.size(); ++at) {
      std::memcpy(&rows[at % rows.size()][at / rows.size() * lanes], &out[at], block_bytes);
    }
    return rows;
  }

  std::vector<Row> run_in_place(Target target) const {
    std::vector<Row> rows(varying);
    std::vector<void*> pointers;
    for (std::size_t i = 0; i < varying; ++i) pointers.push_back(&(rows[i] = values[2 + i].second));
    run(target, true, pointers.data(), pointers.data());
    rows.resize(expected.size());
    return rows;
  }

  void run(Target target, bool rows, const void* in, void* out) const {
    const Layout layout{.rows = rows,
                        .uniforms = static_cast<std::uint32_t>(uniforms.size()),
                        .prefetch = rows ? 256U : 0U};
    const Kernel kernel(program, layout, target, steps);
    CHECK(kernel.is_generated() == target.generate);
    Kernel::Scratch scratch;
    CHECK(kernel.run({in, out, steps, uniforms.data()}, scratch) == steps);
  }

  std::size_t varying;
  Program program;
  std::vector<std::pair<Value, Row>> values;
  std::vector<std::int32_t> uniforms;
  std::vector<Row> expected;
};

template <class T>
void check_random_programs(Lane lane) {
  for (std::uint64_t seed = 0; seed < 120; seed += test::case_step()) {
    CAPTURE(seed);
    Random random(seed);
    const Example<T> example(random, lane, lane == Lane::bit ? random.below(40) : 0);
    for (const Target target : test::all_targets()) {
      CHECK(example.run_packed(target) == example.expected);
      CHECK(example.run_in_place(target) == example.expected);
    }
  }
}

TEST_CASE("every back end computes random programs as scalar code does") {
  check_random_programs<std::int64_t>(Lane::bit);
  check_random_programs<std::int8_t>(Lane::i8);
  check_random_programs<std::int16_t>(Lane::i16);
  check_random_programs<std::int32_t>(Lane::i32);
  check_random_programs<std::int64_t>(Lane::i64);
}

TEST_CASE("an alarm is raised by any one lane of any step") {
  Program program(2);
  program.outputs = {program.xor_(Program::input(0), Program::input(1))};
  for (const Target target : test::all_targets()) {
    const Kernel kernel(program, {.alarm = true}, target, 5);
    Kernel::Scratch scratch;
    for (std::size_t lane = 0; lane <= 5 * block_bits; ++lane) {
      std::vector<Block> inputs(12);
      inputs[lane / block_bits * 2].words[lane / 64 % block_words] = std::uint64_t{1}
                                                                     << (lane % 64);
      Block alarm{};
      CHECK(kernel.run({inputs.data(), &alarm, 5}, scratch) == lane / block_bits);
      if (lane < 5 * block_bits)
        CHECK(alarm.words[lane / 64 % block_words] == std::uint64_t{1} << (lane % 64));
    }
  }
}

TEST_CASE("bit matrices are transposed") {
  Random random(1);
  std::array<Block, 64> before{};
  for (Block& block : before) std::ranges::generate(block.words, [&] { return random.next(); });
  for (const Isa isa : supported_isas()) {
    std::array<Block, 64> after = before;
    routines(isa).transpose_bits(after.data());
    std::size_t wrong = 0;
    for (std::size_t at = 0; at < 64 * block_bits; ++at) {
      const std::size_t i = at % 64, j = at / 64 % 64, word = at / 4096;
      wrong += ((before[i].words[word] >> j) ^ (after[j].words[word] >> i)) & 1;
    }
    CHECK(wrong == 0);
  }
}

}  // namespace
}  // namespace weft::kernels
