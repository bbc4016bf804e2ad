// round_trip TRIPS: on two nodes, the nanoseconds of a bare MPI ping-pong, then those of one between actors.
#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <recant/actor.hpp>

using namespace recant;

template <class Trip>
double nanoseconds_each(long trips, Trip trip) {
  for (long warm_up = 0; warm_up < trips / 10; ++warm_up) trip();
  const auto start = std::chrono::steady_clock::now();
  for (long count = 0; count < trips; ++count) trip();
  return std::chrono::duration<double, std::nano>(std::chrono::steady_clock::now() - start).count() / trips;
}

void bare(long trips) {
  const int node = this_node();
  long value = 0;
  const double time = nanoseconds_each(trips, [&] {
    if (node == 0) MPI_Send(&value, 1, MPI_LONG, 1, 0, MPI_COMM_WORLD);
    MPI_Recv(&value, 1, MPI_LONG, 1 - node, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (node == 1) MPI_Send(&value, 1, MPI_LONG, 0, 0, MPI_COMM_WORLD);
  });
  if (node == 0) std::printf("%.0f\n", time);
}

void echo(Pid to) {
  for (;;) send(to, receive<long>());
}

void actors(long trips) {
  const Pid peer = spawn_on(1, echo, self());
  std::printf("%.0f\n", nanoseconds_each(trips, [&] {
                send(peer, 0L);
                receive<long>();
              }));
}

int main(int argc, char** argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &threading);
  int status = 2;
  if (argc == 2 && nodes() == 2) {
    bare(std::atol(argv[1]));
    status = run(actors, std::atol(argv[1]));
  }
  MPI_Finalize();
  return status;
}
