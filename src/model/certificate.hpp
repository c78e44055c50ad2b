// What the writer and the reader of certificates agree on. docs/certificates.md has the format.
#pragma once

namespace vasco {

inline constexpr const char* kCertificateFormat = "vasco-certificate";
inline constexpr int kCertificateVersion = 2;

}  // namespace vasco
