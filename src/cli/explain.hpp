// The command that writes a page.
#pragma once

namespace vasco::cli {

class Session;

int write_explanation(Session& session);

}  // namespace vasco::cli
