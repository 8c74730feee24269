// The vector intrinsics that clang does not turn into plain IR. Each is a few lines on lanes, so
// that code for AVX-512 or NEON is proved on a machine that has neither.
#include <algorithm>
#include <bit>

#include "engine/llvm/machine.hpp"
#include "engine/support/text.hpp"

namespace weft::llvm {
namespace {

class VectorCall {
 public:
  VectorCall(Machine& machine, const Call& call)
      : machine_(machine), lanes_(machine.lanes), call_(call), parts_(split(call.name, '.')) {}

  bool run() {
    if (parts_.size() < 3) return false;
    if (parts_[1] == "masked") return has("load store") && masked();
    if (parts_[1] == "aarch64") return parts_.size() > 3 && parts_[2] == "neon" && neon(parts_[3]);
    return parts_[1] == "x86" && (x86_order() || x86_moves() || x86_bits() || x86_others());
  }

 private:
  bool has(std::string_view choices) const {
    return std::ranges::any_of(parts_,
                               [&](std::string_view part) { return is_among(part, choices); });
  }
  [[noreturn]] void misfit() const {
    throw Unsupported{"Weft does not know this form of the intrinsic " + quote(call_.name)};
  }

  // All the lanes of an argument, of which there must be some, and of this width unless that is 0.
  std::span<const Lane> argument(std::size_t number, unsigned width = 0) const {
    if (number >= call_.arguments.size() || call_.arguments[number].empty()) misfit();
    const std::span<const Lane> lanes = call_.arguments[number];
    if (std::ranges::any_of(lanes, [&](const Lane& lane) {
          return lane.width() != (width != 0 ? width : lanes[0].width());
        }))
      misfit();
    return lanes;
  }
  const Lane& lane(std::size_t number, std::size_t i, unsigned width = 0) const {
    if (number >= call_.arguments.size() || i >= call_.arguments[number].size()) misfit();
    const Lane& found = call_.arguments[number][i];
    if (width != 0 && found.width() != width) misfit();
    return found;
  }
  const Lane& float_lane(std::size_t number, std::size_t i) const {
    return lane(number, i, lane(0, 0).width() == 32 ? 32 : 64);
  }
  std::uint64_t immediate(std::size_t number) {
    return machine_.fixed(lane(number, 0), "an immediate");
  }
  Lane index(std::size_t number, std::size_t i) {
    return lanes_.extend(lane(number, i), 64, false);
  }
  Lane pick_among(std::span<const Lane> table, std::size_t first, std::size_t count,
                  const Lane& which) {
    if (first + count > table.size()) misfit();
    return lanes_.pick(table.subspan(first, count), which);
  }

  template <class Make>
  bool each(Make make) {
    for (std::size_t i = 0; i < call_.result.size(); ++i) {
      const Lane made = make(i, call_.result[i].width());
      if (made.width() != call_.result[i].width()) misfit();
      call_.result[i] = made;
    }
    return true;
  }

  bool load_where(const Lane& address, const std::function<Lane(std::size_t)>& is_active,
                  const std::function<Lane(std::size_t, unsigned)>& otherwise) {
    return each([&](std::size_t i, unsigned width) {
      const Word active = machine_.used(is_active(i), "a mask");
      return lanes_.select(
          {active}, machine_.load(machine_.advanced(address, i * width / 8), width, 1, active),
          otherwise(i, width));
    });
  }
  bool store_where(const Lane& address, std::span<const Lane> values,
                   const std::function<Lane(std::size_t)>& is_active) {
    for (std::size_t i = 0; i < values.size(); ++i)
      machine_.store(machine_.advanced(address, i * values[i].width() / 8), values[i], 1,
                     machine_.used(is_active(i), "a mask"));
    return true;
  }

  // The mask and what is passed through are last, whether or not an alignment comes before them.
  bool masked() {
    const std::size_t last = call_.arguments.size() - 1;
    const std::size_t address = has("store") ? 1 : 0;
    if (last == 3) {
      Word any = words::no;
      for (const Lane& own : argument(address + 2, 1))
        any = lanes_.graph.or_(any, machine_.used(own, "a mask"));
      machine_.check_alignment(lane(address, 0, 64), immediate(address + 1), any);
    }
    if (has("store"))
      return store_where(lane(1, 0, 64), argument(0),
                         [&](std::size_t i) { return lane(last, i, 1); });
    return load_where(
        lane(0, 0, 64), [&](std::size_t i) { return lane(last - 1, i, 1); },
        [&](std::size_t i, unsigned width) { return lane(last, i, width); });
  }

