#include "engine/io/text/listing.hpp"

#include <algorithm>

#include "engine/model/limits.hpp"

namespace weft {

Network Listing::read(Grammar grammar, const Tokens& tokens, const ReadOptions& options) {
  const Source& source = tokens.source();
  Listing listing(source);
  listing.inputs_ = options.inputs;
  listing.base_ = options.base;
  grammar(tokens, listing);
  if (!listing.inputs_ && !listing.lowest_) {
    source.fail_at(tokens.peek().at(),
                   "there are no comparators, and no number of inputs (see --inputs)");
  }
  if (!listing.base_ && listing.lowest_ > 0 &&
      listing.inputs_.value_or(listing.highest_) == listing.highest_) {
    listing.base_ = 1;
    if (options.on_note) {
      options.on_note(
          source.name +
          ": wire 0 never appears, so wires are read as counting from 1 (--base 0 overrides)");
    }
  }
  listing.state_base(0);
  const std::size_t inputs =
      listing.inputs_.value_or(std::max<std::size_t>(listing.highest_ + 1 - *listing.base_, 1));
  listing.inputs_ = inputs;
  source.placing(tokens.peek().at(), [&] { listing.builder_.emplace(inputs); });
  grammar(tokens, listing);
  return std::move(*listing.builder_).layered();
}

void Listing::state_inputs(const char* at, std::uint64_t inputs) {
  source_.placing(at, [&] { check_inputs(inputs); });
  if (inputs_.value_or(inputs) != inputs) {
    source_.fail_at(at, "the file states {} inputs, but {} were given before", inputs, *inputs_);
  }
  inputs_ = inputs;
}

void Listing::take_wire(Tokens& tokens) {
  const char* at = tokens.peek().at();
  if (wires_.empty()) comparator_at_ = at;
  std::uint64_t wire = tokens.number("a wire's number");
  if (!builder_) {
    if (wire > max_inputs)
      source_.fail_at(at, "wire {} is past the limit of {} inputs", wire, max_inputs);
    lowest_ = std::min(lowest_.value_or(wire), wire);
    highest_ = std::max(highest_, wire);
  } else if (wire < *base_) {
    source_.fail_at(at,
                    "wire 0 does not exist when counting from 1 (counting from 0? pass --base 0)");
  } else if (wire - *base_ >= *inputs_) {
    source_.fail_at(at, "wire {} does not exist: the network has {} inputs{}", wire, *inputs_,
                    lowest_ > 0 && base_ == 0 ? " (counting from 1? pass --base 1)" : "");
  } else {
    wire -= *base_;
  }
  wires_.push_back(static_cast<Wire>(wire));
}

void Listing::end_comparator(bool ascending) {
  if (builder_) {
    if (ascending) std::ranges::sort(wires_);
    source_.placing(comparator_at_, [&] { builder_->add(wires_); });
  } else if (wires_.size() == 2 && wires_[0] == wires_[1]) {
    // Here the wire still has the number that the user wrote.
    source_.fail_at(comparator_at_, "wire {} is repeated in one comparator", wires_[0]);
  }
  wires_.clear();
}

void Listing::end_layer() {
  if (builder_) builder_->end_layer();
}

}  // namespace weft
