#include "scenario.hpp"

#include <algorithm>
#include <stdexcept>

namespace explorer {
namespace {

using Op = Instruction::Op;
using Words = std::vector<std::string_view>;

/// The parts between separators, without the blanks around them. Empty parts are left out.
Words split(std::string_view text, char separator) {
  Words parts;
  while (!text.empty()) {
    const std::string_view part = text.substr(0, text.find(separator));
    text.remove_prefix(std::min(part.size() + 1, text.size()));
    const std::size_t first = part.find_first_not_of(' ');
    if (first != std::string_view::npos)
      parts.push_back(part.substr(first, part.find_last_not_of(' ') + 1 - first));
  }
  return parts;
}

[[noreturn]] void refuse(const char* problem, std::string_view text) {
  throw std::invalid_argument(problem + (" '" + std::string(text) + "'"));
}

std::size_t number_of(std::string_view word, const Words& known, const char* problem) {
  const auto found = std::ranges::find(known, word);
  if (found == known.end()) refuse(problem, word);
  return static_cast<std::size_t>(found - known.begin());
}

Instruction parse_instruction(std::string_view text, const Words& names, Words& variables) {
  static const Words ops{"check", "commit", "rollback", "either",  "retry",  "send",
                         "reply", "recv",   "spawn",    "isolate", "answer", "fail"};
  Words words = split(text, ' ');
  const auto op = static_cast<Op>(number_of(words.front(), ops, "unknown step"));
  const bool urgent = words.back() == "!";
  if (urgent) words.pop_back();
  const bool is_bare =
      op == Op::reply || op == Op::answer || op == Op::fail || (op == Op::recv && words.size() == 1);
  if (words.size() != (is_bare ? 1 : 2)) refuse("wrong number of words in", text);

  Instruction instruction{op, std::nullopt, urgent, std::string(text)};
  if (is_bare) return instruction;
  if (instruction.opens() && std::ranges::count(variables, words[1]) == 0) variables.push_back(words[1]);
  const bool names_script = op == Op::send || op == Op::recv || op == Op::spawn;
  instruction.subject = names_script ? number_of(words[1], names, "unknown actor")
                                     : number_of(words[1], variables, "unknown checkpoint");
  return instruction;
}

}  // namespace

Scenario::Scenario(std::string_view source) : text(source) {
  Words names;
  Words bodies;
  for (const std::string_view script : split(source, ';')) {
    const Words parts = split(script, ':');
    if (parts.size() != 2) refuse("expected 'name: step, step', not", script);
    names.push_back(parts[0]);
    bodies.push_back(parts[1]);
  }
  for (std::size_t index = 0; index < names.size(); ++index) {
    Script& script = scripts.emplace_back();
    script.name = names[index];
    Words variables;
    for (const std::string_view step : split(bodies[index], ',')) {
      script.code.push_back(parse_instruction(step, names, variables));
      isolates |= script.code.back().op == Op::isolate;
    }
    script.variables = variables.size();
  }
  if (std::ranges::none_of(scripts, &Script::runs_from_start))
    refuse("no actor runs from the start in", source);
}

}  // namespace explorer
