#include "library.h"

#include <dlfcn.h>

#include <random>

#include "allranks/kit/posix.h"

namespace allranks::verbs {
namespace {

template <class Function>
void resolve(void* handle, const char* name, Function*& function) {
  function = reinterpret_cast<Function*>(dlsym(handle, name));
  if (function != nullptr) return;
  throw Failure(ALLRANKS_REJECTED,
                std::string("this libibverbs lacks ") + name + ": install rdma-core 25 or later");
}

// Before Linux 5.12, a write after `fork` can move a registered page and leave the device with the old one.
void guard_against_fork(void* handle) {
  constexpr int kUnneeded = 2;  // IBV_FORK_UNNEEDED, which older headers lack
  const auto state = reinterpret_cast<int (*)()>(dlsym(handle, "ibv_is_fork_initialized"));
  if (state != nullptr && state() == kUnneeded) return;
  int (*fork_init)();
  resolve(handle, "ibv_fork_init", fork_init);
  fork_init();
}

Library load() {
  void* handle = dlopen("libibverbs.so.1", RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) {
    throw Failure(ALLRANKS_REJECTED, std::string("libibverbs cannot be loaded (") + dlerror() +
                                         "): install libibverbs1 and ibverbs-providers, or rdma-core");
  }
  Library library;
  resolve(handle, "ibv_get_device_list", library.get_device_list);
  resolve(handle, "ibv_free_device_list", library.free_device_list);
  resolve(handle, "ibv_open_device", library.open_device);
  resolve(handle, "ibv_close_device", library.close_device);
  resolve(handle, "ibv_query_device", library.query_device);
  resolve(handle, "ibv_query_port", library.query_port);
  resolve(handle, "ibv_query_gid", library.query_gid);
  resolve(handle, "ibv_query_pkey", library.query_pkey);
  resolve(handle, "ibv_alloc_pd", library.alloc_pd);
  resolve(handle, "ibv_dealloc_pd", library.dealloc_pd);
  resolve(handle, "ibv_reg_mr_iova", library.reg_mr_iova);
  resolve(handle, "ibv_dereg_mr", library.dereg_mr);
  resolve(handle, "ibv_create_comp_channel", library.create_comp_channel);
  resolve(handle, "ibv_destroy_comp_channel", library.destroy_comp_channel);
  resolve(handle, "ibv_create_cq", library.create_cq);
  resolve(handle, "ibv_destroy_cq", library.destroy_cq);
  resolve(handle, "ibv_get_cq_event", library.get_cq_event);
  resolve(handle, "ibv_ack_cq_events", library.ack_cq_events);
  resolve(handle, "ibv_create_qp", library.create_qp);
  resolve(handle, "ibv_modify_qp", library.modify_qp);
  resolve(handle, "ibv_destroy_qp", library.destroy_qp);
  resolve(handle, "ibv_wc_status_str", library.wc_status_str);
  guard_against_fork(handle);
  return library;
}

}  // namespace

const Library& ibv() {
  static Library library = load();
  return library;
}

Failure cannot_make(const std::string& what, int error) {
  std::string text = "the RDMA device cannot make " + what + ": " + kit::explain(error);
  // With a limit of zero, the kernel's answer is EPERM.
  const bool memory = error == ENOMEM || error == EPERM;
  if (rlimit limit{}; memory && getrlimit(RLIMIT_MEMLOCK, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    text += ". This process may lock only " + std::to_string(limit.rlim_cur / 1024) +
            " KiB of memory: raise `ulimit -l`, at best to unlimited (`--ulimit memlock=-1` for Docker, "
            "`LimitMEMLOCK=infinity` for systemd)";
  }
  return {memory || kit::is_exhaustion(error) ? ALLRANKS_EXHAUSTED : ALLRANKS_REJECTED, text};
}

uint64_t random_bits() {
  thread_local std::random_device source;
  return uint64_t{source()} << 32 | source();
}

}  // namespace allranks::verbs