  bool x86_order() {
    if (has("min max") && has("ps pd ss sd") && !has("mask")) {
      return each([&](std::size_t i, unsigned) {
        return i > 0 && has("ss sd")
                   ? lane(0, i)
                   : lanes_.extreme(Op::float_less, has("min"), float_lane(0, i), float_lane(1, i));
      });
    }
    if (!has("cmp") || !has("ps pd")) return false;
    // The upper half of the predicates differs only in which NaNs signal.
    const std::vector<std::string_view> predicates =
        split("oeq olt ole uno une uge ugt ord ueq ult ule false one oge ogt true", ' ');
    return each([&](std::size_t i, unsigned width) {
      const Lane holds =
          compare_floats(lanes_, predicates[immediate(2) % 16], float_lane(0, i), float_lane(1, i));
      return has("mask") ? lanes_.apply(Op::and_, holds, lane(3, i, 1))
                         : lanes_.extend(holds, width, true);
    });
  }

  bool x86_moves() {
    if (has("permd permps permvar") && !has("mask"))
      return each([&](std::size_t i, unsigned width) {
        return lanes_.pick(argument(0, width), index(1, i));
      });
    if (has("vpermi2var") && !has("mask maskz")) {
      std::vector<Lane> both(argument(0).begin(), argument(0).end());
      std::ranges::copy(argument(2, both[0].width()), std::back_inserter(both));
      return each([&](std::size_t i, unsigned) { return lanes_.pick(both, index(1, i)); });
    }
    // These two stay within 128 bits.
    if (has("vpermilvar") && !has("mask")) {
      return each([&](std::size_t i, unsigned width) {
        const std::size_t count = 128 / width;
        return pick_among(
            argument(0, width), i / count * count, count,
            lanes_.apply(Op::shift_right, index(1, i), Lane::of(width == 64 ? 1 : 0, 64)));
      });
    }
    if (has("pshuf") && has("b") && !has("mask")) {
      return each([&](std::size_t i, unsigned) {
        return lanes_.select(lanes_.sign(lane(1, i, 8)), Lane::of(0, 8),
                             pick_among(argument(0, 8), i / 16 * 16, 16, index(1, i)));
      });
    }
    if (has("pblendvb blendvps blendvpd blendv"))
      return each([&](std::size_t i, unsigned width) {
        return lanes_.select(lanes_.sign(lane(2, i)), lane(1, i, width), lane(0, i, width));
      });
    const auto is_negative = [&](std::size_t i) { return lanes_.sign(lane(1, i)); };
    if (has("maskload"))
      return load_where(lane(0, 0, 64), is_negative,
                        [](std::size_t, unsigned width) { return Lane::of(0, width); });
    if (has("maskstore")) return store_where(lane(0, 0, 64), argument(2), is_negative);
    return has("ldu") && load_where(
                             lane(0, 0, 64), [](std::size_t) { return Lane{words::yes}; },
                             [](std::size_t, unsigned width) { return Lane::of(0, width); });
  }

  // Bit 4a + 2b + c of the table, by Shannon's expansion.
  Lane ternary(std::uint64_t table, std::span<const Lane> inputs, unsigned width) {
    if (inputs.empty()) return Lane::of((table & 1) != 0 ? ~std::uint64_t{0} : 0, width);
    const Lane low = ternary(table, inputs.subspan(1), width);
    const Lane differs =
        ternary(table ^ table >> (1U << (inputs.size() - 1)), inputs.subspan(1), width);
    return differs.word.is(0)
               ? low
               : lanes_.apply(Op::xor_, low, lanes_.apply(Op::and_, inputs[0], differs));
  }

