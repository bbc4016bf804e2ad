// A gone field stays with its struct. In a container that means telling which old element a new one is: that
// with the same key, or with the same value; else, in a list where nothing has moved, that in the same place.
#include "durable/gone_fields.hpp"

#include <algorithm>
#include <deque>
#include <set>
#include <unordered_map>
#include <vector>

namespace recant::durable {
namespace {

using Values = std::vector<const Json*>;

Values parts_of(const Json& json) {
  Values parts;
  for (const Json& part : json.source.front() == '{' ? json.members() : json.elements())
    parts.push_back(&part);
  return parts;
}

/// A value with the path and the kind that the program's type gives it.
class Place {
 public:
  Place(const Kinds& kinds, const Json& json, const std::string& path) : kinds_(kinds), json_(json) {
    auto found = kinds.find(path);
    // An optional is its value, unless that is an optional too.
    while (found != kinds.end() && !json.is_null()) {
      const auto inner = found->second == "optional" ? kinds.find(found->first + '?')
                         : found->second.starts_with(same_as)
                             ? kinds.find(found->second.substr(same_as.size()))
                             : kinds.end();
      if (inner == kinds.end() || inner->second == "optional") break;
      found = inner;
    }
    if (found == kinds.end()) return;
    path_ = found->first;
    kind_ = found->second;
  }

  [[nodiscard]] const Json& json() const { return json_; }
  [[nodiscard]] std::string_view path() const { return path_; }
  [[nodiscard]] bool is_gone() const { return kind_.empty(); }
  [[nodiscard]] bool is_struct() const { return kind_ == "struct" && json_.source.front() == '{'; }
  [[nodiscard]] bool is_map() const { return kind_.ends_with("map"); }
  [[nodiscard]] bool is_variant() const { return kind_ == "variant"; }
  [[nodiscard]] bool is_sequence() const { return kind_ == "list" || kind_.starts_with("array"); }
  [[nodiscard]] bool is_container() const { return is_sequence() || is_map() || kind_.ends_with("set"); }
  [[nodiscard]] bool has_parts() const { return is_struct() || json_.source.front() == '['; }

  /// `json` is its part at `index`.
  [[nodiscard]] Place part(const Json& json, std::size_t index) const {
    std::string path(path_);
    if (is_struct()) {
      path.append(".").append(json.name);
    } else if (is_variant()) {
      path.append("<").append(index == 0 ? "" : (*json_.elements().begin()).source).append(">");
    } else {
      path += is_container() ? "[]" : kind_ == "optional" ? "?" : '[' + std::to_string(index) + ']';
    }
    return {kinds_, json, path};
  }

 private:
  const Kinds& kinds_;
  const Json& json_;
  std::string_view path_;
  std::string_view kind_;
};

/// Compares elements by the fields that both versions of their type have.
class Likeness {
 public:
  explicit Likeness(const Place& old_container) { note_fields(old_container); }

  /// Equal for elements that are the same.
  [[nodiscard]] std::string of_element(const Place& container, const Json& element) const {
    const Place place = container.part(element, 0);
    return of(container.is_map() ? place.part(*element.elements(2), 0) : place);
  }

 private:
  void note_fields(const Place& place) {
    if (!place.has_parts()) return;
    std::size_t index = 0;
    for (const Json* const json : parts_of(place.json())) {
      const Place part = place.part(*json, index++);
      if (part.is_gone()) continue;
      if (place.is_struct()) shared_.emplace(place.path(), json->name);
      note_fields(part);
    }
  }

  [[nodiscard]] std::string of(const Place& place) const {
    if (!place.has_parts()) return std::string(place.json().source);
    Values parts = parts_of(place.json());
    if (place.is_struct()) std::ranges::sort(parts, {}, &Json::name);
    std::string text = "(";
    for (std::size_t index = 0; index < parts.size(); ++index) {
      if (place.is_struct() && !shared_.contains({place.path(), parts[index]->name})) continue;
      text.append(of(place.part(*parts[index], index))).append(",");
    }
    return text + ')';
  }

  std::set<std::pair<std::string_view, std::string_view>> shared_;
};

/// For each element of `now`, the one of `old` that it was, or null.
Values match_elements(const Place& old, const Place& now) {
  const Likeness likeness(old);
  Values unmatched = parts_of(old.json());
  const Values elements = parts_of(now.json());
  std::vector<std::string> likenesses;
  for (const Json* const element : elements) likenesses.push_back(likeness.of_element(now, *element));

  Values matches(elements.size());
  std::unordered_map<std::string, std::deque<std::size_t>> elsewhere;
  for (std::size_t index = 0; index < unmatched.size(); ++index) {
    std::string text = likeness.of_element(old, *unmatched[index]);
    if (index < elements.size() && text == likenesses[index]) {
      std::swap(matches[index], unmatched[index]);
    } else {
      elsewhere[std::move(text)].push_back(index);
    }
  }
  bool has_moved = elements.size() < unmatched.size();
  for (std::size_t index = 0; index < elements.size(); ++index) {
    const auto found = matches[index] == nullptr ? elsewhere.find(likenesses[index]) : elsewhere.end();
    if (found == elsewhere.end() || found->second.empty()) continue;
    std::swap(matches[index], unmatched[found->second.front()]);
    found->second.pop_front();
    has_moved = true;
  }
  if (has_moved || !now.is_sequence()) return matches;
  for (std::size_t index = 0; index < unmatched.size(); ++index) {
    if (matches[index] == nullptr) matches[index] = unmatched[index];
  }
  return matches;
}

/// For each part of `now`, the one of `old` that it was, or null.
Values match_parts(const Place& old, const Place& now) {
  if (now.is_container()) return match_elements(old, now);
  Values matches = parts_of(now.json());
  if (now.is_struct()) {
    for (const Json*& match : matches) match = old.json().member(match->name);
    return matches;
  }
  const Values before = parts_of(old.json());
  const bool is_same =
      before.size() == matches.size() && (!now.is_variant() || before[0]->source == matches[0]->source);
  return is_same ? before : Values(matches.size());
}

void write_merged(Writer& out, const Place& old, const Place& now) {
  if (!now.has_parts() || old.json().source.front() != now.json().source.front())
    return out.literal(now.json().source);
  const Values parts = parts_of(now.json());
  const Values matches = match_parts(old, now);
  out.open(now.json().source.front());
  for (std::size_t index = 0; index < parts.size(); ++index) {
    if (now.is_struct()) out.member(parts[index]->name);
    if (matches[index] == nullptr) {
      out.literal(parts[index]->source);
    } else {
      write_merged(out, old.part(*matches[index], index), now.part(*parts[index], index));
    }
  }
  for (const Json* const field : now.is_struct() ? parts_of(old.json()) : Values()) {
    if (now.json().member(field->name) != nullptr) continue;
    out.member(field->name);
    out.literal(field->source);
  }
  out.close(now.json().source.back());
}

}  // namespace

std::string keep_gone_fields(const Kinds& kinds, std::string_view old, std::string_view value) {
  std::vector<Json> old_values;
  std::vector<Json> new_values;
  std::string merged;
  Writer out(merged);
  write_merged(out, {kinds, parse(old, old_values), "value"}, {kinds, parse(value, new_values), "value"});
  return merged;
}

}  // namespace recant::durable
