import { readFile } from 'node:fs/promises';
import { DistBackendError } from '@allranks/core';

/** The contents of a certificate or key file. */
export interface PemFile {
  /** How a message refers to it. It never holds the contents. */
  readonly label: string;
  /** The file as it is, for where it has no blocks and may be DER. */
  readonly bytes: Buffer;
  /** Its blocks, each written again in the strict form. */
  readonly blocks: readonly { readonly type: string; readonly text: string }[];
}

/** An error in the certificates or the key of this rank. */
export function credentialsError(message: string, cause?: unknown): DistBackendError {
  return new DistBackendError(message, {
    code: 'ERR_DIST_TLS_CREDENTIALS',
    ...(cause === undefined ? {} : { cause }),
  });
}

// PEM is ASCII, so without its zero bytes UTF-16 of either order reads the same. Marks and comments in any
// encoding lie outside the blocks. `\n` as two characters is how keys come out of JSON and .env files.
const decode = (bytes: Buffer) =>
  bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/\\[rn]/g, '\n');

function readBlocks(bytes: Buffer, label: string): PemFile['blocks'] {
  const text = decode(bytes);
  const blocks = [...text.matchAll(/-----BEGIN ([A-Z\d ]+)-----((?:(?!-----)[\s\S])*)-----END \1-----/g)];
  if (blocks.length !== text.split('-----BEGIN').length - 1) {
    throw credentialsError(`${label} is cut short or damaged: a BEGIN line has no END line to match`);
  }
  return blocks.map(([, type = '', body = '']) => {
    // Keys that are encrypted in the traditional form start with these two headers.
    const header = /(?:Proc-Type|DEK-Info): *\S+/g;
    const headers = body.match(header);
    // Besides white space: the bytes of a no-break space, which a copy from a web page leaves.
    const base64 = body.replace(header, '').replace(/[\s\xc2]/g, '');
    const lines = [...(headers ? [...headers, ''] : []), ...(base64.match(/.{1,64}/g) ?? [])];
    return { type, text: `-----BEGIN ${type}-----\n${lines.join('\n')}\n-----END ${type}-----\n` };
  });
}

async function readPath(path: string | URL, origin: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // A key that has lost its BEGIN line is taken for a path, and must not end up in a log.
    if (typeof path === 'string' && /\n|[\w+/]{60}/.test(path) && !/\.\w{3}$/.test(path)) {
      throw credentialsError(
        `The value of ${origin} is neither a file (${code}) nor PEM text, which starts with -----BEGIN`,
      );
    }
    const cure = code === 'EMFILE' ? ': raise `ulimit -n`' : '';
    throw credentialsError(`Cannot read the file '${path}' in ${origin} (${code})${cure}`, error);
  }
}

/**
 * Reads a PEM source, as editors, shells and secret stores leave it.
 *
 * @param origin - Where the value came from, such as `the option cert`.
 */
export async function readPem(source: unknown, origin: string): Promise<PemFile> {
  let bytes: Buffer;
  let label = `The text in ${origin}`;
  if (source instanceof Uint8Array || (typeof source === 'string' && source.includes('-----BEGIN'))) {
    bytes = Buffer.from(source);
  } else if (typeof source === 'string' || source instanceof URL) {
    bytes = await readPath(source, origin);
    label = `The file '${source}' in ${origin}`;
  } else {
    const kind =
      source === null ? 'null' : Array.isArray(source) ? 'a list' : `a value of type ${typeof source}`;
    throw new TypeError(`Expected a path, PEM text or bytes in ${origin}, but got ${kind}`);
  }
  return { label, bytes, blocks: readBlocks(bytes, label) };
}
