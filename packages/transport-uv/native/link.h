// The uv link: a loop, a listener and the streams.
#pragma once

#include "stream.h"
#include "waiting.h"

namespace allranks::uv {

// Touched only inside the engine's calls.
class Link {
 public:
  // Takes the options of kit::ListenPlan, and throws if it cannot listen.
  Link(const allranks_host& host, const kit::Options& options);

  void describe(allranks_link_info& info) const;
  Stream* connect(const char* address, void* tag);
  void progress();
  int64_t arm();

 private:
  kit::BindResult bind(const kit::Endpoint& endpoint, bool dual_stack);
  void on_connection(uv_stream_t* listener, int status);

  const kit::ListenPlan plan_;
  Loop loop_;
  Waiting waiting_;
  std::vector<Tcp> listeners_;
  std::vector<Stream*> failed_;
  std::string address_;
};

}  // namespace allranks::uv
