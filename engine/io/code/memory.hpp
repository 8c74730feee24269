// The variables and arrays of a symbolic run. What comes from outside the function is filled with
// fresh inputs as it is read. Writes are logged, so that both arms of a choice can be run.
#pragma once

#include <deque>
#include <functional>
#include <set>
#include <string>
#include <unordered_map>

#include "engine/io/code/outline.hpp"
#include "engine/io/code/values.hpp"

namespace weft::code {

/// A variable is an object with one cell.
struct Object {
  enum Role : std::uint8_t { local, parameter, free };

  std::string name;
  Role role = local;
  const Type* type = nullptr;
  Scalar scalar{};
  bool is_array = false;
  /// The caller does not see its changes.
  bool is_copy = false;
  /// It was used as a function, an array or the like, so it holds no key.
  bool is_spent = false;
  bool is_subscripted = false;
  /// How many objects were made before it.
  std::size_t age = 0;
  std::optional<std::int64_t> length{};
  /// Of a parameter, and of what it points to.
  std::size_t position = 0;
  /// The object whose inputs fill the cells not yet written; null for a local.
  Object* origin = nullptr;
  /// v[i + 1] is cell 1 of an object of its own, which may overlap this one.
  Object* overlaps = nullptr;

  std::map<std::int64_t, Value> cells{};
  std::map<std::int64_t, Term> inputs{};
};

struct Scope {
  Scope* parent = nullptr;
  bool is_function = false;
  std::unordered_map<std::string_view, Place> names{};
  std::set<std::string_view> references{};
};

class Memory {
 public:
  struct Store {
    Place place;
    Value value;
    const char* at;
  };

  Memory(Outline& outline, Terms& terms, Algebra& algebra)
      : outline_(outline), terms_(terms), algebra_(algebra) {}

  Object& make(std::string name, Object::Role role, const Type* type, const char* at);
  Value read(Place place, const char* at);
  /// Converts the value to the cell's type. Returns it as it was stored.
  Value write(Place place, const Value& value, const char* at);
  /// As `write`, but outside the logs.
  void fill(Place place, const Value& value, const char* at);
  Value convert(const Value& value, Scalar to, const char* at);

  /// A pointer to what `value` points to, taking an input for an array from outside.
  std::optional<Place> target(const Value& value, const char* at);
  /// A new array with the values of the one that `value` points to.
  Value copy(const Value& value, const char* at);
  /// The array that an input was taken for; null if it was not.
  Object* pointee(Term input) const;
  /// The object `key` of those that hang off `parent`: its fields, and its cells from an offset on.
  Object& part(Object& parent, const std::string& key, const char* at);

  /// Runs `arm`, undoes its writes, and returns the values that it left.
  std::map<Place, Value> attempt(const std::function<void()>& arm);

  std::deque<Object>& objects() { return objects_; }
  /// All the writes of keys and the like to objects from outside, in order.
  std::vector<Store> stores;
  /// Parameters that refer to one of two keys, whichever is the smaller or the larger. Their values
  /// are lost once an older object is written.
  std::vector<Object*> unsteady;
  /// The least age of the objects that were written since this was last set.
  std::size_t oldest_written = 0;
  std::set<std::string> assumptions;
  /// That of the function that is being read, which its keys probably have.
  const Type* result_type = nullptr;

 private:
  void check_bounds(Place place, const char* at) const;
  void decide_sharing(const Object& holder, Object& array);
  Value stored_form(Place place, const Value& value, const char* at);
  Value new_array(const Object& variable, const Value& value, const char* at);

  Outline& outline_;
  Terms& terms_;
  Algebra& algebra_;
  std::deque<Object> objects_;
  std::unordered_map<Term, Object*> pointees_;
  std::map<std::pair<Object*, std::string>, Object*> parts_;
  std::vector<std::pair<Place, std::optional<Value>>> undo_;
  std::size_t attempts_ = 0;
};

}  // namespace weft::code
