// The checker as a program that links nothing but the model, the readers and the checker.
#include <iostream>

#include "io/file.hpp"
#include "vasco/check.hpp"
#include "vasco/io.hpp"

int main(int count, char** words) try {
  if (count != 3 && count != 4) throw vasco::InputError("usage: vasco_check_alone NET [QUERIES] CERTIFICATE");
  vasco::Budget budget;
  const vasco::CheckReport report = vasco::check(vasco::read_problem(words[1], count == 4 ? words[2] : ""),
                                                 vasco::io::read_bytes(words[count - 1], budget));
  std::cout << (report.accepted() ? "accepted\n" : "rejected\n");
  return report.accepted() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
