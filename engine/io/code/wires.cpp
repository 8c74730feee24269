#include "engine/io/code/wires.hpp"

#include <algorithm>

#include "engine/model/limits.hpp"

namespace weft::code {
namespace {

class Finder {
 public:
  Finder(Machine& machine, const WireOptions& options)
      : source_(machine.outline.source),
        machine_(machine),
        terms_(machine.terms),
        memory_(machine.memory),
        options_(options) {}

  Wires run() && {
    for (const Terms::Sorter& sorter : terms_.sorters()) {
      for (const Term operand : sorter.operands) {
        if (terms_.is_input(operand)) compared_.emplace(operand, sorter.at);
      }
    }
    const Terms::Info& first = terms_[compared_.begin()->first];
    const bool one_object = std::ranges::all_of(compared_, [&](const auto& entry) {
      return terms_[entry.first].origin.object == first.origin.object;
    });
    const bool are_pointees = std::ranges::all_of(
        compared_, [&](const auto& entry) { return terms_[entry.first].origin.index == 0; });
    if (first.is_loaded) {
      take_loads();
    } else if (one_object || (first.origin.object->is_array && !are_pointees)) {
      take_array(*first.origin.object);
    } else if (first.origin.object->role == Object::parameter &&
               first.origin.object->name.find('.') == std::string::npos) {
      take_parameters(*first.origin.object);
    } else {
      take_names(*first.origin.object);
    }
    number_inputs();
    check_the_rest();
    find_results();
    return std::move(wires_);
  }

 private:
  const char* first_comparator() const { return terms_.sorters()[0].at; }

  // Values from a texture or the like. Those stored beside the compared ones are inputs too, so
  // that one which the network forgets is missed.
  void take_loads() {
    const auto family = [](const Object* home) {
      const auto name = home->is_array ? std::nullopt : numbered(home->name);
      return name ? std::pair<const Object*, std::string_view>(nullptr, name->first)
                  : std::pair(home, std::string_view());
    };
    std::set<std::pair<const Object*, std::string_view>> families;
    for (const auto& [term, at] : compared_) families.insert(family(terms_[term].origin.object));
    for (Term term = 0; term < terms_.size(); ++term) {
      if (!terms_[term].is_loaded || !families.contains(family(terms_[term].origin.object)))
        continue;
      inputs_.push_back(term);
      wires_.homes.push_back(terms_[term].origin);
    }
    memory_.assumptions.insert(fmt::format(
        "the inputs are the {} values that the code loads, in that order", inputs_.size()));
  }

  void take_array(Object& array) {
    if (array.overlaps == &array)
      memory_.assumptions.insert(
          fmt::format("{} leads to the caller's array, and is no copy of it", array.name));
    std::int64_t low = array.inputs.begin()->first;
    std::int64_t high = array.inputs.rbegin()->first;
    if (!array.cells.empty()) {
      low = std::min(low, array.cells.begin()->first);
      high = std::max(high, array.cells.rbegin()->first);
    }
    const auto stated =
        options_.inputs ? std::optional<std::int64_t>(std::min(*options_.inputs, max_inputs + 1))
                        : array.length;
    if (array.length.value_or(stated.value_or(0)) != stated.value_or(0)) {
      source_.fail_at(first_comparator(), "the code declares {} inputs, but {} were given",
                      array.length.value_or(0), stated.value_or(0));
    }
    std::int64_t base = std::min<std::int64_t>(low, 0);
    if (options_.guess_base && !array.is_subscripted && &array == machine_.guessed_array &&
        low > 0 && stated.value_or(high) == high) {
      base = 1;
      memory_.assumptions.insert(
          "wire 0 never appears, so wires count from 1 (--base 0 overrides)");
    }
    const std::int64_t count = stated.value_or(high + 1 - base);
    source_.placing(first_comparator(), [&] { check_inputs(static_cast<std::uint64_t>(count)); });
    if (high - base >= count)
      source_.fail_at(first_comparator(), "wire {} does not exist: the network has {} inputs", high,
                      count);
    machine_.outline.budget.spend(static_cast<std::size_t>(count) / 4, first_comparator());
    for (std::int64_t i = 0; i < count; ++i) wires_.homes.push_back({&array, base + i});
  }

  // All those of the compared ones' type, unless they serve another purpose.
  void take_parameters(const Object& first) {
    std::set<const Object*> compared;
    for (const auto& [term, at] : compared_) compared.insert(terms_[term].origin.object);
    std::map<std::size_t, Object*> by_position;
    for (Object& object : memory_.objects()) {
      if (object.role != Object::parameter || object.is_array != first.is_array ||
          object.overlaps != nullptr || object.name.find_first_of(".[") != std::string::npos)
        continue;
      const bool is_result =
          object.inputs.empty() && says(object.name, "out output result res dst ret");
      const bool is_longer =
          object.inputs.size() > 1 || (object.inputs.size() == 1 && !object.inputs.contains(0));
      if (is_longer && compared.contains(&object)) continue;
      if (compared.contains(&object) ||
          (object.type->same_as(*first.type) && !object.is_spent && !is_result && !is_longer))
        by_position[object.position] = &object;
    }
    for (const auto& [position, object] : by_position) wires_.homes.push_back({object, 0});
  }

