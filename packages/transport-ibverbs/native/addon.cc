// Exports the table of the ibverbs link, and `probe`, which says why it cannot run here.
#include "allranks/addon.h"

#include "link.h"

namespace {

using namespace allranks;
using namespace allranks::verbs;

// Gives undefined if some port can be used, and otherwise a clause with the cause and the cure.
napi_value probe(napi_env env, napi_callback_info) {
  napi_value cause = nullptr;
  try {
    Port::choose(kit::Options(nullptr, 0));
  } catch (const std::exception& failure) {
    napi_create_string_utf8(env, failure.what(), NAPI_AUTO_LENGTH, &cause);
  }
  return cause;
}

}  // namespace

NAPI_MODULE_INIT() {
  const napi_property_descriptor method{.utf8name = "probe", .method = probe, .attributes = napi_enumerable};
  if (napi_define_properties(env, exports, 1, &method) != napi_ok) return nullptr;
  return allranks_export_link(env, exports, &kTable);
}
