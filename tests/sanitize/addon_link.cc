#include "addon_link.h"

#include <dlfcn.h>
#include <node_api.h>

#include <stdexcept>

// All of Node-API that the links' addons name. The environment is where the table is to go.
extern "C" {

napi_status napi_create_external(napi_env env, void* data, node_api_basic_finalize, void*, napi_value*) {
  *reinterpret_cast<void**>(env) = data;
  return napi_ok;
}
napi_status napi_type_tag_object(napi_env, napi_value, const napi_type_tag*) { return napi_ok; }
napi_status napi_set_named_property(napi_env, napi_value, const char*, napi_value) { return napi_ok; }
napi_status napi_define_properties(napi_env, napi_value, size_t, const napi_property_descriptor*) {
  return napi_ok;
}
napi_status napi_create_string_utf8(napi_env, const char*, size_t, napi_value*) {
  return napi_generic_failure;
}

}  // extern "C"

const allranks_link_table* allranks::test::LoadLink(const std::string& path) {
  void* addon = dlopen(path.c_str(), RTLD_LAZY);
  void* entry = addon != nullptr ? dlsym(addon, "napi_register_module_v1") : nullptr;
  if (entry == nullptr) throw std::runtime_error(dlerror());
  void* table = nullptr;
  reinterpret_cast<napi_addon_register_func>(entry)(reinterpret_cast<napi_env>(&table), nullptr);
  return static_cast<const allranks_link_table*>(table);
}