  // Names such as r0, r1, r2; or a, b, c; or x, y, z, w. One that is left out is still a wire.
  void take_names(const Object& first) {
    const auto number_of =
        [&](const Object& object) -> std::optional<std::pair<std::string_view, std::int64_t>> {
      const std::string_view name = object.name;
      if (const auto split = numbered(name); split || name.empty()) return split;
      const std::string_view stem = name.substr(0, name.size() - 1);
      if (stem.ends_with('.') && name.back() >= 'w')
        return std::pair(stem, (name.back() - 'w' + 3) % 4);
      return stem.empty() || stem.ends_with('.')
                 ? std::optional(std::pair(stem, std::int64_t{name.back()}))
                 : std::nullopt;
    };
    const auto own = number_of(first);
    const bool by_letter = !numbered(first.name);
    if (!own) fail_to_order(compared_.begin()->first);
    std::map<std::int64_t, Object*> by_number;
    for (Object& object : memory_.objects()) {
      const auto other = number_of(object);
      const bool is_compared =
          !object.inputs.empty() && compared_.contains(object.inputs.begin()->second);
      if (object.role == first.role && object.is_array == first.is_array && other &&
          other->first == own->first && by_letter == !numbered(object.name) &&
          (is_compared || (!by_letter && !object.is_spent && !object.inputs.empty())))
        by_number[other->second] = &object;
    }
    std::int64_t low = by_number.begin()->first;
    if (!by_letter) low = std::min<std::int64_t>(low, 1);
    const std::int64_t count = std::max<std::int64_t>(
        by_number.rbegin()->first + 1 - low,
        static_cast<std::int64_t>(std::min(options_.inputs.value_or(0), max_inputs)));
    for (std::int64_t number = low; number < low + count; ++number) {
      wires_.homes.push_back({by_number.contains(number)
                                  ? by_number[number]
                                  : &memory_.make("", Object::free, nullptr, first_comparator()),
                              0});
    }
    if (by_letter || low > 0) {
      memory_.assumptions.insert(fmt::format("the wires are the names from {} to {}",
                                             by_number.begin()->second->name,
                                             by_number.rbegin()->second->name));
    }
  }

  [[noreturn]] void fail_to_order(Term stray) const {
    const auto name = [&](Term term) {
      const Place origin = terms_[term].origin;
      const std::string& own = origin.object->name;
      return !origin.object->is_array ? quote(own)
             : own.empty()            ? fmt::format("wire {}", origin.index)
                                      : quote(fmt::format("{}[{}]", own, origin.index));
    };
    const Term first = compared_.begin()->first;
    if (terms_[stray].is_loaded != terms_[first].is_loaded) {
      const Term loaded = terms_[stray].is_loaded ? stray : first;
      for (const Memory::Store& store : memory_.stores) {
        if (store.value.kind == Value::key && store.value.a == loaded)
          source_.fail_at(
              store.at,
              "cannot follow {}: it puts something on a wire that is not one of the inputs",
              excerpt(store.at));
      }
    }
    source_.fail_at(compared_.at(stray),
                    "cannot number the wires {} and {}: they must be the elements of one array, "
                    "numbered names or parameters",
                    name(first), name(stray != first ? stray : compared_.rbegin()->first));
  }

  void number_inputs() {
    const std::size_t count = wires_.homes.size();
    if (options_.inputs.value_or(count) != count)
      source_.fail_at(first_comparator(), "the code has {} inputs, but {} were given", count,
                      options_.inputs.value_or(0));
    wires_.wire_of.assign(terms_.size(), Terms::none);
    for (std::uint32_t wire = 0; wire < count; ++wire) {
      const auto [object, index] = wires_.homes[wire];
      objects_.insert(object);
      if (!inputs_.empty()) wires_.wire_of[inputs_[wire]] = wire;
      if (inputs_.empty() && object->inputs.contains(index))
        wires_.wire_of[object->inputs[index]] = wire;
    }
    for (const auto& [term, at] : compared_) {
      if (wires_.wire_of[term] == Terms::none) fail_to_order(term);
    }
  }

  bool comes_from_wires(const Value& value) const {
    if (machine_.algebra.is_tainted(value)) return true;
    if (value.kind == Value::key || value.kind == Value::sum || value.kind == Value::mean)
      return wires_.wire_of[value.a] != Terms::none;
    return std::ranges::any_of(value.items(),
                               [&](const Value& part) { return comes_from_wires(part); });
  }