  bool x86_bits() {
    if (has("pternlog") && !has("mask maskz"))
      return each([&](std::size_t i, unsigned width) {
        return ternary(immediate(3),
                       std::array{lane(0, i, width), lane(1, i, width), lane(2, i, width)}, width);
      });
    if (has("pslli psrli psrai psllv psrlv psrav") && !has("mask")) {
      const Op op = has("pslli psllv")   ? Op::shift_left
                    : has("psrli psrlv") ? Op::shift_right
                                         : Op::signed_shift_right;
      return each([&](std::size_t i, unsigned width) {
        const Lane count = has("psllv psrlv psrav")
                               ? lane(1, i, width)
                               : Lane::of(std::min<std::uint64_t>(immediate(1), width), width);
        return lanes_.apply(op, lane(0, i, width), count);
      });
    }
    if (!has("movmsk pmovmskb") || argument(0).size() > 32) return false;
    return each([&](std::size_t, unsigned width) {
      Lane mask = lanes_.sign(lane(0, 0));
      for (const Lane& own : argument(0).subspan(1))
        mask = lanes_.apply(Op::join, lanes_.sign(own), mask);
      return lanes_.extend(mask, width, false);
    });
  }

  // Within each 128 bits, those of the first argument and then those of the second.
  Lane packed(std::size_t i, unsigned width, bool has_sign) {
    const std::size_t half = 64 / width;
    const Lane& wide = lane(i / half % 2, i / (2 * half) * half + i % half, 2 * width);
    const std::uint64_t top = words::sign_bit(width);
    const Lane raised =
        lanes_.extreme(Op::signed_less, false, wide, Lane::of(has_sign ? -top : 0, 2 * width));
    return lanes_.slice(lanes_.extreme(Op::signed_less, true, raised,
                                       Lane::of((has_sign ? top : 2 * top) - 1, 2 * width)),
                        0, width);
  }

  bool x86_others() {
    if (has("packsswb packssdw packuswb packusdw") && !has("mask mmx"))
      return each([&](std::size_t i, unsigned width) {
        if (width != 8 && width != 16) misfit();
        return packed(i, width, has("packsswb packssdw"));
      });
    if (has("psign"))
      return each([&](std::size_t i, unsigned width) {
        const Lane zero = Lane::of(0, width), &a = lane(0, i, width), &b = lane(1, i, width);
        return lanes_.select(lanes_.sign(b), lanes_.apply(Op::subtract, zero, a),
                             lanes_.select(lanes_.apply(Op::equal, b, zero), zero, a));
      });
    if (has("ptestz ptestc"))
      return each([&](std::size_t, unsigned width) {
        Lane any = Lane::of(0, 64);
        const Lane flip = Lane::of(has("ptestc") ? ~std::uint64_t{0} : 0, 64);
        for (std::size_t i = 0; i < argument(0).size(); ++i)
          any = lanes_.apply(
              Op::or_, any,
              lanes_.apply(Op::and_, lanes_.apply(Op::xor_, lane(0, i, 64), flip), lane(1, i, 64)));
        return lanes_.extend(lanes_.apply(Op::equal, any, Lane::of(0, 64)), width, false);
      });
    if (!has("avx2") || !has("gather")) return false;
    return each([&](std::size_t i, unsigned width) {
      const Lane active = lanes_.sign(lane(3, i));
      const std::uint64_t step = machine_.fixed(lanes_.extend(lane(2, i), 64, true), "an index");
      return lanes_.select(active,
                           machine_.load(machine_.advanced(lane(1, 0, 64), step * immediate(4)),
                                         width, 1, machine_.used(active, "a mask")),
                           lane(0, i, width));
    });
  }

