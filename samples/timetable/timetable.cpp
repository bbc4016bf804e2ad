// Checkpoints as the choice points of a search.
//
// Each person is an actor with a private calendar, who can only be asked to book an hour. The planner guesses
// an hour for each meeting in turn. A clash takes back the last guess, and a meeting with no hours left takes
// back the one before it. Nobody can cancel a booking, and nobody has to.
#include <array>
#include <iostream>
#include <map>
#include <recant/actor.hpp>
#include <sstream>
#include <string>
#include <vector>

using namespace recant;

constexpr std::array hours = {9, 10, 11};

struct Book {
  Pid planner;
  int hour;
  std::string topic;
};
struct ShowCalendar {
  Pid planner;
};

void person(const std::string& name, int hour_away) {
  std::map<int, std::string> calendar;
  for (;;) {
    receive(
        [&](const Book& request) {
          const bool booked =
              request.hour != hour_away && calendar.emplace(request.hour, request.topic).second;
          send(request.planner, booked);
        },
        [&](ShowCalendar request) {
          std::ostringstream line;
          line << name << ':';
          for (const auto& [hour, topic] : calendar) line << ' ' << hour << "h " << topic;
          send(request.planner, line.str());
        });
  }
}

struct Meeting {
  std::string topic;
  std::vector<Pid> attendees;
};

// Asks all attendees at once. Those who agree have booked, even if another refuses.
bool book(const Meeting& meeting, int hour) {
  for (const Pid attendee : meeting.attendees) send(attendee, Book{self(), hour, meeting.topic});
  for (size_t answers = 0; answers < meeting.attendees.size(); ++answers) {
    if (!receive<bool>()) return false;
  }
  return true;
}

// Returns only once every meeting from `next` on is booked. Otherwise it rolls back to `previous_guess`.
void plan(const std::vector<Meeting>& meetings, size_t next, const Checkpoint& previous_guess) {
  if (next == meetings.size()) return;
  const Checkpoint guess = check();
  // attempt() counts the rollbacks to this checkpoint, so it steps through the hours.
  const size_t choice = guess.attempt();
  if (choice == hours.size()) rollback(previous_guess);
  if (!book(meetings[next], hours[choice])) rollback(guess);

  // This line runs for every guess that gets this far. Only those that stand are ever seen.
  std::cout << meetings[next].topic << " at " << hours[choice] << "h, on guess " << choice + 1 << '\n';
  plan(meetings, next + 1, guess);
  commit(guess);
}

void plan_all(const std::vector<Meeting>& meetings) {
  const Checkpoint start = check();
  if (start.attempt() == 0) {
    plan(meetings, 0, start);
  } else {
    std::cout << "there is no timetable\n";
  }
  commit(start);
}

void planner() {
  const Pid designer = spawn(person, "designer", 0);
  const Pid engineer = spawn(person, "engineer", 0);
  const Pid lawyer = spawn(person, "lawyer", 11);
  const Pid tester = spawn(person, "tester", 10);

  plan_all({{"release", {designer, engineer, tester}},
            {"layout", {designer, engineer}},
            {"patents", {engineer, lawyer}},
            {"audit", {lawyer, tester}}});

  for (const Pid attendee : {designer, engineer, lawyer, tester}) {
    send(attendee, ShowCalendar{self()});
    const auto line = receive<std::string>();
    std::cout << line << '\n';
  }
}

int main() { return run(planner); }
