const MiB = 2 ** 20;

/** Bytes in a key on the wire, as in PyTorch. A TCPStore client spends one of them on a leading `/`. */
export const MAX_WIRE_KEY_BYTES = 8192;
/** Bytes in a value that is written at once, as in PyTorch. */
export const MAX_VALUE_BYTES = 8 * MiB;
/** Keys in one call, as in PyTorch. */
export const MAX_KEYS = 131_072;
/** Bytes of keys and values in one call. */
export const MAX_CALL_BYTES = 64 * MiB;
/** Bytes that a server holds, and bytes that a shared HashStore takes in its life. */
export const MAX_STORE_BYTES = 1024 * MiB;
