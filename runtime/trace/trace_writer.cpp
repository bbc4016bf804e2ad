#include "trace/trace_writer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <initializer_list>
#include <typeindex>
#include <unordered_map>

#include "trace/json.hpp"
#include "trace/names.hpp"
#include "trace/trace_file.hpp"

namespace recant::trace {
namespace {

/// Readers ignore kinds and arguments that they do not know, so adding one needs no new version.
constexpr int format_version = 1;

constexpr std::array kind_names{"spawn",  "end",      "send",  "receive", "conflict", "print",
                                "change", "socket",   "check", "forced",  "save",     "commit",
                                "final",  "rollback", "roll",  "notify",  "notified"};
static_assert(kind_names.size() == kind_count);
constexpr std::array notification_names{"roll", "done", "commit", "waiting", "end", "wound", "probe"};

const char* name_of(Kind kind) { return kind_names.at(static_cast<std::size_t>(kind)); }
const char* name_of(NotificationKind notification) {
  return notification_names.at(static_cast<std::size_t>(notification));
}
std::string name_of(Pid actor) { return actor ? detail::spell(actor) : ""; }
std::string name_of(Pid actor, std::uint64_t serial) { return name_of(actor) + ':' + std::to_string(serial); }

/// Both ends of an arrow work its id out for themselves, so nothing is remembered or sent between nodes.
std::uint64_t mix(std::initializer_list<std::uint64_t> parts) {
  std::uint64_t hash = 0;
  for (const std::uint64_t part : parts) {
    hash = (hash + part + 1) * 0x9E3779B97F4A7C15;
    hash ^= hash >> 32;
  }
  return hash;
}

/// Viewers want a thread id of 31 bits.
std::int64_t track_of(Pid actor) {
  constexpr std::uint64_t largest = 0x7FFFFFFF;
  return actor.bits() <= largest ? actor.bits() : mix({actor.bits()}) & largest;
}

enum class End : bool { tail, head };

class TraceWriter final : public Sink {
 public:
  TraceWriter(const std::string& path, const Setting& setting)
      : file_(setting.node == 0 ? path : path + ".node" + std::to_string(setting.node)),
        clock_(setting.clock) {
    metadata("recant_trace", {})
        .object("args")
        .number("version", format_version)
        .number("node", setting.node)
        .number("nodes", setting.nodes)
        .text("clock", setting.seeded ? "virtual" : "real");
    metadata("process_name", {}).object("args").text("name", "run " + std::to_string(file_.run()));
    flush();
  }

  ~TraceWriter() override {
    metadata("recant_finished", {}).literal("args", "{}");
    flush();
  }

  void take(const Event& event) override {
    if (event.kind == Kind::save) return;
    if (event.kind == Kind::spawn) {
      write_spawn(event);
    } else {
      write_slice(event);
      write_arrow(event);
    }
    flush();
  }

 private:
  /// An element of the array, with the fields that all of them have.
  struct Element : JsonObject {
    Element(TraceWriter& writer, std::string_view name, const char* phase, Pid actor)
        : JsonObject(writer.pending_ += TraceFile::separator) {
      text("name", name).text("ph", phase).number("ts", writer.microseconds_);
      number("pid", writer.file_.run()).number("tid", track_of(actor));
    }
  };

  Element metadata(const char* name, Pid actor) { return {*this, name, "M", actor}; }

  /// Arrows bind to slices, which must not overlap: each event gets a microsecond of its own.
  template <class Arguments>
  void slice(const char* kind, std::string_view subject, Pid actor, Arguments arguments) {
    const auto now = std::chrono::duration_cast<std::chrono::microseconds>(clock_());
    microseconds_ = std::max<std::int64_t>(microseconds_ + 1, now.count());
    Element element(*this, subject.empty() ? kind : kind + (' ' + std::string(subject)), "X", actor);
    JsonObject args = element.literal("dur", "0.9").text("cat", kind).object("args");
    arguments(args.text("actor", name_of(actor)));
  }

  void write_slice(const Event& event) {
    slice(name_of(event.kind), subject_of(event), event.actor, [&](JsonObject& args) {
      if (event.checkpoint.owner)
        args.text("checkpoint", name_of(event.checkpoint.owner, event.checkpoint.serial));
      write_particulars(args, event);
      if (event.site.file != nullptr) args.text("file", event.site.file).number("line", event.site.line);
    });
  }

