// The help, the man page and the shell completions, all from the tables of commands and options.
#include "cli/arguments.hpp"
#include "model/text.hpp"
#include "vasco/reach.hpp"

namespace vasco::cli {
namespace {

constexpr std::string_view kSummary = "decide reachability in Petri nets and vector addition systems";
constexpr std::string_view kFiles =
    "NET is a .vas, .spec, .pnml, .lola or .net file, gzipped or not, or - for standard input.\n"
    "QUERIES is a Model Checking Contest .xml file or a LoLA .formula.\n";
constexpr std::string_view kStatus =
    "Exit status: 0 all answered, 1 certificate rejected, 2 bad usage or input,\n"
    "3 a limit or Ctrl-C left a question open, 4 internal error.\n";

std::string row(std::string left, std::size_t width, std::string_view right) {
  left.resize(std::max(width, left.size() + 1), ' ');
  return "  " + left + std::string(right) + "\n";
}

std::string spelling(const Option& option) {
  return std::string("--") + option.name + (option.value.empty() ? "" : " ") + std::string(option.value);
}

std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) out += c == '-' ? "\\-" : c == '\'' ? "\\(aq" : std::string(1, c);
  return out;
}

std::string flags_of(const Command& command) {
  std::vector<std::string> flags;
  for (const Option& option : options()) {
    if (option.belongs_to(command.name)) flags.push_back(std::string("--") + option.name);
  }
  return joined(flags, " ");
}

}  // namespace

std::string help(const Command* command) {
  if (command == nullptr) {
    std::string text = "vasco: " + std::string(kSummary) + "\n\nUsage: vasco COMMAND [OPTIONS]\n\n";
    for (const Command& known : commands())
      text += row(std::string(known.name) + " " + std::string(known.operands), 40, known.help);
    return text + "\n" + std::string(kFiles) +
           "'vasco COMMAND --help' lists its options, and 'vasco --version' prints the version.\n\n" +
           std::string(kStatus);
  }
  std::string text = "Usage: vasco " + std::string(command->name) + " " + std::string(command->operands) +
                     " [OPTIONS]\n\n" + std::string(command->help) + ".\n\n";
  for (const Option& option : options()) {
    if (option.belongs_to(command->name)) text += row(spelling(option), 21, option.help);
  }
  return text + "\n" + std::string(command->operands.starts_with("NET") ? kFiles : "") + std::string(kStatus);
}

std::string manual_page() {
  std::string text = ".TH VASCO 1 \"\" \"vasco " VASCO_VERSION "\"\n.SH NAME\nvasco \\- " + std::string(kSummary) +
                     "\n.SH SYNOPSIS\n.B vasco\n.I COMMAND\n.RI [ OPTIONS ]\n.SH DESCRIPTION\n" + roff(kFiles) +
                     ".SH COMMANDS\n";
  for (const Command& command : commands()) {
    text += ".TP\n\\fB" + roff(command.name) + "\\fR " + roff(command.operands) + "\n" + roff(command.help) + ".\n";
  }
  text += ".SH OPTIONS\n";
  for (const Option& option : options()) {
    text += ".TP\n.B " + roff(spelling(option)) + "\n" + roff(option.help) + ".\n";
    if (!option.commands.empty()) text += "For:" + roff(option.commands.substr(0, option.commands.size() - 1)) + ".\n";
  }
  return text + ".SH EXIT STATUS\n" + roff(kStatus.substr(kStatus.find('0')));
}

std::string completions(const std::string& shell) {
  std::vector<std::string> verbs;
  for (const Command& command : commands()) verbs.emplace_back(command.name);
  const std::string engines = joined(engine_names(), " ");
  std::string text;
  if (shell == "bash") {
    for (const Command& command : commands())
      text += "    " + std::string(command.name) + ") words='" + flags_of(command) + "' ;;\n";
    return "_vasco() {\n  local word=${COMP_WORDS[COMP_CWORD]} words=\n  [[ $word == -* ]] && case ${COMP_WORDS[1]} "
           "in\n" +
           text + "  esac\n  ((COMP_CWORD == 1)) && words='" + joined(verbs, " ") + " --help --version'\n" +
           "  [[ ${COMP_WORDS[COMP_CWORD-1]} == --engine ]] && words='" + engines + "'\n" +
           "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n}\ncomplete -o default -F _vasco vasco\n";
  }
  if (shell == "zsh") {
    for (const Command& command : commands())
      text += "    " + std::string(command.name) + ") compadd -- " + flags_of(command) + " ;;\n";
    return "#compdef vasco\nif ((CURRENT == 2)); then\n  compadd -- " + joined(verbs, " ") +
           "\nelif [[ $words[CURRENT-1] == --engine ]]; then\n  compadd -- " + engines +
           "\nelif [[ $PREFIX == -* ]]; then\n  case $words[2] in\n" + text + "  esac\nelse\n  _files\nfi\n";
  }
  if (shell != "fish") throw InputError("there are completions for bash, zsh and fish");
  for (const Command& command : commands()) {
    text += "complete -c vasco -f -n __fish_use_subcommand -a " + std::string(command.name) + " -d \"" +
            std::string(command.help) + "\"\n";
  }
  for (const Option& option : options()) {
    text += "complete -c vasco -l " + std::string(option.name) + (option.value.empty() ? "" : " -r");
    if (!option.commands.empty()) text += " -n '__fish_seen_subcommand_from" + std::string(option.commands) + "'";
    text += (option.value == "NAME" ? " -f -a '" + engines + "'" : "") + " -d \"" + std::string(option.help) + "\"\n";
  }
  return text;
}

}  // namespace vasco::cli
