/*
 * A transport as its author built it for link ABI 1. The headers beside it are those of the first release,
 * and neither they nor this file may change: every later engine must run it.
 *
 * It joins devices of one thread through memory, so the engine's lock guards all of it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "allranks/addon.h"

enum { CAPACITY = 50000, MOST_ENDS = 16, MOST_TRANSFERS = 16 };

struct allranks_link {
  const allranks_host* host;
  char address[32];
};

struct allranks_connection {
  allranks_link* link; /* null: this entry is free */
  allranks_connection* peer;
  void* tag; /* null: not accepted yet */
  int wants_room;
  size_t filled;
  char input[CAPACITY];
  size_t transfers;
  uint64_t tokens[MOST_TRANSFERS];
};

static allranks_connection ends[MOST_ENDS];

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

static allranks_link* open_link(const allranks_host* host, const allranks_option* options, size_t count,
                                allranks_link_info* info, char error[ALLRANKS_ERROR_SIZE]) {
  if (count != 1 || strcmp(options[0].name, "direct") != 0) {
    snprintf(error, ALLRANKS_ERROR_SIZE, "the option direct is missing");
    return NULL;
  }
  allranks_link* link = calloc(1, sizeof *link);
  link->host = host;
  snprintf(link->address, sizeof link->address, "%p", (void*)link);
  *info = (allranks_link_info){link->address, "thread", -1, strtoull(options[0].value, NULL, 10), 0};
  if (info->direct_threshold != 0) info->flags = ALLRANKS_ONE_SIDED;
  return link;
}

static void close_link(allranks_link* link) {
  for (allranks_connection* end = ends; end < ends + MOST_ENDS; end++) {
    if (end->link != link) continue;
    if (end->peer != NULL) end->peer->peer = NULL;
    end->link = NULL;
  }
  free(link);
}

static allranks_connection* new_end(allranks_link* link, void* tag) {
  allranks_connection* end = ends;
  while (end->link != NULL) end++;
  *end = (allranks_connection){.link = link, .tag = tag};
  return end;
}

static allranks_connection* dial(allranks_link* link, const char* address, void* tag) {
  void* listener = NULL;
  sscanf(address, "%p", &listener);
  allranks_connection* end = new_end(link, tag);
  end->peer = new_end(listener, NULL);
  end->peer->peer = end;
  link->host->wake(link->host->engine);
  return end;
}

static void hang_up(allranks_connection* end) {
  if (end->peer != NULL) end->peer->peer = NULL;
  end->link = NULL;
}

static const char* explain(allranks_connection* end) { return end->peer == NULL ? "the peer hung up" : ""; }

static int64_t write_spans(allranks_connection* end, const allranks_span* spans, size_t count) {
  allranks_connection* peer = end->peer;
  if (peer == NULL) return ALLRANKS_CLOSED;
  const size_t before = peer->filled;
  for (size_t i = 0; i < count; i++) {
    const size_t size = least(spans[i].size, CAPACITY - peer->filled);
    if (size > 0) memcpy(peer->input + peer->filled, spans[i].data, size);
    peer->filled += size;
  }
  end->wants_room = peer->filled == CAPACITY;
  return (int64_t)(peer->filled - before);
}

static int64_t read_spans(allranks_connection* end, const allranks_span* spans, size_t count) {
  if (end->filled == 0) return end->peer == NULL ? ALLRANKS_CLOSED : 0;
  size_t taken = 0;
  for (size_t i = 0; i < count; i++) {
    const size_t size = least(spans[i].size, end->filled - taken);
    if (size > 0) memcpy(spans[i].data, end->input + taken, size);
    taken += size;
  }
  end->filled -= taken;
  memmove(end->input, end->input + taken, end->filled);
  return (int64_t)taken;
}

static int is_ready(const allranks_connection* end) {
  return end->filled > 0 || end->peer == NULL || (end->wants_room && end->peer->filled < CAPACITY);
}

static void progress(allranks_link* link) {
  const allranks_host* host = link->host;
  for (allranks_connection* end = ends; end < ends + MOST_ENDS; end++) {
    if (end->link != link) continue;
    if (end->tag == NULL) end->tag = host->accepted(host->engine, end);
    while (end->transfers > 0) host->transferred(host->engine, end->tokens[--end->transfers], 0);
    if (is_ready(end)) host->ready(host->engine, end->tag);
  }
}

static int64_t arm(allranks_link* link) {
  for (const allranks_connection* end = ends; end < ends + MOST_ENDS; end++) {
    if (end->link == link && (end->tag == NULL || end->transfers > 0 || is_ready(end))) return 0;
  }
  return -1;
}

/* A key is the address of the memory. */
static void* expose(allranks_link* link, const allranks_memory* memory, uint32_t access, allranks_key* key,
                    char error[ALLRANKS_ERROR_SIZE]) {
  (void)link, (void)access, (void)error;
  memcpy(key->bytes, &memory->data, sizeof memory->data);
  return memory->data;
}

static void conceal(allranks_link* link, void* handle) { (void)link, (void)handle; }

static char* start_transfer(allranks_connection* end, const allranks_key* key, uint64_t token) {
  char* remote = NULL;
  memcpy(&remote, key->bytes, sizeof remote);
  end->tokens[end->transfers++] = token;
  return remote;
}

static void get(allranks_connection* end, const allranks_memory* local, const allranks_key* key,
                uint64_t offset, uint64_t token) {
  memcpy(local->data, start_transfer(end, key, token) + offset, local->size);
}

static void put(allranks_connection* end, const allranks_memory* local, const allranks_key* key,
                uint64_t offset, uint64_t token) {
  memcpy(start_transfer(end, key, token) + offset, local->data, local->size);
}

static const allranks_link_table table = {
    .abi = ALLRANKS_LINK_ABI,
    .size = sizeof table,
    .name = "first",
    .listen = open_link,
    .close = close_link,
    .connect = dial,
    .disconnect = hang_up,
    .error = explain,
    .send = write_spans,
    .receive = read_spans,
    .progress = progress,
    .arm = arm,
    .expose = expose,
    .conceal = conceal,
    .get = get,
    .put = put,
};

NAPI_MODULE_INIT() { return allranks_export_link(env, exports, &table); }
