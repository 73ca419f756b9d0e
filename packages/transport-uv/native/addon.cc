// Hands the uv link to the engine.
#include "allranks/addon.h"

#include "allranks/kit/table.h"
#include "link.h"

namespace {

using allranks::uv::Link;
using allranks::uv::Stream;

constexpr allranks_link_table kTable = allranks::kit::link_table<Link, Stream>("uv");

}  // namespace

NAPI_MODULE_INIT() { return allranks_export_link(env, exports, &kTable); }
