#include "driver/response_file.hpp"

#include <cctype>
#include <fstream>
#include <optional>
#include <utility>

namespace recant::driver {
namespace {

constexpr int deepest_nesting = 64;

Words read_words(std::istream& text) {
  Words words;
  std::optional<std::string> word;
  char quote = 0;
  for (char next = 0; text.get(next);) {
    if (quote == 0 && std::isspace(static_cast<unsigned char>(next)) != 0) {
      if (word) words.push_back(*std::exchange(word, std::nullopt));
      continue;
    }
    if (!word) word.emplace();
    if (next == '\\') {
      if (text.get(next)) *word += next;
    } else if (quote == 0 && (next == '"' || next == '\'')) {
      quote = next;
    } else if (next == quote) {
      quote = 0;
    } else {
      *word += next;
    }
  }
  if (word) words.push_back(*word);
  return words;
}

void expand_into(Words& expanded, const Words& words, int depth) {
  for (const std::string& word : words) {
    std::ifstream file;
    if (word.starts_with('@')) file.open(word.substr(1));
    if (!file.is_open()) {
      expanded.push_back(word);
      continue;
    }
    if (depth == deepest_nesting) throw Error("the response file '" + word.substr(1) + "' includes itself");
    expand_into(expanded, read_words(file), depth + 1);
  }
}

}  // namespace

Words expand_response_files(const Words& words) {
  Words expanded;
  expand_into(expanded, words, 0);
  return expanded;
}

std::string response_file_text(const Words& words) {
  std::string text;
  for (const std::string& word : words) {
    text += '"';
    for (const char letter : word) {
      if (letter == '"' || letter == '\\') text += '\\';
      text += letter;
    }
    text += "\"\n";
  }
  return text;
}

}  // namespace recant::driver
