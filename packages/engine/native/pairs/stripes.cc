#include "pairs/stripes.h"

#include <utility>

#include "channels/context.h"

namespace allranks {
namespace {

// A dial also fails if the peer has just left or died, which the first connection is about to tell better.
constexpr Time kDialFailureDelay = kSecond;

}  // namespace

Stripes::Stripes(Pair& pair, const Route& route, StripedStream& stream, bool dials)
    : pair_(pair), route_(route), stream_(stream), dials_(dials), diallers_(route.paths.size()) {
  stream_.SetStripeCount(route.paths.size());
  for (size_t stripe = 1; (dials || !route.same_host) && stripe < route.paths.size(); stripe++) {
    diallers_[stripe] =
        std::make_unique<Dialler>(pair, stripe, dials ? Dialler::Role::kFirst : Dialler::Role::kSecond);
  }
}

bool Stripes::Expects(const Listener& listener) const {
  for (size_t stripe = 0; stripe < route_.paths.size(); stripe++) {
    if (!dials_ && Lacks(stripe) && route_.paths[stripe].listener == &listener) return true;
  }
  return false;
}

std::string Stripes::Obstacle() const {
  for (size_t stripe = 1; stripe < diallers_.size(); stripe++) {
    const std::string obstacle = diallers_[stripe] != nullptr ? diallers_[stripe]->Obstacle() : "";
    if (!obstacle.empty()) return "on " + stream_.NameOf(stripe) + ": " + obstacle;
  }
  return "";
}

void Stripes::Attach(size_t stripe, std::unique_ptr<Connection> connection,
                     const std::optional<Verdict>& verdict) {
  stream_.Attach(stripe, std::move(connection), verdict ? BytesOf(*verdict) : ByteView());
  attached_++;
  diallers_[stripe].reset();
}

void Stripes::OnDialFailed(size_t stripe, FailureKind kind, const std::string& why) {
  const Context& context = pair_.context();
  const std::string detail = "on " + stream_.NameOf(stripe) + ": " + why;
  // A peer that has closed its end has a goodbye on its way, perhaps behind much data.
  if (!failure_ && kind != FailureKind::kLeft) {
    failure_ = kind == FailureKind::kResources
                   ? context.Blame(kind, context.rank(), detail)
                   : context.Blame(FailureKind::kUnreachable, pair_.rank(), detail);
  }
  diallers_[stripe].reset();
}

void Stripes::StopDialling() {
  for (auto& dialler : diallers_) {
    if (dialler != nullptr && !dialler->awaits_verdict()) dialler.reset();
  }
}

void Stripes::Tick(Time now, Time elapsed) {
  stream_.Tick(elapsed);
  if (!pair_.is_open()) return;
  for (const auto& dialler : diallers_) {
    if (dialler != nullptr) dialler->Tick(now, elapsed);
  }
  if (failure_) since_failure_ += elapsed;
  if (failure_ && since_failure_ > kDialFailureDelay) return pair_.End(*failure_);
  since_visit_ += elapsed;
  if (since_visit_ > pair_.context().settings().heartbeat_timeout / 4 && stream_.VisitAllStripes()) {
    since_visit_ = 0;
  }
}

}  // namespace allranks
