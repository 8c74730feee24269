#include "engine/model/question.hpp"

#include "engine/support/fail.hpp"
#include "engine/support/integers.hpp"

namespace weft {

Question::Question(const Network& network, std::optional<Property> property)
    : network_(&network),
      inputs_(network.inputs()),
      property_(property.value_or(network.notes.property.value_or(Property::sorts()))) {
  check_parameters();
}

Question::Question(const Circuit& circuit, std::optional<Property> property)
    : circuit_(&circuit),
      inputs_(circuit.inputs()),
      property_(property.value_or(circuit.notes.property.value_or(Property::majority()))) {
  if (!is_vote()) {
    fail(
        "'{}' is a property of networks: a circuit takes majority, threshold:T, "
        "approx-majority:EPS, select:R, or median of an odd number",
        property_.name());
  }
  if (circuit.has_inverters() &&
      (property_ == Property::median() || property_.kind() == Property::Kind::select))
    fail(
        "'{}' is about keys, and a circuit with inverters takes only bits: use majority or "
        "threshold:T",
        property_.name());
  if (circuit.outputs().size() != 1) {
    fail("'{}' needs a circuit with 1 output, and this one has {}", property_.name(),
         circuit.outputs().size());
  }
  check_parameters();
}

Question Question::about(const Model& model, std::optional<Property> property) {
  return std::visit([&](const auto& held) { return Question(held, property); }, model);
}

Question Question::about_order_of(std::vector<Wire> wires) const {
  Question question = *this;
  if (property_.kind() != Property::Kind::merges) question.property_ = Property::sorts();
  question.ordered_ = std::move(wires);
  return question;
}

Question Question::about_network(const Network& network) const {
  Question question = *this;
  question.network_ = &network;
  return question;
}

void Question::check_parameters() const {
  const std::size_t value = property_.first();
  const auto require = [&](std::size_t least, std::size_t most) {
    if (value >= least && value <= most) return;
    fail("'{}' does not fit {} inputs: the number must be from {} to {}", property_.name(), inputs_,
         least, most);
  };
  if (property_.kind() == Property::Kind::select) require(0, inputs_ - 1);
  if (property_.kind() == Property::Kind::top || property_.kind() == Property::Kind::threshold)
    require(1, inputs_);
  if (property_.kind() == Property::Kind::merges &&
      saturating_add(value, property_.second()) != inputs_) {
    fail("'{}' does not fit {} inputs: the two lengths must add up to that", property_.name(),
         inputs_);
  }
}

bool Question::is_vote() const {
  const Property::Kind kind = property_.kind();
  return kind == Property::Kind::majority || kind == Property::Kind::threshold ||
         kind == Property::Kind::approx_majority || kind == Property::Kind::select ||
         (kind == Property::Kind::median && inputs_ % 2 == 1);
}

Question::Vote Question::vote() const {
  const std::size_t n = inputs_;
  std::size_t ones = n / 2 + 1;
  if (property_.kind() == Property::Kind::threshold) ones = property_.first();
  if (property_.kind() == Property::Kind::select) ones = n - property_.first();
  const std::size_t output = network_ != nullptr ? n - ones : 0;
  if (property_.kind() != Property::Kind::approx_majority) return {output, ones - 1, ones};
  const std::size_t denominator = property_.second();
  ones = ceil_div(n * (denominator + 2 * property_.first()), 2 * denominator);
  return {output, n - ones, ones};
}

Question::Outputs Question::outputs() const {
  if (is_vote()) return {vote().output, 1};
  if (property_.kind() == Property::Kind::median) return {inputs_ / 2 - 1, 2};
  if (property_.kind() == Property::Kind::top)
    return {inputs_ - property_.first(), property_.first()};
  return {0, inputs_};
}

std::vector<std::size_t> Question::critical_weights() const {
  if (circuit_ != nullptr && circuit_->has_inverters()) return {};
  if (is_vote()) return {vote().most_for_zero, vote().least_for_one};
  if (property_.kind() == Property::Kind::median)
    return {inputs_ / 2 - 1, inputs_ / 2, inputs_ / 2 + 1};
  if (property_.kind() == Property::Kind::top) return {property_.first()};
  return {};
}

}  // namespace weft
