// One reader a format, and one writer for each that `convert` offers.
// A reader returns the plain net, and notes in `restrictions` whatever else the file has that forbids runs.
#pragma once

#include "io/restrictions.hpp"
#include "io/source.hpp"
#include "vasco/io.hpp"

namespace vasco::io {

inline constexpr const char* kOnlyOneNet =
    "--net chooses only among the nets of a .PNPRO file, or of PNML without colours";

Problem read_vas(const Source& source, Budget& budget);
Problem read_spec(const Source& source, Budget& budget);
Problem read_lola(const Source& source, Budget& budget);
Problem read_tina(const Source& source, Restrictions& restrictions, Budget& budget);
Problem read_ndr(const Source& source, Restrictions& restrictions, Budget& budget);
Problem read_woflan(const Source& source, Budget& budget);
Problem read_andl(const Source& source, Restrictions& restrictions, Budget& budget);
/// `wanted` chooses among several nets, if it is not empty.
Problem read_pnpro(const Source& source, std::string_view wanted, Restrictions& restrictions, Budget& budget);
Problem read_tapn(const Source& source, Restrictions& restrictions, Budget& budget);
/// Frees the text as soon as it is parsed. Hands on a file that turns out to be coloured, or TAPAAL's own.
Problem read_pnml(Source source, std::string_view wanted, Restrictions& restrictions, Budget& budget);
/// These two add queries to the problem.
void read_properties(const Source& source, Problem& problem, Budget& budget);
void read_lola_formula(const Source& source, Problem& problem, Budget& budget);

Export write_vas(const Problem& problem);
Export write_spec(const Problem& problem);
Export write_lola(const Problem& problem);
Export write_tina(const Problem& problem);
Export write_pnml(const Problem& problem);
/// Adds the contest's query file, if there are queries. `places` are their ids in the written net.
void write_properties(const Problem& problem, const std::vector<std::string>& places, Export& result);

}  // namespace vasco::io
