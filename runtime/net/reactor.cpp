#include "net/reactor.hpp"

#include <fcntl.h>

#include <algorithm>
#include <asio/executor_work_guard.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/steady_timer.hpp>
#include <mutex>
#include <optional>
#include <utility>

#include "calls/process_wide.hpp"

namespace recant::net {
namespace {

using asio::ip::tcp;
using Executor = asio::io_context::executor_type;

struct Context {
  asio::io_context io;
  Envelopes* woken = nullptr;  ///< Of the poll in progress.
};

/// Asio has a category of its own for the kernel's errors, which does not compare equal to `std::errc`.
std::error_code standard(std::error_code error) {
  if (error.category() != asio::system_category()) return error;
  return {error.value(), std::system_category()};
}

template <class Interface, class AsioSocket>
class Base : public Interface {
 public:
  explicit Base(Context& its_context) : context(its_context), socket(context.io.get_executor()) {}

  void when_readable(Callback callback) override { socket.async_wait(socket.wait_read, handler(callback)); }

  void after(Instant delay, Callback callback) override {
    if (!timer_) timer_.emplace(context.io);
    timer_->expires_after(delay);
    timer_->async_wait(handler(callback));
  }

  void set_up(std::error_code& error) {
    fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
    socket.non_blocking(true, error);
  }

  Context& context;
  AsioSocket socket;

 protected:
  auto handler(Callback& callback) {
    return [&woken = context.woken, callback = std::move(callback)](std::error_code error) {
      if (error != asio::error::operation_aborted) callback(*woken);
    };
  }

 private:
  std::optional<asio::steady_timer> timer_;
};

class AsioStream final : public Base<Stream, asio::basic_stream_socket<tcp, Executor>> {
 public:
  using Base::Base;

  void set_up(std::error_code& error) {
    Base::set_up(error);
    // A write is a whole piece, and its peer is waiting for it.
    if (!error) socket.set_option(tcp::no_delay(true), error);
  }

  std::size_t receive(std::span<char> buffer, std::error_code& error) override {
    const std::size_t count = socket.read_some(asio::buffer(buffer.data(), buffer.size()), error);
    error = error == asio::error::eof ? std::error_code() : standard(error);
    return count;
  }

  std::size_t send(std::string_view bytes, std::error_code& error) override {
    const std::size_t count = socket.write_some(asio::buffer(bytes.data(), bytes.size()), error);
    error = standard(error);
    return count;
  }

  void when_writable(Callback callback) override { socket.async_wait(socket.wait_write, handler(callback)); }

  // These fail only on a connection that is gone already.
  void end_output() override {
    std::error_code gone;
    socket.shutdown(socket.shutdown_send, gone);
  }
  void abort() override {
    std::error_code gone;
    socket.set_option(tcp::socket::linger(true, 0), gone);
    socket.close(gone);  // The destructor would take the option back.
  }

  [[nodiscard]] std::string peer() const override {
    const std::string address = remote.address().to_string();
    return (remote.address().is_v6() ? "[" + address + "]" : address) + ":" + std::to_string(remote.port());
  }

  tcp::endpoint remote;
};

class AsioAcceptor final : public Base<Acceptor, asio::basic_socket_acceptor<tcp, Executor>> {
 public:
  AsioAcceptor(Context& its_context, const tcp::endpoint& local, std::error_code& error) : Base(its_context) {
    socket.open(local.protocol(), error);
    if (!error) set_up(error);
    if (!error) socket.set_option(tcp::acceptor::reuse_address(true), error);
    // Without this, Asio answers a connection that is gone by blocking for the next.
    if (!error) socket.set_option(tcp::acceptor::enable_connection_aborted(true), error);
    if (!error) socket.bind(local, error);
    if (!error) socket.listen(tcp::acceptor::max_listen_connections, error);
    if (!error) port_ = socket.local_endpoint(error).port();
    error = standard(error);
  }

