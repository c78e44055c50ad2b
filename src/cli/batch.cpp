// Many problems, each in a process of its own. A result is one line, and a line counts once its newline is on disk.
// Each line says what was asked, so that neither a resumed batch nor a merge puts two questions into one file.
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>
#include <sstream>

#include "cli/process.hpp"
#include "cli/session.hpp"
#include "io/file.hpp"
#include "io/json_reader.hpp"
#include "io/source.hpp"
#include "model/terms.hpp"
#include "model/text.hpp"
#include "vasco/analyse.hpp"

namespace vasco::cli {
namespace {

using Files = std::pair<std::string, std::string>;
constexpr std::string_view kRecordStart = "{\"net\": ";

struct Item {
  Files files;
  std::size_t line = 0;
};

/// What is asked of every problem of a batch.
struct BatchQuestion {
  std::string command = "reach";
  /// Those that change the meaning of an answer. Results of version 0.1 do not tell them.
  std::optional<std::vector<std::string>> options;

  [[nodiscard]] std::string str() const {
    return "'" + command + (options && !options->empty() ? " " + joined(*options, " ") : "") + "'";
  }
  [[nodiscard]] bool differs_from(const BatchQuestion& other) const {
    return command != other.command || (options && other.options && options != other.options);
  }
};

struct Record {
  Item item;
  int status = 0;
  std::string text;
  BatchQuestion question;
};

// The option as often as it was given, spelt for another process.
std::vector<std::string> spelt_out(const Arguments& arguments, const Option& option) {
  std::vector<std::string> words;
  for (const std::string& value : arguments.all(option.name))
    words.push_back(std::string("--") + option.name + (option.value.empty() ? "" : "=" + value));
  return words;
}

// Options that every problem would reject are rejected once, here.
BatchQuestion question_of(Session& session) {
  constexpr std::array<std::string_view, 5> kQuestions{"reach", "bounds", "analyse", "sound", "states"};
  constexpr std::array<std::string_view, 3> kOwnOptions{"ask", "shard", "output"};
  constexpr std::array<std::string_view, 5> kMeaningful{"target", "deadlock", "dead-transitions", "property", "ignore"};
  const Arguments& arguments = session.arguments;
  const std::string command = arguments.text("ask", arguments.has("property") ? "analyse" : "reach");
  if (std::ranges::count(kQuestions, command) == 0)
    throw InputError("--ask needs reach, bounds, analyse, sound or states, not " + io::cite(command));
  std::vector<std::string> meaningful;
  for (const Option& option : options()) {
    const std::string_view name = option.name;
    if (!arguments.has(option.name) || std::ranges::count(kOwnOptions, name) > 0) continue;
    if (!option.belongs_to(command)) throw InputError("batch --ask " + command + " does not take --" + option.name);
    if (std::ranges::count(kMeaningful, name) == 0) continue;
    std::vector<std::string> words = spelt_out(arguments, option);
    if (name != "target") {  // only the order of targets matters: it gives them their ids
      std::ranges::sort(words);
      words.erase(std::unique(words.begin(), words.end()), words.end());
    }
    meaningful.insert(meaningful.end(), words.begin(), words.end());
  }
  for (const std::string& name : arguments.all("property")) parse_property(name);
  reach(Problem(), {session.solve_options(), arguments.text("engine", "auto")});
  return {command, meaningful};
}

BatchQuestion question_in(const Json& record) {
  if (record.find("question") == nullptr) return {};
  std::vector<std::string> words;
  for (const Json& word : record["options"].items()) words.push_back(word.string());
  return {record["question"].string(), words};
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

std::vector<Item> read_list(Session& session, const std::string& path) {
  Budget budget({.cancel = session.limits().cancel});
  std::vector<std::string> warnings;
  const io::Source source = io::Source::decode(io::read_bytes(path, budget), io::name_of(path), budget, warnings);
  std::vector<Item> items;
  std::set<Files> seen;
  std::size_t number = 0;
  for (const std::string& text : lines_of(source.text)) {
    ++number;
    const std::string_view line = io::trimmed(text);
    if (line.empty() || line.starts_with('#')) continue;
    const std::size_t tab = std::min(line.find('\t'), line.size());
    Files files{io::trimmed(line.substr(0, tab)), io::trimmed(line.substr(tab))};
    if (files.second.find('\t') != std::string::npos)
      io::fail(source.name, number, "expected a net and at most one file of queries");
    if (files.second == "-") files.second.clear();
    if (seen.insert(files).second) {
      items.push_back({files, number});
    } else {
      warnings.push_back(source.name + ":" + std::to_string(number) +
                         ": this problem is listed twice, and is run once");
    }
  }
  for (const std::string& warning : warnings) session.warn(warning);
  return items;
}

// `whole` gets the length without a last line that a kill cut short.
std::vector<Record> read_records(const Session& session, const std::string& path, std::size_t& whole) {
  Budget budget({.cancel = session.limits().cancel});
  const std::string text = io::read_bytes(path, budget);
  whole = text.rfind('\n') + 1;
  std::vector<std::string> lines = lines_of(text);
  const std::string_view torn = std::string_view(text).substr(whole, kRecordStart.size());
  if (!torn.empty() && kRecordStart.starts_with(torn)) lines.pop_back();
  std::vector<Record> records;
  for (std::string& line : lines) {
    try {
      const Json json = io::parse_json(line, path, budget);
      records.push_back({{{json["net"].string(), json["queries"].is_null() ? "" : json["queries"].string()},
                          json["line"].index(kNone)},
                         static_cast<int>(json["status"].index(256)),
                         std::move(line),
                         question_in(json)});
    } catch (const InputError&) {
      io::fail(io::name_of(path), records.size() + 1,
               "this is not a result of 'vasco batch'; the file is left as it is");
    }
  }
  return records;
}

// Where a batch writes. A file of its own is locked and resumed. A stream is only written to.
class ResultFile {
 public:
  ResultFile(Session& session, std::string path, const BatchQuestion& question)
      : session_(session),
        path_(std::move(path)),
        stream_(path_ == "-" ? STDOUT_FILENO : io::own_descriptor(path_)),
        file_(stream_ >= 0 ? dup(stream_) : open(path_.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666)) {
    struct stat status {};
    if (fstat(file_.get(), &status) != 0) io::fail_on(path_, "write the file");
    is_regular_ = S_ISREG(status.st_mode);
    if (stream_ >= 0 || !is_regular_) return;
    if (flock(file_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      throw InputError(path_ + ": another batch is writing this file; give each shard its own");
    std::size_t whole = 0;
    for (const Record& record : read_records(session, path_, whole)) {
      if (record.question.differs_from(question)) {
        throw InputError(path_ + ": it holds answers to " + record.question.str() + ", and this batch asks " +
                         question.str() + "; give it a file of its own");
      }
      statuses[record.item.files] = record.status;
    }
    if (ftruncate(file_.get(), static_cast<off_t>(whole)) != 0) io::fail_on(path_, "write the file");
  }

  [[nodiscard]] bool is_standard_output() const { return stream_ == STDOUT_FILENO; }

  void append(const Record& record) {
    session_.clear_progress();
    if (!io::write_all(file_.get(), record.text + "\n", is_regular_ ? nullptr : session_.limits().cancel) ||
        (is_regular_ && fdatasync(file_.get()) != 0)) {
      if (errno == EINTR) return;
      io::fail_on(path_, "write the file");
    }
    statuses[record.item.files] = record.status;
  }

  /// Of the problems that have a result.
  std::map<Files, int> statuses;

 private:
  Session& session_;
  std::string path_;
  int stream_;
  io::Descriptor file_;
  bool is_regular_ = false;
};

std::pair<std::size_t, std::size_t> shard_of(const Arguments& arguments) {
  const std::string text = arguments.text("shard", "1/1");
  const std::size_t slash = text.find('/');
  const std::optional<Integer> share = Integer::parse(text.substr(0, slash));
  const std::optional<Integer> shares =
      slash == std::string::npos ? std::nullopt : Integer::parse(text.substr(slash + 1));
  if (!share || !shares || *share < 1 || *share > *shares || !shares->is_small()) {
    throw InputError("--shard needs K/N with K from 1 to N, not " + io::cite(text));
  }
  return {share->small() - 1, shares->small()};
}

// A relative path is looked for in the working folder, and then beside the list.
std::string locate(const std::string& path, const std::string& list) {
  std::error_code error;
  const std::filesystem::path beside = std::filesystem::path(list).parent_path() / path;
  return std::filesystem::exists(path, error) || !std::filesystem::exists(beside, error) ? path : beside.string();
}

Record solve(Session& session, const BatchQuestion& question, const Item& item) {
  constexpr double kGraceSeconds = 5;
  const Arguments& arguments = session.arguments;
  std::vector<std::string> command{"/proc/self/exe", question.command, "--json"};
  for (const Option& option : options()) {
    if (option.belongs_to(question.command))
      std::ranges::move(spelt_out(arguments, option), std::back_inserter(command));
  }
  command.insert(command.end(), {"--", locate(item.files.first, arguments.operands[0])});
  if (!item.files.second.empty()) command.push_back(locate(item.files.second, arguments.operands[0]));
  Limits limits{arguments.seconds("timeout"), 0, session.limits().cancel};
  if (limits.timeout) *limits.timeout += kGraceSeconds;
  const double start = session.seconds();
  const Finished child = run_process(command, "", limits);
  const std::vector<std::string> words = question.options.value_or(std::vector<std::string>());
  Json head = Json::object({{"net", item.files.first},
                            {"queries", item.files.second.empty() ? Json() : Json(item.files.second)},
                            {"line", item.line},
                            {"question", question.command},
                            {"options", Json::Array(words.begin(), words.end())},
                            {"status", child.status},
                            {"seconds", session.seconds() - start}});
  if (!child.errors.empty()) head.set("messages", std::string(io::trimmed(child.errors)));
  std::string text = head.dump();
  text.pop_back();
  return {
      item, child.status,
      text + ", \"answers\": [" + joined(lines_of(child.output.substr(0, child.output.rfind('\n') + 1)), ", ") + "]}",
      question};
}

}  // namespace

int run_batch(Session& session) {
  const Arguments& arguments = session.arguments;
  const std::string path = arguments.required("output");
  const auto [share, shares] = shard_of(arguments);
  const BatchQuestion question = question_of(session);
  session.require_writable(path);
  const std::vector<Item> items = read_list(session, arguments.operands[0]);
  ResultFile results(session, path, question);
  std::map<Files, int>& statuses = results.statuses;

  const auto is_interrupted = [&] { return session.limits().cancel->load(); };
  std::size_t answered = 0;
  std::size_t open = 0;
  std::size_t failed = 0;
  for (std::size_t i = share; i < items.size(); i += shares) {
    if (!statuses.contains(items[i].files) && !is_interrupted()) {
      session.show_progress(std::to_string(answered + open + failed) + " done | " + items[i].files.first);
      const Record record = solve(session, question, items[i]);
      if (!is_interrupted()) results.append(record);
    }
    const int status = statuses.try_emplace(items[i].files, kLeftOpen).first->second;
    ++(status == kAnswered ? answered : status == kLeftOpen ? open : failed);
  }
  const std::string summary = arguments.has("json")
                                  ? Json::object({{"answered", answered}, {"open", open}, {"failed", failed}}).dump()
                                  : std::to_string(answered) + " answered, " + std::to_string(open) + " left open, " +
                                        std::to_string(failed) + " failed; the results are in " + path;
  session.clear_progress();
  // The results are safe, so it is no failure if nobody listens.
  io::write_all(results.is_standard_output() ? STDERR_FILENO : STDOUT_FILENO, summary + "\n");
  return failed > 0 && !is_interrupted() ? kBadInput : open > 0 ? kLeftOpen : kAnswered;
}

int run_merge(Session& session) {
  const std::string path = session.arguments.required("output");
  session.require_writable(path);
  std::vector<Record> records;
  std::map<Files, std::size_t> positions;
  std::optional<BatchQuestion> asked;
  for (const std::string& input : session.arguments.operands) {
    std::size_t whole = 0;
    for (Record& record : read_records(session, input, whole)) {
      if (asked && record.question.differs_from(*asked)) {
        throw InputError(io::name_of(input) + ": it holds answers to " + record.question.str() +
                         ", which cannot be merged with those to " + asked->str());
      }
      if (!asked || !asked->options) asked = record.question;
      const auto [position, is_new] = positions.try_emplace(record.item.files, records.size());
      if (is_new) {
        records.push_back(std::move(record));
      } else if (record.status == kAnswered && records[position->second].status != kAnswered) {
        records[position->second] = std::move(record);
      }
    }
  }
  std::ranges::stable_sort(records, {}, [](const Record& record) { return record.item.line; });
  std::string text;
  for (const Record& record : records) text += record.text + "\n";
  session.save(path, text);
  return kAnswered;
}

}  // namespace vasco::cli
