#include "durable/types.hpp"

#include <algorithm>
#include <recant/durable/containers.hpp>

#include "base/base.hpp"

namespace recant::durable {

std::size_t Schema::enter(std::string_view step) {
  path_ += step;
  return path_.size() - step.size();
}

void Schema::leave(std::size_t length) {
  path_.resize(length);
  while (!classes_.empty() && classes_.back().second > length) classes_.pop_back();
}

void Schema::note(std::string_view kind) { kinds_.emplace_back(path_, kind); }

bool Schema::begin_class(const std::type_info& type) {
  const auto outer = std::ranges::find_if(classes_, [&](const auto& each) { return *each.first == type; });
  if (outer != classes_.end()) {
    note(std::string(same_as) + path_.substr(0, outer->second));
    return false;
  }
  note("struct");
  classes_.emplace_back(&type, path_.size());
  return true;
}

void refuse_type(const std::type_info& type) {
  throw StoreError("a value of type " + runtime::type_name(type) +
                   " cannot be stored: the rewriter has not described it");
}

std::string short_name(const std::type_info& type) {
  std::string name;
  int depth = 0;
  for (const char letter : runtime::type_name(type)) {
    depth += letter == '<' || letter == '[' ? 1 : 0;
    if (depth == 0) name += letter;
    depth -= letter == '>' || letter == ']' ? 1 : 0;
  }
  return name.substr(name.rfind(':') + 1);
}

Kinds kinds_of(const Schema& schema) { return {schema.kinds().begin(), schema.kinds().end()}; }

Kinds kinds_from_json(std::string_view json) {
  Kinds kinds;
  std::vector<Json> values;
  for (const Json& member : parse(json, values).members()) member.read(kinds[std::string(member.name)]);
  return kinds;
}

std::string to_json(const Kinds& kinds) {
  std::string json;
  Writer out(json);
  out.open('{');
  for (const auto& [path, kind] : kinds) {
    out.member(path);
    out.text(kind);
  }
  out.close('}');
  return json;
}

void add_new_paths(Kinds& stored, const Kinds& present) {
  for (const auto& [path, kind] : present) {
    const std::string& stored_kind = stored.try_emplace(path, kind).first->second;
    if (stored_kind == kind) continue;
    std::string problem = path.empty() ? "it" : '\'' + path + '\'';
    throw StoreError(
        problem.append(" was stored as ").append(stored_kind).append(", but is now ").append(kind));
  }
}

}  // namespace recant::durable
