// Ideals and closures as text and as JSON.
#include "io/witness_json.hpp"
#include "model/text.hpp"
#include "vasco/ideals.hpp"

namespace vasco {
namespace {

void write_vector(std::string& out, const OmegaVector& vector) {
  out += '[';
  for (const OmegaNumber& value : vector)
    out.append(&value == vector.data() ? "\"" : ",\"").append(value.str()).append("\"");
  out += ']';
}

// There can be millions of atoms, so they are written straight to text.
void write_product(std::string& out, const wqo::Product<Triples::Ideal>& product,
                   const std::vector<std::string>& actions) {
  for (const auto& atom : product) {
    out.append(&atom == product.data() ? "" : ",").append(atom.star ? "{\"star\": [" : "{\"step\": ");
    for (const auto& triple : atom.letters) {
      const auto& [from, action, to] = triple;
      write_vector(out.append(&triple == atom.letters.data() ? "" : ",")
                       .append("{\"action\": ")
                       .append(actions[action])
                       .append(", \"from\": "),
                   from);
      write_vector(out.append(", \"to\": "), to);
      out += '}';
    }
    out += atom.star ? "]}" : "}";
  }
}

std::string status_fields(const std::string& limit, bool checked) {
  const std::string partial = limit.empty() ? "false" : "true, \"reason\": " + Json(limit).dump();
  return "\"partial\": " + partial + ", \"checked\": " + Json(checked).dump();
}

}  // namespace

std::string to_string(const Net& net, const PrerunIdeal& ideal) {
  const auto& [source, product, target] = ideal;
  std::vector<std::string> atoms;
  for (const auto& atom : product) {
    std::vector<std::string> triples;
    for (const auto& [from, action, to] : atom.letters) {
      triples.push_back(to_string(from) + " " + quoted_name(net.transitions[action].name()) + " " + to_string(to));
    }
    atoms.push_back(atom.star ? "{" + joined(triples, ", ") + "}*" : "(" + triples[0] + ")?");
  }
  return "↓" + to_string(source) + " × " + (atoms.empty() ? "ε" : joined(atoms, " · ")) + " × ↓" + to_string(target);
}

std::string to_json(const Net& net, const Ideals& ideals) {
  std::vector<std::string> actions;
  for (const Transition& transition : net.transitions) actions.push_back(Json(transition.id).dump());
  Json counters = Json::list();
  for (const Index p : counters_of(net)) counters.push(net.places[p].id);
  std::string out =
      "{" + status_fields(ideals.limit, ideals.checked) + ", \"counters\": " + counters.dump() + ", \"ideals\": [";
  for (const RunIdeal& found : ideals.ideals) {
    const auto& [source, product, target] = found.ideal;
    write_vector(out.append(&found == ideals.ideals.data() ? "" : ", ").append("{\"source\": "), source);
    write_vector(out.append(", \"target\": "), target);
    write_product(out.append(", \"product\": ["), product, actions);
    out += ']';
    if (found.witness) out += ", \"witness\": " + io::witness_to_json(net, *found.witness).dump();
    out += '}';
  }
  out += "]}";
  return out;
}

std::string to_string(const Closure& closure) {
  std::vector<std::string> names;
  for (const std::string& letter : closure.alphabet)
    names.push_back(letter == "ε" || letter == "∅" ? '"' + letter + '"' : quoted_name(letter));
  std::vector<std::string> products;
  for (const auto& product : closure.products) {
    std::vector<std::string> atoms;
    for (const auto& atom : product) {
      std::vector<std::string> letters;
      for (const Index letter : atom.letters) letters.push_back(names[letter]);
      atoms.push_back((letters.size() == 1 ? letters[0] : "(" + joined(letters, " | ") + ")") +
                      (atom.star ? "*" : "?"));
    }
    products.push_back(atoms.empty() ? "ε" : joined(atoms, " "));
  }
  return products.empty() ? "∅" : joined(products, " | ");
}

std::string to_json(const Closure& closure) {
  std::vector<std::string> products;
  for (const auto& product : closure.products) {
    Json atoms = Json::list();
    for (const auto& atom : product) {
      Json letters = Json::list();
      for (const Index letter : atom.letters) letters.push(closure.alphabet[letter]);
      atoms.push(atom.star ? Json::object({{"star", letters}}) : Json::object({{"optional", letters.at(0)}}));
    }
    products.push_back(atoms.dump());
  }
  return "{" + status_fields(closure.limit, closure.checked) + ", \"products\": [" + joined(products, ", ") + "]}";
}

}  // namespace vasco
