// One reader and one writer a format.
#pragma once

#include "io/source.hpp"
#include "vasco/io.hpp"

namespace vasco::io {

Problem read_vas(const Source& source, Budget& budget);
Problem read_spec(const Source& source, Budget& budget);
Problem read_lola(const Source& source, Budget& budget);
Problem read_tina(const Source& source, Budget& budget);
/// Frees the text as soon as it is parsed.
Problem read_pnml(Source source, Budget& budget);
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
