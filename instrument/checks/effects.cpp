#include <array>
#include <set>

#include "checks/anchor.hpp"
#include "checks/effect.hpp"

namespace recant::instrument {

using namespace clang;

namespace {

/// The gravest first. Of the effects on one line, only those of the first rule that finds any are reported.
constexpr std::array rules{find_thread_starts,     find_locks,         find_global_changes,
                           find_thread_local_uses, find_global_writes, find_hidden_state_uses};

/// The standard library minds its own statics, so only the first rules apply inside it.
constexpr size_t rules_for_standard_library = 2;

struct RankedEffect : Effect {
  size_t rank;
};

std::vector<RankedEffect> gravest_first(const std::vector<RankedEffect>& effects) {
  std::vector<RankedEffect> sorted;
  for (size_t rank = 0; rank < rules.size(); ++rank) {
    llvm::copy_if(effects, std::back_inserter(sorted),
                  [&](const RankedEffect& each) { return each.rank == rank; });
  }
  return sorted;
}

std::string text_of(const Effect& effect) { return "actor code " + effect.action + ", " + effect.advice; }

class EffectChecker {
 public:
  explicit EffectChecker(Program& program) : program_(program), unit_(program.unit) {}

  void report_in(const FunctionDecl& function) {
    if (is_blamed_on_callers(function)) return;
    const std::vector<RankedEffect> effects = effects_of(function);
    if (effects.empty()) return note_as_sound(function);
    report(effects, function, Anchors(unit_, function));
  }

  void check_at_run_time_in(const FunctionDecl& function) {
    // Instances of a template share their text, so a check would also stop the instance that actors may use.
    if (is_blamed_on_callers(function) ||
        sound_templates_.contains(function.getTemplateInstantiationPattern()))
      return;
    const std::vector<RankedEffect> effects = effects_of(function);
    if (effects.empty()) return;
    const Anchors anchors(unit_, function);
    for (const Effect& effect : effects)
      anchors.check_at_run_time(effect.site, effect.severity, text_of(effect));
  }

 private:
  void note_as_sound(const FunctionDecl& function) {
    if (const FunctionDecl* pattern = function.getTemplateInstantiationPattern())
      sound_templates_.insert(pattern);
  }

  /// Code that the user cannot edit is blamed on the line that calls it.
  bool is_blamed_on_callers(const FunctionDecl& function) {
    return program_.graph.provider(function) != Provider::user || function.isImplicit() ||
           function.isDefaulted();
  }

  std::vector<RankedEffect> effects_of(const FunctionDecl& function) {
    std::vector<RankedEffect> effects;
    const bool is_standard = program_.graph.provider(function) == Provider::standard;
    for (size_t rank = 0; rank < (is_standard ? rules_for_standard_library : rules.size()); ++rank) {
      for (Effect& effect : rules[rank](program_, function)) effects.push_back({std::move(effect), rank});
    }
    for (const Call& call : program_.graph.calls_in(function)) {
      const RankedEffect* inner =
          call.callee && !call.is_virtual ? gravest_in_library(*call.callee) : nullptr;
      if (inner) effects.push_back(seen_from_caller(*inner, call, function));
    }
    std::erase_if(effects, [&](const Effect& effect) {
      return unit_.is_user(effect.where) && unit_.reporter.is_allowed(effect.where);
    });
    return gravest_first(effects);
  }

  const RankedEffect* gravest_in_library(const FunctionDecl& function) {
    if (!function.hasBody() || !is_blamed_on_callers(function)) return nullptr;
    const auto [entry, is_new] = gravest_.try_emplace(&function);
    if (is_new) {
      std::vector<RankedEffect> effects = effects_of(function);
      if (!effects.empty()) entry->second = std::move(effects.front());
      // The innermost place outside the standard library is the one worth showing.
      if (entry->second && entry->second->notes.empty() && !is_standard(function)) {
        entry->second->notes.push_back({entry->second->where, "it " + entry->second->action + " here"});
      }
    }
    return entry->second ? &*entry->second : nullptr;
  }

  RankedEffect seen_from_caller(RankedEffect effect, const Call& call, const FunctionDecl& caller) {
    effect.site = call.site;
    effect.where = call.where;
    if (!is_blamed_on_callers(caller) && !effect.notes.empty())
      effect.action += " through " + quoted(*call.callee);
    return effect;
  }

  void report(const std::vector<RankedEffect>& effects, const FunctionDecl& function,
              const Anchors& anchors) {
    const std::vector<Note> path = program_.reach.path_to(function);
    std::map<unsigned, size_t> rank_on_line;
    std::map<std::pair<unsigned, size_t>, Finding> findings;
    std::set<std::pair<unsigned, std::string>> said;
    for (const RankedEffect& effect : effects) {
      const unsigned line = unit_.sources.getExpansionLineNumber(effect.where);
      if (rank_on_line.try_emplace(line, effect.rank).first->second != effect.rank) continue;
      if (!said.emplace(line, effect.action.substr(0, effect.action.find(" through "))).second) continue;
      Finding finding{.severity = effect.severity, .where = effect.where, .text = text_of(effect)};
      finding.notes = effect.notes;
      llvm::append_range(finding.notes, path);
      if (effect.severity == Severity::error) finding.fixes = anchors.move_outside(effect.site);
      findings.emplace(std::pair(line, findings.size()), std::move(finding));
    }
    for (const auto& [order, finding] : findings) unit_.reporter.report(finding);
  }

  Program& program_;
  const Unit& unit_;
  std::map<const FunctionDecl*, std::optional<RankedEffect>> gravest_;
  llvm::DenseSet<const FunctionDecl*> sound_templates_;
};

}  // namespace

void check_effects(Program& program) {
  EffectChecker checker(program);
  const Reach& reach = program.reach;
  for (const FunctionDecl* function : program.graph.user_functions()) {
    if (reach.is_actor_code(*function)) checker.report_in(*function);
  }
  for (const FunctionDecl* function : program.graph.user_functions()) {
    if (!reach.is_actor_code(*function) && !reach.is_process_code(*function))
      checker.check_at_run_time_in(*function);
  }
}

}  // namespace recant::instrument
