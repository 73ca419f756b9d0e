#include "allranks/addon.h"

#include "failure.h"
#include "segment.h"
#include "socket.h"
#include "table.h"

namespace allranks::shm {
namespace {

// Tries what a sandbox may forbid, so that `backend: 'auto'` can pass over this transport. A lack of
// resources is no obstacle: it is reported when a device is made.
napi_value Obstacle(napi_env env, napi_callback_info) {
  std::string text;
  try {
    Domain();
    Listen(RandomAddress());
    const Segment segment(Segment::Create());
  } catch (Failure& failure) {
    if (failure.code != ALLRANKS_EXHAUSTED) text = std::move(failure.text);
  } catch (const std::bad_alloc&) {
    // That too is a lack of resources.
  }
  napi_value result = nullptr;
  napi_create_string_utf8(env, text.data(), text.size(), &result);
  return result;
}

}  // namespace
}  // namespace allranks::shm

NAPI_MODULE_INIT() {
  const napi_property_descriptor obstacle{.utf8name = "obstacle", .method = allranks::shm::Obstacle};
  if (napi_define_properties(env, exports, 1, &obstacle) != napi_ok) return nullptr;
  return allranks_export_link(env, exports, &allranks::shm::kTable);
}
