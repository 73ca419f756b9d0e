/* Hands a link table to JavaScript, where `createLinkDevice` of @allranks/engine takes it. */
#ifndef ALLRANKS_ADDON_H
#define ALLRANKS_ADDON_H

#include <node_api.h>

#include "allranks/link.h"

/* Marks an external as a link table. It is the same for every ABI version: the table states its own. */
static const napi_type_tag allranks_link_tag = {0x616c6c72616e6b73u, 0x9d3c51e7a2b84f06u};

/* Sets `exports.link`. The table must live as long as the addon. */
static inline napi_value allranks_export_link(napi_env env, napi_value exports,
                                              const allranks_link_table* table) {
  napi_value link;
  if (napi_create_external(env, (void*)table, NULL, NULL, &link) != napi_ok ||
      napi_type_tag_object(env, link, &allranks_link_tag) != napi_ok ||
      napi_set_named_property(env, exports, "link", link) != napi_ok) {
    return NULL;
  }
  return exports;
}

#endif
