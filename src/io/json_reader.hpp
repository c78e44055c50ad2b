// Untrusted JSON text, read without recursion and to a limited depth.
#pragma once

#include <string>
#include <string_view>

#include "model/json.hpp"
#include "vasco/budget.hpp"

namespace vasco::io {

Json parse_json(std::string_view text, const std::string& name, Budget& budget);

}  // namespace vasco::io
