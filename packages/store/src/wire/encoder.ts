/** A number is a u8, a bigint an i64, and a string or a buffer its u64 length and its bytes. */
export type Field = number | bigint | string | Buffer;

/** How keys become bytes. A server uses `latin1`, which keeps any bytes intact, valid UTF-8 or not. */
export type KeyEncoding = 'utf8' | 'latin1';

export function encodedLength(field: Field, encoding: KeyEncoding): number {
  if (typeof field === 'number') return 1;
  return typeof field === 'bigint' ? 8 : 8 + Buffer.byteLength(field, encoding);
}

export function encode(fields: readonly Field[], encoding: KeyEncoding): Buffer {
  const bytes = Buffer.allocUnsafe(
    fields.reduce<number>((sum, field) => sum + encodedLength(field, encoding), 0),
  );
  let at = 0;
  for (const field of fields) {
    if (typeof field === 'number') at = bytes.writeUInt8(field, at);
    else if (typeof field === 'bigint') at = bytes.writeBigInt64LE(field, at);
    else {
      const length =
        typeof field === 'string' ? bytes.write(field, at + 8, encoding) : field.copy(bytes, at + 8);
      at = bytes.writeBigUInt64LE(BigInt(length), at) + length;
    }
  }
  return bytes;
}

/** The fields of a little-endian u32. */
export function u32Fields(value: number): Field[] {
  return [value & 255, (value >>> 8) & 255, (value >>> 16) & 255, value >>> 24];
}
