#pragma once

#include <optional>
#include <vector>

#include "weft/circuit.hpp"
#include "weft/network.hpp"
#include "weft/property.hpp"

namespace weft {

/// A network or circuit, with a property that makes sense for it. It refers to the model.
class Question {
 public:
  /// Without a property, the model's own or the default is asked. Throws Error on a misfit.
  Question(const Network& network, std::optional<Property> property);
  Question(const Circuit& circuit, std::optional<Property> property);
  static Question about(const Model& model, std::optional<Property> property);

  /// Asks instead whether these wires end in ascending order, on the same inputs.
  Question about_order_of(std::vector<Wire> wires) const;
  /// The same question, of another network on the same wires.
  Question about_network(const Network& network) const;
  /// Empty unless the question came from `about_order_of`.
  const std::vector<Wire>& ordered_wires() const { return ordered_; }

  /// Exactly one of the two is not null.
  const Network* network() const { return network_; }
  const Circuit* circuit() const { return circuit_; }
  std::size_t inputs() const { return inputs_; }
  const Property& property() const { return property_; }

  /// Whether the property is about one output that must follow the number of ones.
  bool is_vote() const;
  /// That output must be 0 up to weight `most_for_zero`, and 1 from weight `least_for_one`.
  struct Vote {
    std::size_t output, most_for_zero, least_for_one;
  };
  Vote vote() const;

  /// The outputs that the property is about: `count` of them, from `first` on.
  struct Outputs {
    std::size_t first, count;
  };
  Outputs outputs() const;

  /// Comparators and threshold gates are monotone, so some properties hold everywhere once they
  /// hold on the inputs with these numbers of ones. Empty where every weight matters, as it does
  /// with inverters.
  std::vector<std::size_t> critical_weights() const;

 private:
  void check_parameters() const;

  const Network* network_ = nullptr;
  const Circuit* circuit_ = nullptr;
  std::size_t inputs_;
  Property property_;
  std::vector<Wire> ordered_;
};

}  // namespace weft
