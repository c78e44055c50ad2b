#include "io/json_reader.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "io/limits.hpp"
#include "io/source.hpp"

namespace vasco::io {
namespace {

// The event handler that nlohmann::json::sax_parse expects.
class JsonBuilder {
 public:
  JsonBuilder(std::string_view text, const std::string& name, Budget& budget)
      : text_(text), name_(name), budget_(budget) {}

  bool null() { return add({}); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(std::int64_t value) { return add(value); }
  bool number_unsigned(std::uint64_t value) { return add(value); }
  bool number_float(double value, const std::string& digits) {
    const std::optional<Integer> exact = Integer::parse(digits);
    return add(exact ? Json(*exact) : Json(value));
  }
  bool string(std::string& value) {
    if (value.size() > 10 * kMaxDigits) fail(name_, 0, "a string is too long");
    return add(std::move(value));
  }
  static bool binary(nlohmann::json::binary_t& /*value*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) { return open(Json::list()); }
  // Readers disagree on which of two equal keys counts, so such a text could say one thing here and another elsewhere.
  bool end_object() {
    std::vector<std::string_view> keys;
    for (const auto& field : open_.back().fields()) keys.emplace_back(field.first);
    std::ranges::sort(keys);
    if (const auto twice = std::ranges::adjacent_find(keys); twice != keys.end())
      fail(name_, 0, "the key " + cite(*twice) + " stands twice in one object");
    return close();
  }
  bool end_array() { return close(); }
  bool key(std::string& name) {
    constexpr std::size_t kMostFields = 1'000'000;
    if (open_.back().fields().size() > kMostFields) fail(name_, 0, "an object has too many fields");
    open_.back().set(std::move(name), {});
    return true;
  }
  bool parse_error(std::size_t position, const std::string& token, const nlohmann::json::exception& /*error*/) {
    const std::string_view before = text_.substr(0, position);
    const auto line = 1 + static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
    fail(name_, line, position > text_.size() ? "the JSON is cut short" : "the JSON is malformed near " + cite(token));
  }

  Json result;

 private:
  bool open(Json container) {
    if (open_.size() == kMaxJsonNesting) {
      fail(name_, 0, "the JSON is nested more than " + std::to_string(kMaxJsonNesting) + " deep");
    }
    open_.push_back(std::move(container));
    return true;
  }

  bool close() {
    Json done = std::move(open_.back());
    open_.pop_back();
    return add(std::move(done));
  }

  bool add(Json value) {
    budget_.tick(20);
    if (open_.empty()) {
      result = std::move(value);
    } else if (open_.back().is_array()) {
      open_.back().push(std::move(value));
    } else {
      open_.back().fields().back().second = std::move(value);
    }
    return true;
  }

  std::string_view text_;
  const std::string& name_;
  Budget& budget_;
  std::vector<Json> open_;
};

}  // namespace

Json parse_json(std::string_view text, const std::string& name, Budget& budget) {
  JsonBuilder builder(text, name, budget);
  nlohmann::json::sax_parse(text.begin(), text.end(), &builder);
  return std::move(builder.result);
}

}  // namespace vasco::io