  // fmin and fmax put -0 below +0, and give NaN if either is; fminnm and fmaxnm give the number
  // then, unless the NaN signals.
  Lane neon_extreme(std::string_view name, const Lane& a, const Lane& b) {
    const bool is_least = name.substr(1).starts_with("min");
    if (a.width() != b.width() || (name[0] == 'f' && a.width() != 32 && a.width() != 64)) misfit();
    if (name[0] != 'f')
      return lanes_.extreme(name[0] == 's' ? Op::signed_less : Op::less, is_least, a, b);
    const Word x = lanes_.word(a), y = lanes_.word(b);
    const cells::KeyType type{cells::KeyType::floating, a.width()};
    const Lane of_numbers =
        lanes_.select({type.strictly_less(lanes_.graph, is_least ? x : y, is_least ? y : x)}, a, b);
    const Lane a_is_number = lanes_.apply(Op::float_equal, a, a),
               b_is_number = lanes_.apply(Op::float_equal, b, b);
    const bool prefers_numbers = name.find("nm") != npos;
    Lane result =
        lanes_.select(a_is_number, lanes_.select(b_is_number, of_numbers, prefers_numbers ? a : b),
                      prefers_numbers ? lanes_.select(b_is_number, b, a) : a);
    const unsigned quiet_bit = a.width() == 32 ? 22 : 51;
    for (const auto& [own, is_number] : {std::pair(b, b_is_number), std::pair(a, a_is_number)})
      result = lanes_.select(
          lanes_.apply(Op::or_, is_number, lanes_.slice(own, quiet_bit, 1)), result,
          lanes_.apply(Op::or_, own, Lane::of(std::uint64_t{1} << quiet_bit, a.width())));
    return result;
  }

  bool neon(std::string_view name) {
    if (is_among(name, "smin smax umin umax fmin fmax fminnm fmaxnm"))
      return each(
          [&](std::size_t i, unsigned) { return neon_extreme(name, lane(0, i), lane(1, i)); });
    const std::size_t count = call_.result.size();
    if (is_among(name, "sminp smaxp uminp umaxp fminp fmaxp fminnmp fmaxnmp"))
      return each([&](std::size_t i, unsigned) {
        return neon_extreme(name, lane(2 * i / count, 2 * i % count),
                            lane(2 * i / count, 2 * i % count + 1));
      });
    if (is_among(name, "sminv smaxv uminv umaxv fminv fmaxv"))
      return each([&](std::size_t, unsigned width) {
        std::vector<Lane> left(argument(0).begin(), argument(0).end());
        for (std::size_t i = 0; i + 1 < left.size(); i += 2)
          left.push_back(neon_extreme(name, left[i], left[i + 1]));
        return lanes_.extend(left.back(), width, name[0] == 's');
      });
    if (is_among(name, "uqadd uqsub sqadd sqsub")) {
      const std::string generic = fmt::format("llvm.{}{}.sat", name[0], name.substr(2));
      return call_generic_intrinsic(machine_, {generic, call_.arguments, call_.result});
    }
    if (is_among(name, "tbl1 tbl2 tbl3 tbl4")) {
      std::vector<Lane> table;
      const auto tables = static_cast<std::size_t>(name[3] - '0');
      for (std::size_t i = 0; i < tables; ++i)
        std::ranges::copy(argument(i, 8), std::back_inserter(table));
      return each([&](std::size_t i, unsigned) {
        return lanes_.select(lanes_.apply(Op::less, index(tables, i), Lane::of(table.size(), 64)),
                             lanes_.pick(table, index(tables, i)), Lane::of(0, 8));
      });
    }
    // ld3 deals what it loads to three vectors in turn, and ld1x3 fills one after the other.
    const bool loads = is_among(name, "ld2 ld3 ld4 ld1x2 ld1x3 ld1x4");
    if (!loads && !is_among(name, "st2 st3 st4 st1x2 st1x3 st1x4")) return false;
    const auto vectors = static_cast<std::size_t>(name.back() - '0');
    const std::size_t length = loads ? count / vectors : argument(0).size();
    if (length == 0) misfit();
    const auto address = [&](std::size_t i, unsigned width) {
      return machine_.advanced(
          lane(loads ? 0 : vectors, 0, 64),
          (name[2] == '1' ? i : i % length * vectors + i / length) * width / 8);
    };
    if (loads)
      return each(
          [&](std::size_t i, unsigned width) { return machine_.load(address(i, width), width); });
    for (std::size_t i = 0; i < vectors * length; ++i)
      machine_.store(address(i, lane(0, 0).width()), lane(i / length, i % length));
    return true;
  }

  Machine& machine_;
  Lanes& lanes_;
  const Call& call_;
  const std::vector<std::string_view> parts_;
};

}  // namespace

bool call_vector_intrinsic(Machine& machine, const Call& call) {
  return VectorCall(machine, call).run();
}

}  // namespace weft::llvm
