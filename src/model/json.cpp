#include "model/json.hpp"

#include <array>
#include <charconv>

#include "vasco/budget.hpp"

namespace vasco {
namespace {

template <class T, class Variant>
auto& expect(Variant& value, const char* what) {
  auto* held = std::get_if<T>(&value);
  if (held == nullptr) throw InputError(std::string("expected ") + what);
  return *held;
}

void write_string(std::string& out, std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  out += '"';
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte < 0x20 || c == '<') {
      out.append("\\u00").append({kHex[byte / 16U], kHex[byte % 16U]});
      continue;
    }
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

template <class... Arguments>
void write_number(std::string& out, Arguments... arguments) {
  std::array<char, 64> digits{};
  out.append(digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), arguments...).ptr);
}

}  // namespace

Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(const Json& other) = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;

Json Json::of(const Terms& terms) {
  Array flat;
  flat.reserve(2 * terms.size());
  for (const auto& [index, value] : terms) {
    flat.emplace_back(index);
    flat.emplace_back(value);
  }
  return flat;
}

Json& Json::set(std::string key, Json value) {
  fields().emplace_back(std::move(key), std::move(value));
  return *this;
}

Json& Json::push(Json item) {
  items().push_back(std::move(item));
  return *this;
}

bool Json::boolean() const { return expect<bool>(value_, "true or false"); }
const std::string& Json::string() const { return expect<std::string>(value_, "a string"); }
const Json::Array& Json::items() const { return expect<Array>(value_, "a list"); }
Json::Array& Json::items() { return expect<Array>(value_, "a list"); }
const Json::Object& Json::fields() const { return expect<Object>(value_, "an object"); }
Json::Object& Json::fields() { return expect<Object>(value_, "an object"); }

Integer Json::integer() const {
  if (is_string()) {
    if (std::optional<Integer> value = Integer::parse(string())) return *value;
  }
  return expect<Integer>(value_, "an integer");
}

Index Json::index(std::size_t limit) const {
  const Integer value = integer();
  if (value < 0 || value >= limit) throw InputError("an index is not below " + std::to_string(limit));
  return static_cast<Index>(value.small());
}

std::vector<Index> Json::indices(std::size_t limit) const {
  std::vector<Index> result;
  for (const Json& item : items()) result.push_back(item.index(limit));
  return result;
}

Terms Json::terms(std::size_t limit) const {
  Terms result;
  for (std::size_t i = 0; i < items().size(); i += 2) result.push_back({at(i).index(limit), at(i + 1).integer()});
  return normalised(std::move(result));
}

const Json* Json::find(std::string_view key) const {
  for (const auto& [name, value] : fields()) {
    if (name == key) return &value;
  }
  return nullptr;
}

const Json& Json::operator[](std::string_view key) const {
  const Json* value = find(key);
  if (value == nullptr) throw InputError("the field '" + std::string(key) + "' is missing");
  return *value;
}

const Json& Json::at(std::size_t position) const {
  if (position >= items().size()) throw InputError("a list is too short");
  return items()[position];
}

std::string Json::dump() const {
  std::string out;
  write(out);
  return out;
}

void Json::write(std::string& out) const {
  constexpr std::int64_t kExactInDouble = std::int64_t{1} << 53;
  if (const auto* number = std::get_if<Integer>(&value_)) {
    abs(*number) < kExactInDouble ? write_number(out, number->small()) : write_string(out, number->str());
  } else if (is_string()) {
    write_string(out, string());
  } else if (is_array()) {
    out += '[';
    for (const Json& item : items()) {
      if (&item != items().data()) out += ',';
      item.write(out);
    }
    out += ']';
  } else if (is_object()) {
    out += '{';
    for (const auto& field : fields()) {
      if (&field != fields().data()) out += ", ";
      write_string(out, field.first);
      field.second.write(out.append(": "));
    }
    out += '}';
  } else if (const auto* real = std::get_if<double>(&value_)) {
    write_number(out, *real, std::chars_format::general, 6);
  } else {
    out += is_null() ? "null" : boolean() ? "true" : "false";
  }
}

}  // namespace vasco
