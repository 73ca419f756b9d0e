/*
 * The link ABI: what a native transport gives the allranks engine.
 *
 * A link moves bytes. Each connection is a reliable, ordered byte stream in both directions. Framing,
 * matching, flow control, authentication, deadlines and heartbeats belong to the engine.
 *
 * Threads: the engine makes one call at a time into a link, under its own lock, but not always from the
 * same thread. No function may block. Each Node.js worker thread has an engine of its own, so state that
 * links share across the process needs its own lock.
 *
 * Growth: a table states its version and its size. Within a version, members are only added at the end
 * and may be null, and the engine treats those beyond `size` as null.
 */
#ifndef ALLRANKS_LINK_H
#define ALLRANKS_LINK_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ALLRANKS_LINK_ABI 1u

/* The link defines both, or casts its own types to them. */
typedef struct allranks_link allranks_link;
typedef struct allranks_connection allranks_connection;

/* Why a call failed. After any of these a connection is good only for `error` and `disconnect`. */
enum {
  ALLRANKS_CLOSED = -1,      /* the stream ended or broke; during set-up the engine tries again */
  ALLRANKS_REFUSED = -2,     /* nobody listens there: the peer has died, or its host lets nobody in */
  ALLRANKS_UNREACHABLE = -3, /* no route or no answer; the engine tries the next address */
  ALLRANKS_REJECTED = -4,    /* trying again cannot help, as with a bad certificate */
  ALLRANKS_EXHAUSTED = -5,   /* this process is out of descriptors or memory; the text says what to raise */
  ALLRANKS_DENIED = -6       /* only from put and get: the key is dead. The connection stays usable */
};

#define ALLRANKS_ERROR_SIZE 512
#define ALLRANKS_KEY_SIZE 32

typedef struct {
  const char* name;
  const char* value;
} allranks_option;

typedef struct {
  void* data;
  size_t size;
} allranks_span;

/* What the engine offers a link. All but `wake` may be called only from inside the link's `progress`, and
 * none of them calls back into the link. The struct lives until `close` returns. */
typedef struct {
  void* engine;
  /* A peer has connected. Gives the connection's tag. The engine owns the connection from here on. */
  void* (*accepted)(void* engine, allranks_connection* connection);
  /* The connection has input or a failure waiting, or has room again after a short `send`. Report input
   * and failures in every `progress` for as long as they wait: the engine may read only a part. */
  void (*ready)(void* engine, void* tag);
  /* A put or get has ended, with 0 or one of the codes above. */
  void (*transferred)(void* engine, uint64_t token, int status);
  /* The listener cannot accept for lack of a resource. The text says what to raise. */
  void (*exhausted)(void* engine, const char* text);
  /* Ends the engine's sleep. From any thread, at any time. */
  void (*wake)(void* engine);
} allranks_host;

/* The link's put and get need nothing from the owner's engine, so they serve users' remote keys. */
#define ALLRANKS_ONE_SIDED 1u

/* What `listen` says about the link. The engine zeroes it first, and copies the strings at once. */
typedef struct {
  /* What peers pass to `connect`. The transport's TypeScript may turn it into several candidates. */
  const char* address;
  /* Two ends can use this link if their domains are equal. */
  const char* domain;
  /* A descriptor that polls readable when `progress` has work, or -1. On Windows it is the HANDLE of a
   * manual-reset event, which is set then. */
  int64_t descriptor;
  /* Messages of at least this many bytes are fetched with `get`, not streamed. 0: none are. */
  uint64_t direct_threshold;
  uint32_t flags;
} allranks_link_info;

/* A range of memory, and the array that it lies in. */
typedef struct {
  void* data;
  size_t size;
  /* Identifies the array until `forget`, and is never used again: unlike an address, it is safe to keep a
   * registration under. 0 for memory that is valid only for this one use. */
  uint64_t array;
  void* array_data;
  size_t array_size;
} allranks_memory;

typedef struct {
  uint8_t bytes[ALLRANKS_KEY_SIZE];
} allranks_key;

#define ALLRANKS_READ 1u
#define ALLRANKS_WRITE 2u