  std::unique_ptr<Stream> accept(std::error_code& error) override {
    auto stream = std::make_unique<AsioStream>(context);
    socket.accept(stream->socket, stream->remote, error);
    if (!error) stream->set_up(error);
    error = standard(error);
    return error ? nullptr : std::move(stream);
  }

  [[nodiscard]] int port() const override { return port_; }

 private:
  int port_ = 0;
};

Addresses addresses_of(const tcp::resolver::results_type& results) {
  Addresses addresses;
  for (const auto& result : results) addresses.push_back(result.endpoint().address().to_string());
  return addresses;
}

tcp::endpoint endpoint_of(const std::string& address, int port) {
  return {asio::ip::make_address(address), static_cast<std::uint16_t>(port)};
}

bool is_address(const std::string& host) {
  std::error_code error;
  asio::ip::make_address(host, error);
  return !error;
}

class AsioReactor final : public Reactor {
 public:
  // The first socket makes Asio open its own descriptors, which may throw.
  AsioReactor() { const tcp::socket first(context_.io); }

  void poll(Instant patience, Envelopes& woken) override {
    context_.woken = &woken;
    if (patience == never) {
      context_.io.run_one();
    } else if (patience > Instant::zero()) {
      context_.io.run_one_for(patience);
    }
    context_.io.poll();
  }

  void interrupt() override {
    asio::post(context_.io, [] {});
  }

  void finish() override { drain_all(*this); }

  std::unique_ptr<Acceptor> listen(const std::string& host, int port, std::error_code& error) override {
    Addresses addresses{host};
    if (!is_address(host)) addresses = addresses_of(tcp::resolver(context_.io).resolve(host, "", {}, error));
    // A client that is given "localhost" tries both kinds, but many are given 127.0.0.1.
    const auto ipv4 =
        std::ranges::find_if(addresses, [](const auto& any) { return any.find(':') == any.npos; });
    error = standard(error);
    if (error) return nullptr;
    auto acceptor = std::make_unique<AsioAcceptor>(
        context_, endpoint_of(ipv4 != addresses.end() ? *ipv4 : addresses.at(0), port), error);
    return error ? nullptr : std::move(acceptor);
  }

  void resolve(const std::string& host, Resolved resolved) override {
    if (is_address(host))
      return asio::post(context_.io, [=, this] { resolved({}, {host}, *context_.woken); });
    const auto resolver = std::make_shared<tcp::resolver>(context_.io);
    resolver->async_resolve(host, "", {},
                            [this, resolver, resolved](std::error_code error, const auto& results) {
                              resolved(standard(error), addresses_of(results), *context_.woken);
                            });
  }

  std::unique_ptr<Stream> connect(const std::string& address, int port, Connected connected) override {
    auto stream = std::make_unique<AsioStream>(context_);
    stream->remote = endpoint_of(address, port);
    const auto done = [this, connected = std::move(connected)](std::error_code error) {
      if (error != asio::error::operation_aborted) connected(standard(error), *context_.woken);
    };
    std::error_code error;
    stream->socket.open(stream->remote.protocol(), error);
    if (!error) stream->set_up(error);
    if (error) {
      asio::post(context_.io, [=] { done(error); });
    } else {
      stream->socket.async_connect(stream->remote, done);
    }
    return stream;
  }

 private:
  Context context_;
  asio::executor_work_guard<Executor> never_done_{context_.io.get_executor()};
};

}  // namespace

Reactor* Reactor::instance(std::error_code& error) {
  struct Instance {
    std::mutex mutex;
    Reactor* reactor = nullptr;
  };
  auto& [mutex, reactor] = process_wide<Instance>("net::Reactor");
  const std::scoped_lock lock(mutex);
  try {
    if (reactor == nullptr) set_poller(*(reactor = new AsioReactor));
  } catch (const std::system_error& failure) {
    error = standard(failure.code());
  }
  return reactor;
}

}  // namespace recant::net
