// Four messages of fixed size, so that nothing a stranger sends is ever taken for a length:
//   dialler   hello      magic (8), version (u32), its rank (u32), the context it wants (16), nonce (16)
//   listener  challenge  magic (8), version (u32), nonce (16)
//   dialler   proof      (32)
//   listener  answer     (u8), proof (32)
// A proof is an HMAC of all that came before. Its key is made of the listener's token, the secret, the
// generation and the size, none of which is sent.
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { ContextOptions } from '../../transport.js';
import { ProtocolViolation, WIRE_VERSION } from '../protocol/frame.js';
import { CONTEXT_ID_SIZE, type StreamAddress } from './address.js';
import type { Connection } from './connection.js';

const MAGIC = Buffer.from('allranks');
const PREAMBLE_SIZE = MAGIC.length + 4;
const NONCE_SIZE = 16;
const PROOF_SIZE = 32;

/** `later`: the listener's own dial goes first. `denied` and `unknown` carry no proof, for lack of a common key. */
const ANSWERS = [
  'accepted',
  'later',
  'left',
  'expelled',
  'denied',
  'unknown',
  'exhausted',
  'outcast',
] as const;
export type Answer = (typeof ANSWERS)[number];

/** What answers is not allranks. */
export class Stranger extends ProtocolViolation {}

/** A context, as its device's listener sees it. */
export interface Acceptor {
  readonly key: Buffer;
  /** Decides on a peer that has proved itself. It must call `answer`, before it writes anything else. */
  admit(peer: number, connection: Connection, answer: (answer: Answer) => void): void;
}

export function handshakeKey(listener: StreamAddress, size: number, options: ContextOptions): Buffer {
  const facts = [listener.rank, size, options.secret ?? '', options.generation ?? ''];
  return createHmac('sha256', listener.token).update(JSON.stringify(facts)).digest();
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(value);
  return bytes;
}

const PREAMBLE = Buffer.concat([MAGIC, uint32(WIRE_VERSION)]);

function prove(key: Buffer, role: string, hello: Buffer, nonce: Buffer): Buffer {
  return createHmac('sha256', key).update(hello).update(nonce).update(role).digest();
}

async function readVersion(connection: Connection): Promise<number> {
  const preamble = await connection.read(PREAMBLE_SIZE);
  if (!preamble.subarray(0, MAGIC.length).equals(MAGIC)) {
    throw new Stranger('something else than allranks answers at its address');
  }
  return preamble.readUInt32LE(MAGIC.length);
}

/**
 * The dialler's side. Rejects with a `ProtocolViolation`, or with the stream's error.
 *
 * @param proving - Called when the proof goes out, from when on the listener may take the connection.
 */
export async function dialHandshake(
  connection: Connection,
  rank: number,
  context: string,
  key: Buffer,
  proving?: () => void,
): Promise<Answer> {
  const hello = Buffer.concat([uint32(rank), Buffer.from(context, 'hex'), randomBytes(NONCE_SIZE)]);
  connection.write(Buffer.concat([PREAMBLE, hello]));
  const version = await readVersion(connection);
  if (version !== WIRE_VERSION) {
    throw new ProtocolViolation(
      `it speaks version ${version} of the protocol, and this rank ${WIRE_VERSION}`,
    );
  }
  const nonce = await connection.read(NONCE_SIZE);
  proving?.();
  connection.write(prove(key, 'dialler', hello, nonce));
  const reply = await connection.read(1 + PROOF_SIZE);
  const answer = ANSWERS[reply[0]];
  if (answer === 'denied' || answer === 'unknown') return answer;
  if (!answer || !timingSafeEqual(reply.subarray(1), prove(key, answer, hello, nonce))) {
    throw new ProtocolViolation('what answers at its address does not know the token and the secret');
  }
  return answer;
}

/** The listener's side. Resolves to whether an acceptor has taken the connection. */
export async function acceptHandshake(
  connection: Connection,
  find: (context: string) => Acceptor | undefined,
): Promise<boolean> {
  const version = await readVersion(connection);
  const nonce = randomBytes(NONCE_SIZE);
  connection.write(Buffer.concat([PREAMBLE, nonce]));
  if (version !== WIRE_VERSION) return false;
  const hello = await connection.read(4 + CONTEXT_ID_SIZE + NONCE_SIZE);
  const proof = await connection.read(PROOF_SIZE);
  const reply = (answer: Answer, ownProof: Buffer = Buffer.alloc(PROOF_SIZE)) =>
    connection.write(Buffer.concat([Buffer.of(ANSWERS.indexOf(answer)), ownProof]));

  const acceptor = find(hello.toString('hex', 4, 4 + CONTEXT_ID_SIZE));
  if (!acceptor || !timingSafeEqual(proof, prove(acceptor.key, 'dialler', hello, nonce))) {
    reply(acceptor ? 'denied' : 'unknown');
    return false;
  }
  let taken = false;
  acceptor.admit(hello.readUInt32LE(0), connection, (answer) => {
    taken = answer === 'accepted';
    reply(answer, prove(acceptor.key, answer, hello, nonce));
  });
  return taken;
}
