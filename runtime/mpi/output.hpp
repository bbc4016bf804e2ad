// Node 0 prints what the others have to print. mpirun would forward it too, but it may cut lines, and it
// would not keep them ahead of what `main` prints after the run.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <mutex>
#include <streambuf>
#include <string>
#include <string_view>

#include "actor/outbox.hpp"
#include "effects/lines.hpp"

namespace recant::mpi {

/// While it lives, whole lines that reach this node's destinations go to `forward`.
class OutputForwarding {
 public:
  using Forward = std::function<void(std::size_t destination, std::string_view text)>;

  explicit OutputForwarding(Forward forward);
  OutputForwarding(const OutputForwarding&) = delete;
  OutputForwarding& operator=(const OutputForwarding&) = delete;
  /// Forwards unfinished lines too.
  ~OutputForwarding();

 private:
  struct Buffer final : std::streambuf {
    std::streamsize xsputn(const char* bytes, std::streamsize size) override;

    OutputForwarding* owner = nullptr;
    std::size_t index = 0;
    std::streambuf* real = nullptr;
    std::mutex mutex;
    std::string unfinished;
  };

  Forward forward_;
  std::array<Buffer, runtime::Destination::count> buffers_;
};

/// The effect that prints forwarded text.
std::shared_ptr<runtime::Effect> make_printing(std::size_t destination, std::string text);

}  // namespace recant::mpi
