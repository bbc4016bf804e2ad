#include "driver/command_line.hpp"

#include <filesystem>

namespace recant::driver {
namespace {

bool takes_value(std::string_view flag) {
  // clang-format off
  return is_any_of(flag, {
      "-A", "-B", "-D", "-I", "-L", "-MF", "-MJ", "-MQ", "-MT", "-T", "-U", "-e", "-l", "-o", "-u", "-x", "-z",
      "-Xassembler", "-Xclang", "-Xlinker", "-Xpreprocessor", "-aux-info", "-cxx-isystem", "-dumpbase",
      "-dumpbase-ext", "-dumpdir", "-idirafter", "-imacros", "-imultiarch", "-imultilib", "-include",
      "-include-pch", "-iprefix", "-iquote", "-isysroot", "-isystem", "-isystem-after", "-ivfsoverlay",
      "-iwithprefix", "-iwithprefixbefore", "-mllvm", "-resource-dir", "-rpath", "-serialize-diagnostics",
      "-specs", "-target", "-wrapper", "--config", "--define-macro", "--include-directory", "--param",
      "--serialize-diagnostics", "--sysroot", "--undefine-macro"});
  // clang-format on
}

/// The usual spelling of a word that may have others.
Words respell(const std::string& word) {
  using Alias = std::pair<std::string, std::string>;
  for (const auto& [alias, flag] : {Alias{"--compile", "-c"},
                                    {"--assemble", "-S"},
                                    {"--preprocess", "-E"},
                                    {"--output", "-o"},
                                    {"--include", "-include"},
                                    {"--language", "-x"}}) {
    if (word == alias) return {flag};
    if (word.starts_with(alias + "=")) return {flag, word.substr(alias.size() + 1)};
  }
  if (is_any_of(word, {"--static", "--static-pie"}) || starts_with_any_of(word, {"--std=", "--stdlib="})) {
    return {word.substr(1)};
  }
  for (const std::string flag : {"-MD", "-MMD"}) {
    if (word.starts_with("-Wp," + flag + ",")) return {flag, "-MF", word.substr(word.find(',', 4) + 1)};
  }
  for (const std::string flag : {"-o", "-x", "-MF", "-MT", "-MQ", "-include"}) {
    if (word.starts_with(flag) && !takes_value(word)) return {flag, word.substr(flag.size())};
  }
  return {word};
}

Role role_of_flag(const Words& words) {
  const std::string& flag = words.front();
  // CMake gives Clang its precompiled headers as `-Xclang -include -Xclang FILE`.
  const std::string& inner = flag == "-Xclang" ? words[1] : flag;
  if (inner == "-include") return Role::forced_include;
  if (is_any_of(inner, {"-include-pch", "-fpch-preprocess", "-fpch-deps"})) return Role::precompiled;
  if (flag == "-o") return Role::output;
  if (is_any_of(flag, {"-c", "-S", "-E", "-M", "-MM", "-fsyntax-only"})) return Role::stage;
  if (is_any_of(flag, {"-MD", "-MMD", "-MF", "-MT", "-MQ", "-MP"})) return Role::depfile;
  if (flag.starts_with("-fdeps-")) return Role::module_scan;
  if (starts_with_any_of(flag, {"-l", "-L", "-Wl,", "-static", "-shared", "-fuse-ld=", "--ld-path="}) ||
      is_any_of(flag,
                {"-Xlinker", "-T", "-e", "-r", "-s", "-u", "-z", "-pie", "-no-pie", "-rdynamic", "-rpath"})) {
    return Role::link_flag;
  }
  return Role::flag;
}

Role role_of_input(const std::string& path, const std::string& language) {
  if (language == "c++") return Role::cxx_source;
  if (language == "c++-header") return Role::header;
  if (language == "c++-cpp-output") return Role::preprocessed;
  if (language == "c" || language == "c-header") return Role::c_source;
  if (language != "none") return Role::other_input;
  const std::string suffix = std::filesystem::path(path).extension();
  if (is_any_of(suffix, {".cpp", ".cc", ".cxx", ".cp", ".c++", ".C", ".CPP"})) return Role::cxx_source;
  if (is_any_of(suffix, {".h", ".hpp", ".hh", ".hxx", ".hp", ".h++", ".H", ".HPP"})) return Role::header;
  return suffix == ".ii" ? Role::preprocessed : Role::other_input;
}

/// Puts each flag together with its values.
std::vector<Words> group(const Words& words) {
  std::vector<Words> groups;
  size_t awaited = 0;
  for (const std::string& original : words) {
    for (const std::string& word : awaited > 0 ? Words{original} : respell(original)) {
      if (awaited == 0) {
        groups.push_back({word});
        awaited = takes_value(word) ? 1 : 0;
        continue;
      }
      Words& flag = groups.back();
      flag.push_back(word);
      const bool wraps_pair =
          flag == Words{"-Xclang", "-include"} || flag == Words{"-Xclang", "-include-pch"};
      awaited = wraps_pair ? 2 : awaited - 1;
    }
  }
  if (awaited > 0) throw Error("missing argument to '" + groups.back().front() + "'");
  return groups;
}

}  // namespace

CommandLine CommandLine::parse(const Words& words) {
  CommandLine line;
  std::string language = "none";
  for (const Words& argument : group(words)) {
    const std::string& first = argument.front();
    if (first == "-x") {
      language = argument.back();
    } else if (first.starts_with('-') && first != "-") {
      line.arguments.push_back({role_of_flag(argument), argument});
    } else {
      line.arguments.push_back({role_of_input(first, language), argument, language});
    }
  }
  return line;
}

Stage CommandLine::stage() const {
  if (has("-E") || has("-M") || has("-MM")) return Stage::preprocess;
  return has(Role::stage) ? Stage::compile : Stage::link;
}

std::optional<std::string> CommandLine::output() const {
  const Words outputs = words_of({Role::output});
  if (outputs.empty()) return std::nullopt;
  return outputs.back();
}

bool CommandLine::has(Role role) const { return std::ranges::count(arguments, role, &Argument::role) > 0; }

bool CommandLine::has(std::string_view flag) const {
  return std::ranges::count(arguments, flag, &Argument::name) > 0;
}

bool CommandLine::has_inputs() const {
  return std::ranges::any_of(arguments, &Argument::is_input) || !last_of({"-l"}).empty();
}

std::string CommandLine::last_of(std::initializer_list<std::string_view> prefixes) const {
  std::string last;
  for (const Argument& argument : arguments) {
    if (starts_with_any_of(argument.name(), prefixes)) last = argument.name();
  }
  return last;
}

Words CommandLine::words() const {
  Words words;
  std::string language = "none";
  for (const Argument& argument : arguments) {
    if (argument.is_input() && argument.language != language) {
      language = argument.language;
      words += {"-x", language};
    }
    words += argument.words;
  }
  return words;
}

Words CommandLine::words_of(std::initializer_list<Role> roles) const {
  Words words;
  for (const Argument& argument : arguments) {
    if (std::ranges::count(roles, argument.role) > 0) words += argument.words;
  }
  return words;
}

}  // namespace recant::driver