  // Whatever else might have reached the wires.
  void check_the_rest() const {
    std::set<const Object*> roots;
    for (const Object* object : objects_)
      roots.insert(object->overlaps != nullptr ? object->overlaps : object);
    const auto may_be_wires = [&](const Object* object) {
      return object != nullptr && (roots.contains(object) || roots.contains(object->overlaps));
    };
    for (const auto& [value, at] : machine_.escapes) {
      const bool is_key = value.kind == Value::key;
      // The wires may be fields of what is passed.
      const Object* holder = is_key ? terms_[value.a].origin.object : value.place.object;
      const bool holds_wires =
          holder != nullptr && wires_.homes[0].object->name.starts_with(holder->name + ".");
      if (comes_from_wires(value) || may_be_wires(value.place.object) || holds_wires ||
          (is_key && may_be_wires(memory_.pointee(value.a))))
        source_.fail_at(
            at, "cannot follow {}: it gives the wires to a function that is not defined here",
            excerpt(at));
    }
    for (const Memory::Store& store : memory_.stores) {
      const Object* object = store.place.object;
      const bool is_other_array =
          object->is_array && object->role != Object::local && !objects_.contains(object);
      if (is_other_array && (may_be_wires(object) || object->overlaps == object ||
                             (machine_.guessed_array != nullptr && !comes_from_wires(store.value))))
        source_.fail_at(store.at, "cannot follow {}: it may change a wire", excerpt(store.at));
    }
  }

  std::vector<Value> contents(Object& array, const char* at) {
    std::int64_t count =
        array.length.value_or(array.cells.empty() ? 0 : array.cells.rbegin()->first + 1);
    if (!array.length && array.origin != nullptr && objects_.contains(array.origin))
      count = std::ssize(wires_.homes);
    machine_.outline.budget.spend(static_cast<std::size_t>(std::max<std::int64_t>(count, 0)), at);
    std::vector<Value> values;
    for (std::int64_t i = 0; i < count; ++i) values.push_back(memory_.read({&array, i}, at));
    return values;
  }

  // What the function returns; or else what it wrote last where its caller can see it.
  void find_results() {
    const char* end = terms_.at;
    const Value& returned = machine_.result;
    const bool returns_wires =
        returned.kind == Value::pointer ? objects_.contains(returned.place.object)
        : returned.kind == Value::key   ? objects_.contains(memory_.pointee(returned.a))
                                        : false;
    const Memory::Store* last = nullptr;
    bool changed = false;
    for (const Memory::Store& store : memory_.stores) {
      const Object* object = store.place.object;
      if (object->role == Object::local || object->is_copy) {
        changed = changed || (returns_wires && objects_.contains(object));
        continue;
      }
      changed = changed || objects_.contains(object);
      const bool is_temporary = object->role == Object::free && !object->is_array &&
                                store.value.kind != Value::key && store.value.kind != Value::mean;
      if (objects_.contains(object) || (comes_from_wires(store.value) && !is_temporary))
        last = &store;
    }
    for (std::size_t wire = 0; changed && wire < wires_.homes.size(); ++wire) {
      const Place home = wires_.homes[wire];
      wires_.in_place.push_back(
          home.object->cells.contains(home.index) ? home.object->cells[home.index] : Value());
    }
    std::vector<Value>& results = wires_.results;
    if (returned.kind == Value::pointer && !returns_wires) {
      results = contents(*returned.place.object, end);
    } else if (returned.kind == Value::list) {
      results.assign(returned.items().begin(), returned.items().end());
    } else if ((comes_from_wires(returned) && !returns_wires) ||
               (returned.kind == Value::unknown && (!changed || !returned.is_loadable))) {
      results = {returned};
    } else if (last != nullptr && !objects_.contains(last->place.object)) {
      wires_.go_elsewhere = true;
      written_results(*last);
    }
    if (results.size() == 1 && results[0].kind == Value::mean) {
      wires_.is_mean = true;
      memory_.assumptions.insert("the sum of the two middle keys does not overflow");
      results = {Value::of_key(results[0].a, end), Value::of_key(results[0].b, end)};
    }
    if (results.empty() && wires_.in_place.empty()) {
      source_.fail_at(end,
                      "the code loses its results: it returns no key, and changes only its own "
                      "copies of its inputs");
    }
  }

  void written_results(const Memory::Store& last) {
    Object& object = *last.place.object;
    if (object.role == Object::free || object.cells.size() > 1 || last.place.index != 0) {
      wires_.results =
          object.is_array ? contents(object, last.at) : std::vector{object.cells.at(0)};
      memory_.assumptions.insert(fmt::format("the result is what goes to {}", object.name));
      return;
    }
    for (Object& other : memory_.objects()) {
      if (other.role == Object::parameter && !other.is_copy && !objects_.contains(&other) &&
          other.cells.size() == 1 && other.cells.contains(0) && comes_from_wires(other.cells[0]))
        wires_.results.push_back(other.cells[0]);
    }
  }

  const Source& source_;
  Machine& machine_;
  const Terms& terms_;
  Memory& memory_;
  const WireOptions& options_;
  std::map<Term, const char*> compared_;  // the inputs of comparators, and where that is
  std::vector<Term> inputs_;              // by wire, if they are loaded
  std::set<const Object*> objects_;       // of the homes
  Wires wires_;
};

}  // namespace

Wires find_wires(Machine& machine, const WireOptions& options) {
  return Finder(machine, options).run();
}

}  // namespace weft::code
