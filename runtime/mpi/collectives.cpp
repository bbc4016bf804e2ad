#include "mpi/collectives.hpp"

#include <numeric>
#include <thread>

#include "mpi/backoff.hpp"

namespace recant::mpi {

void await(MPI_Request& request) {
  for (Backoff backoff;; std::this_thread::sleep_for(backoff.next_nap())) {
    int done = 0;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return;
  }
}

int broadcast(const Group& group, int value) {
  MPI_Request request{};
  MPI_Ibcast(&value, 1, MPI_INT, 0, group.communicator, &request);
  await(request);
  return value;
}

std::uint64_t largest(const Group& group, std::uint64_t value) {
  std::uint64_t result = 0;
  MPI_Request request{};
  MPI_Iallreduce(&value, &result, 1, MPI_UINT64_T, MPI_MAX, group.communicator, &request);
  await(request);
  return result;
}

std::vector<std::string> gather(const Group& group, const std::string& text) {
  const int size = static_cast<int>(text.size());
  std::vector<int> sizes(group.nodes);
  MPI_Request request{};
  MPI_Iallgather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, group.communicator, &request);
  await(request);

  std::vector<int> starts(group.nodes);
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(starts.back() + sizes.back(), '\0');
  MPI_Iallgatherv(text.data(), size, MPI_CHAR, all.data(), sizes.data(), starts.data(), MPI_CHAR,
                  group.communicator, &request);
  await(request);

  std::vector<std::string> texts;
  for (int node = 0; node < group.nodes; ++node) texts.push_back(all.substr(starts[node], sizes[node]));
  return texts;
}

}  // namespace recant::mpi
