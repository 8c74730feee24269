#include "engine/verify/random/sampler.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "engine/support/integers.hpp"

namespace weft {
namespace {

using kernels::Block;
using kernels::block_bits;
using kernels::block_words;

constexpr std::size_t noise_words = 1024;

// thermometer[h] has its first h lanes set.
constexpr auto thermometer = [] {
  std::array<Block, block_bits + 1> blocks{};
  for (std::size_t lane = 0; lane < block_bits; ++lane) {
    blocks[lane + 1] = blocks[lane];
    blocks[lane + 1].words[lane / 64] |= std::uint64_t{1} << (lane % 64);
  }
  return blocks;
}();

// Each lane has its ones on a cyclic run of ranks. The first few lanes take the highest ranks.
std::vector<Block> lanes_of_weights(std::size_t n, const std::vector<std::size_t>& weights) {
  std::vector<Block> blocks(n + 1);
  for (std::size_t lane = 0; lane < block_bits; ++lane) {
    const auto flip_from = [&](std::size_t rank) {
      blocks[rank].words[lane / 64] ^= std::uint64_t{1} << (lane % 64);
    };
    const std::size_t weight = weights[lane % weights.size()];
    const std::size_t end = n - lane / weights.size() * weights.size() * n / block_bits;
    flip_from(end);
    if (weight > end) flip_from(0);
    flip_from(weight > end ? end + n - weight : end - weight);
  }
  for (std::size_t rank = 1; rank < n; ++rank) {
    for (std::size_t word = 0; word < block_words; ++word)
      blocks[rank].words[word] ^= blocks[rank - 1].words[word];
  }
  return blocks;
}

}  // namespace

SampleTables::SampleTables(const Question& asked, std::uint64_t seed)
    : question(asked), noise(noise_words + block_words) {
  const std::vector<std::size_t> weights = question.critical_weights();
  if (!weights.empty()) critical = lanes_of_weights(question.inputs(), weights);
  Random random(seed, saturated);
  for (std::uint64_t& word : noise) word = random.next();
}

Sampler::Sampler(const SampleTables& tables, Random random)
    : tables_(tables), inputs_(tables.question.inputs()), random_(random), order_(inputs_) {}

void Sampler::fill(std::span<Block> wires) {
  if (tables_.question.property().kind() == Property::Kind::merges) {
    order_lists();
    return cut(wires);
  }
  // A fresh order costs as much as a kernel's step on a few hundred wires, so each serves four.
  if (blocks_++ % 4 == 0) {
    choose_window();
    order_window();
  } else {
    vary_order();
  }
  cut(wires);
  // On few wires, many lanes would be alike without it.
  if (random_.one_in(inputs_ < 64 ? 2 : 8)) shake(wires);
}

// From 1 to `most`, with every power of two as likely as the next, and often exactly one.
std::size_t Sampler::any_scale(std::size_t most) {
  const std::size_t power = std::size_t{1}
                            << random_.below(static_cast<std::uint64_t>(std::bit_width(most)));
  return random_.one_in(4) ? std::min(most, power + random_.below(power)) : power;
}

// A fault in a part of a network shows best when the rest is constant and does not mend it.
void Sampler::choose_window() {
  const std::size_t length = random_.one_in(2) ? inputs_ : any_scale(inputs_);
  first_ = std::min(random_.below(ceil_div(inputs_, length)) * length, inputs_ - length);
  end_ = first_ + length;
  std::iota(order_.begin(), order_.end(), 0U);
  window_.assign(order_.data() + first_, order_.data() + end_);
}

void Sampler::order_window() {
  const std::size_t size = window_.size();
  const std::size_t run = any_scale(size);
  const std::size_t period = random_.one_in(2) ? size : any_scale(ceil_div(size, run));
  // A key is noise plus a bias for each run of wires: random, repeating, or rising along them.
  constexpr std::uint64_t levels = 256;
  const std::uint64_t noise = random_.one_in(2) ? levels / 4 : any_scale(levels);
  const bool sloping = random_.one_in(8);
  const std::uint64_t spread = levels - noise;
  const std::uint64_t salt = random_.next();
  const bool reversed = random_.one_in(2);

  std::array<std::uint32_t, levels + 1> starts{};
  keys_.resize(size);
  std::uint64_t bits = 0;
  for (std::size_t first = 0, group = 0; first < size; first += run) {
    const std::uint64_t bias =
        sloping ? first * spread / size : (mix(salt + group) >> 32) * spread >> 32;
    if (++group == period) group = 0;
    for (std::size_t i = first; i < std::min(size, first + run); ++i) {
      bits = i % 8 == 0 ? random_.next() : bits >> 8;
      keys_[i] = static_cast<std::uint16_t>(bias + ((bits & 0xFF) * noise >> 8));
      ++starts[keys_[i] + 1];
    }
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::size_t i = 0; i < size; ++i) {
    const std::size_t rank = starts[keys_[i]]++;
    order_[reversed ? end_ - 1 - rank : first_ + rank] = window_[i];
  }
}

// Moves the lowest wires of the window to its top, or turns it upside down.
void Sampler::vary_order() {
  const std::span window = std::span(order_).subspan(first_, end_ - first_);
  if (random_.one_in(2)) return std::reverse(window.begin(), window.end());
  window_.assign(window.begin(), window.end());
  std::rotate_copy(window_.begin(),
                   window_.begin() + static_cast<std::ptrdiff_t>(random_.below(window.size())),
                   window_.end(), window.begin());
}

// An interleaving of a merger's two lists, so that every cut leaves both sorted.
void Sampler::order_lists() {
  const std::size_t middle = tables_.question.property().first();
  std::array<Wire, 2> next{0, static_cast<Wire>(middle)};
  std::uint64_t bias = 0;
  for (std::size_t rank = 0; rank < inputs_; ++rank) {
    if (rank == 0 || random_.one_in(1 + inputs_ / 2)) bias = random_.next();
    const bool second = next[0] == middle || (next[1] < inputs_ && random_.next() < bias);
    order_[rank] = next[second ? 1 : 0]++;
  }
  first_ = 0;
  end_ = inputs_;
}

void Sampler::cut(std::span<Block> wires) {
  if (!tables_.critical.empty()) {
    for (std::size_t rank = 0; rank < inputs_; ++rank) wires[order_[rank]] = tables_.critical[rank];
    return;
  }
  for (std::size_t rank = 0; rank < first_; ++rank) wires[order_[rank]] = thermometer.front();
  for (std::size_t rank = end_; rank < inputs_; ++rank) wires[order_[rank]] = thermometer.back();
  // Lanes are spread evenly over the weights; where there are more weights than lanes, a random
  // phase gives each its turn.
  const std::uint64_t step = (std::uint64_t{block_bits} << 32) / (end_ - first_ + 1);
  std::uint64_t height = random_.next() >> 32;
  for (std::size_t rank = first_; rank < end_; ++rank) {
    height += step;
    wires[order_[rank]] = thermometer[height >> 32];
  }
}

// Swaps wires in random lanes, which keeps every lane's weight.
void Sampler::shake(std::span<Block> wires) {
  const std::size_t size = end_ - first_;
  for (std::size_t round = 0; round < (size < 64 ? 3 * size : size / 2); ++round) {
    const std::uint64_t bits = random_.next();
    Block& a = wires[order_[first_ + ((bits & 0xFFFFFF) * size >> 24)]];
    Block& b = wires[order_[first_ + ((bits >> 40) * size >> 24)]];
    const std::uint64_t* mask = &tables_.noise[(bits >> 24) % noise_words];
    Block moved;
    for (std::size_t i = 0; i < block_words; ++i)
      moved.words[i] = (a.words[i] ^ b.words[i]) & mask[i];
    for (std::size_t i = 0; i < block_words; ++i) a.words[i] ^= moved.words[i];
    for (std::size_t i = 0; i < block_words; ++i) b.words[i] ^= moved.words[i];
  }
}

}  // namespace weft
