// A JSON value with exact integers: the form of results and of proofs.
#pragma once

#include <concepts>
#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "vasco/formula.hpp"

namespace vasco {

/// An accessor that meets a value of another type throws InputError.
class Json {
 public:
  using Array = std::vector<Json>;
  using Object = std::vector<std::pair<std::string, Json>>;

  // NOLINTBEGIN(google-explicit-constructor): values nest as they do in JSON text
  Json() = default;
  Json(bool value) : value_(value) {}
  Json(double value) : value_(value) {}
  Json(Integer value) : value_(std::move(value)) {}
  template <std::integral T>
  Json(T value) : value_(Integer(value)) {}
  Json(std::string value) : value_(std::move(value)) {}
  Json(const char* value) : value_(std::string(value)) {}
  Json(Array value) : value_(std::move(value)) {}
  Json(Object value) : value_(std::move(value)) {}
  // NOLINTEND(google-explicit-constructor)
  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(const Json& other);
  Json& operator=(Json&& other) noexcept;
  ~Json();

  static Json list(std::initializer_list<Json> items = {}) { return Array(items); }
  static Json object(std::initializer_list<Object::value_type> fields = {}) { return Object(fields); }
  /// `[index, value, index, value, …]`.
  static Json of(const Terms& terms);
  static Json of(const std::vector<Index>& indices) { return Array(indices.begin(), indices.end()); }

  /// Adds a field to an object, or an item to an array.
  Json& set(std::string key, Json value);
  Json& push(Json item);

  [[nodiscard]] bool is_null() const { return value_.index() == 0; }
  [[nodiscard]] bool is_string() const { return std::holds_alternative<std::string>(value_); }
  [[nodiscard]] bool is_array() const { return std::holds_alternative<Array>(value_); }
  [[nodiscard]] bool is_object() const { return std::holds_alternative<Object>(value_); }
  [[nodiscard]] bool is_integer() const { return std::holds_alternative<Integer>(value_); }
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] const std::string& string() const;
  [[nodiscard]] const Array& items() const;
  [[nodiscard]] Array& items();
  [[nodiscard]] const Object& fields() const;
  [[nodiscard]] Object& fields();
  /// A number, or a string of decimal digits.
  [[nodiscard]] Integer integer() const;
  /// An integer in [0, limit).
  [[nodiscard]] Index index(std::size_t limit) const;
  [[nodiscard]] std::vector<Index> indices(std::size_t limit) const;
  /// The inverse of `of`, normalised.
  [[nodiscard]] Terms terms(std::size_t limit) const;
  [[nodiscard]] const Json* find(std::string_view key) const;
  [[nodiscard]] const Json& operator[](std::string_view key) const;
  [[nodiscard]] const Json& at(std::size_t position) const;

  /// One line of JSON. Integers past 2^53 become strings. `<` is escaped, so the text is safe inside HTML.
  [[nodiscard]] std::string dump() const;

 private:
  void write(std::string& out) const;
  std::variant<std::monostate, bool, double, Integer, std::string, Array, Object> value_;
};

}  // namespace vasco
