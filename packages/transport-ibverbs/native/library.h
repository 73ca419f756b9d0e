// libibverbs, loaded at run time so that its absence is an error message, and ownership of its objects.
#pragma once

#include <infiniband/verbs.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "allranks/link.h"

namespace allranks::verbs {

// A failure with one of the codes of link.h. Its text is a clause that gives the cause and the cure.
struct Failure : std::runtime_error {
  Failure(int code, const std::string& text) : std::runtime_error(text), code(code) {}
  int code;
};

// The functions that the library exports. Those of the data path are inline in its header. Any thread.
struct Library {
  decltype(&ibv_get_device_list) get_device_list;
  decltype(&ibv_free_device_list) free_device_list;
  decltype(&ibv_open_device) open_device;
  decltype(&ibv_close_device) close_device;
  decltype(&ibv_query_device) query_device;
  int (*query_port)(ibv_context*, uint8_t, ibv_port_attr*);
  decltype(&ibv_query_gid) query_gid;
  decltype(&ibv_query_pkey) query_pkey;
  decltype(&ibv_alloc_pd) alloc_pd;
  decltype(&ibv_dealloc_pd) dealloc_pd;
  decltype(&ibv_reg_mr_iova) reg_mr_iova;
  decltype(&ibv_dereg_mr) dereg_mr;
  decltype(&ibv_create_comp_channel) create_comp_channel;
  decltype(&ibv_destroy_comp_channel) destroy_comp_channel;
  decltype(&ibv_create_cq) create_cq;
  decltype(&ibv_destroy_cq) destroy_cq;
  decltype(&ibv_get_cq_event) get_cq_event;
  decltype(&ibv_ack_cq_events) ack_cq_events;
  decltype(&ibv_create_qp) create_qp;
  decltype(&ibv_modify_qp) modify_qp;
  decltype(&ibv_destroy_qp) destroy_qp;
  decltype(&ibv_wc_status_str) wc_status_str;
};

// Loads the library on first use. Throws if it cannot.
const Library& ibv();

struct Release {
  void operator()(ibv_device** list) const { ibv().free_device_list(list); }
  void operator()(ibv_context* context) const { ibv().close_device(context); }
  void operator()(ibv_pd* domain) const { ibv().dealloc_pd(domain); }
  void operator()(ibv_mr* region) const { ibv().dereg_mr(region); }
  void operator()(ibv_mw* window) const { ibv_dealloc_mw(window); }
  void operator()(ibv_comp_channel* channel) const { ibv().destroy_comp_channel(channel); }
  void operator()(ibv_cq* queue) const { ibv().destroy_cq(queue); }
  void operator()(ibv_qp* pair) const { ibv().destroy_qp(pair); }
};

template <class Object>
using Owned = std::unique_ptr<Object, Release>;

// The failure of a call that should have made `what`, with the limit to raise if one may be the cause.
Failure cannot_make(const std::string& what, int error);

// Takes over what a call has just made, or throws.
template <class Object>
Owned<Object> own(Object* object, const char* what) {
  const int error = errno;
  if (object == nullptr) throw cannot_make(what, error);
  return Owned<Object>(object);
}

// Unpredictable bits from the kernel.
uint64_t random_bits();

}  // namespace allranks::verbs