  std::string_view subject_of(const Event& event) {
    if (event.kind == Kind::spawn) return event.text;
    if (event.kind == Kind::notify || event.kind == Kind::notified) return name_of(event.notification);
    if (event.type == nullptr) return {};
    const auto [entry, is_new] = type_names_.try_emplace(*event.type);
    if (is_new) entry->second = type_name(*event.type);
    return entry->second;
  }

  void write_particulars(JsonObject& args, const Event& event) {
    switch (event.kind) {
      case Kind::spawn:
        args.text("child", name_of(event.peer));
        break;
      case Kind::end:
        args.text("error", event.text);
        break;
      case Kind::send:
      case Kind::receive:
      case Kind::conflict:
        args.text(event.kind == Kind::send ? "to" : "from", name_of(event.peer));
        args.text("message", name_of(event.message.from, event.message.serial))
            .text("type", subject_of(event));
        break;
      case Kind::print:
      case Kind::change:
      case Kind::socket:
        args.text("text", event.text);
        break;
      case Kind::check:
        args.number("attempt", event.attempt);
        if (event.isolated) args.literal("isolated", "true");
        break;
      case Kind::commit:
        args.literal("delayed", event.delayed ? "true" : "false");
        break;
      case Kind::rollback:
        args.text("reason", describe(*event.reason));
        if (event.retry) args.literal("retry", "true");
        break;
      case Kind::notify:
      case Kind::notified:
        args.text(event.kind == Kind::notify ? "to" : "from", name_of(event.peer));
        args.text("notice", name_of(event.notification));
        break;
      default:
        break;
    }
  }

  void write_spawn(const Event& event) {
    const Pid child = event.peer;
    const bool is_first = !event.actor && microseconds_ == 0;
    const std::string name(!event.text.empty() ? event.text : is_first ? "first actor" : "actor");
    metadata("thread_name", child).object("args").text("name", name + ' ' + name_of(child));
    if (event.actor) {
      write_slice(event);
      arrow("spawn", End::tail, event.actor, child.bits());
    }
    slice("start", {}, child, [&](JsonObject& args) { args.text("function", name); });
    if (event.actor) arrow("spawn", End::head, child, child.bits());
  }

  void write_arrow(const Event& event) {
    if (event.kind == Kind::conflict) return;
    const End end = event.kind == Kind::send || event.kind == Kind::notify ? End::tail : End::head;
    if (event.type != nullptr) {
      arrow("message", end, event.actor, mix({event.message.from.bits(), event.message.serial}));
    } else if (event.peer && (event.notification == NotificationKind::roll ||
                              event.notification == NotificationKind::commit)) {
      // The other notifications repeat between two actors, so their ids would not be unique.
      const auto [from, to] =
          end == End::tail ? std::pair(event.actor, event.peer) : std::pair(event.peer, event.actor);
      arrow(name_of(event.notification), end, event.actor,
            mix({from.bits(), to.bits(), event.checkpoint.owner.bits(), event.checkpoint.serial}));
    }
  }

  void arrow(const char* name, End end, Pid actor, std::uint64_t key) {
    std::array<char, 18> id{'0', 'x'};
    const auto run = static_cast<std::uint64_t>(file_.run());
    const char* id_end = std::to_chars(id.data() + 2, id.data() + id.size(), mix({run, key}), 16).ptr;
    Element element(*this, name, end == End::tail ? "s" : "f", actor);
    element.text("cat", "flow").text("id", {id.data(), id_end});
    if (end == End::head) element.text("bp", "e");
  }

  void flush() {
    file_.append(pending_);
    pending_.clear();
  }

  TraceFile file_;
  std::function<std::chrono::nanoseconds()> clock_;
  std::int64_t microseconds_ = 0;
  std::string pending_;
  std::unordered_map<std::type_index, std::string> type_names_;
};

}  // namespace

std::unique_ptr<Sink> make_trace_writer(const std::string& path, const Setting& setting) {
  return std::make_unique<TraceWriter>(path, setting);
}

}  // namespace recant::trace