typedef struct {
  uint32_t abi;  /* ALLRANKS_LINK_ABI */
  uint32_t size; /* sizeof(allranks_link_table) */
  const char* name;

  /* Opens the link and starts listening. On failure gives null and writes the cause and cure to `error`. */
  allranks_link* (*listen)(const allranks_host* host, const allranks_option* options, size_t option_count,
                           allranks_link_info* info, char error[ALLRANKS_ERROR_SIZE]);
  /* Frees the link. Its connections were disconnected and its memory concealed before. */
  void (*close)(allranks_link* link);

  /* Starts to connect, and never gives null: a failure is reported like any later one. Until the
   * connection stands, `send` and `receive` give 0. */
  allranks_connection* (*connect)(allranks_link* link, const char* address, void* tag);
  /* Frees the connection. Its tag is not reported again, and its puts and gets end without a report and no
   * longer touch memory. The peer reads what was sent, as far as it got out, and then ALLRANKS_CLOSED. */
  void (*disconnect)(allranks_connection* connection);
  /* The cause of the connection's failure, as a clause. Valid until the next call on the connection. */
  const char* (*error)(allranks_connection* connection);

  /* Takes as many bytes as it can now, and gives their number or a code. It keeps no pointer, and delivers
   * what it took without further calls but `progress`. What follows a short send may differ in address. */
  int64_t (*send)(allranks_connection* connection, const allranks_span* spans, size_t count);
  /* Fills the spans in order with what has arrived, and gives the number of bytes (0: none yet) or a code.
   * The engine polls a peer that it waits for by calling this, or `peek`, in a loop without `progress`, so
   * it should look at the medium itself. A link with `peek` leaves it null. */
  int64_t (*receive)(allranks_connection* connection, const allranks_span* spans, size_t count);

  /* Does what work there is, and reports through the host. */
  void (*progress)(allranks_link* link);
  /* The engine is about to sleep on the descriptor. Gives the most microseconds that it may: 0 if there is
   * work already, or -1 for no limit. A null `arm` means -1. */
  int64_t (*arm)(allranks_link* link);

  /* Optional, in place of `receive`, where input already lies in memory: `peek` points at the next bytes
   * and gives their number, 0 or a code. They stay valid, across sends too, until `consume` releases the
   * first `size` of them. The engine reduces straight out of them. */
  int64_t (*peek)(allranks_connection* connection, const void** data);
  void (*consume)(allranks_connection* connection, size_t size);

  /* Optional: direct access to a peer's memory. `expose` grants `access` to exactly this range, and gives a
   * handle, or null and a text; a message is then streamed instead. After `conceal` no peer's write lands,
   * and a get that had not finished does not report success. */
  void* (*expose)(allranks_link* link, const allranks_memory* memory, uint32_t access, allranks_key* key,
                  char error[ALLRANKS_ERROR_SIZE]);
  void (*conceal)(allranks_link* link, void* handle);
  /* Start a transfer between `local` (never empty) and the key's range from `offset`. Each is reported
   * once through `transferred`; a put, when its bytes are in place. If a message's get reports
   * ALLRANKS_EXHAUSTED or ALLRANKS_DENIED, the connection stays and the engine has the message streamed. */
  void (*get)(allranks_connection* connection, const allranks_memory* local, const allranks_key* key,
              uint64_t offset, uint64_t token);
  void (*put)(allranks_connection* connection, const allranks_memory* local, const allranks_key* key,
              uint64_t offset, uint64_t token);
  /* Optional: an array is gone; drop what is kept under it. Without this, `array` is always 0. */
  void (*forget)(allranks_link* link, uint64_t array);

  /* Optional, both or neither: for a call that leaves the link unable to go on, as an exception does.
   * `faulty` points to an atomic_int. If that is not 0 after a call, the engine asks `fault` on the same
   * thread. If that writes a cause and gives 1, the engine ignores the call's result, disconnects, conceals
   * and closes all, and fails this rank's operations. */
  const void* faulty;
  int (*fault)(char error[ALLRANKS_ERROR_SIZE]);

  /* Optional, all five or none: memory that peers read where it lies. `allocate` gives zeroed memory for a
   * user's array and a handle, or null. It stays valid, also after `close`, until `deallocate`, which alone
   * is called outside the engine's lock. */
  void* (*allocate)(allranks_link* link, size_t size, void** handle);
  void (*deallocate)(void* handle);
  /* If the range lies in such memory, `lend` lets the connection's peer read it, and gives a handle; else
   * null. Each loan is recalled, perhaps after its connection has gone, and before the range is written
   * again. */
  void* (*lend)(allranks_connection* connection, const void* data, size_t size, allranks_key* key);
  void (*recall)(allranks_link* link, void* loan);
  /* Points at the `size` bytes that the peer has lent, until the next call on the connection. Reading them is
   * safe whatever the peer does. Gives null for a key that is wrong or recalled, so a second call shows that
   * what was read since the first is good. If the first gives null, the message is streamed. */
  const void* (*borrow)(allranks_connection* connection, const allranks_key* key, size_t size);

  /* Optional, with `forget`: a user has allocated this array for communication, so register it now. */
  void (*enrol)(allranks_link* link, const allranks_memory* memory);
} allranks_link_table;

#ifdef __cplusplus
}
#endif

#endif
