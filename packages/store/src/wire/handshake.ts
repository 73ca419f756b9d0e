// Every client opens as c10d does, with VALIDATE and PING. A plain server echoes the ping. One with a secret
// inverts it and adds a challenge, so each side learns at once whether the other has a secret.
import { createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import { DistStoreError } from '@allranks/core';
import { FormatError, type Parser, u8, u32 } from './decoder.js';
import { encode, u32Fields } from './encoder.js';
import { encodeRequest } from './requests.js';

const VALIDATE = encodeRequest({ op: 'validate', word: 0x3c85f7ce });
const PING_OPCODE = 13;
const VERSION = 1;
const NONCE_BYTES = 32;
const PROOF_BYTES = 32;
const REFUSED = 0;
const ACCEPTED = 1;

/** "alr1", by which our server knows our client. PyTorch pings with its process id, which is far smaller. */
export const OUR_PING = 0x31726c61;
export const PING = encodeRequest({ op: 'ping', word: OUR_PING });

type Send = (bytes: Buffer) => void;

function proof(secret: string, role: 'client' | 'server', challenge: Buffer, nonce: Buffer): Buffer {
  const mac = createHmac('sha256', secret).update(`allranks store ${VERSION} ${role}`);
  return mac.update(challenge).update(nonce).digest();
}

/** The client's side. `name` is the store's, for messages. */
export function* greetServer(secret: string, name: string, send: Send): Parser<void> {
  const refusal = (problem: string) =>
    new DistStoreError(`Cannot join ${name}: ${problem}`, { code: 'ERR_DIST_STORE_SECRET' });

  send(Buffer.concat([VALIDATE, PING]));
  const echo = yield* u32();
  if (echo === OUR_PING) {
    if (secret === '') return;
    throw refusal(
      'this process has a secret and the server has none. Give the server the same ALLRANKS_SECRET, or, ' +
        "if the server is PyTorch's, unset it here or pass secret: ''",
    );
  }
  if (echo !== ~OUR_PING >>> 0) throw new FormatError('what listens there is not a TCPStore');
  if (secret === '')
    throw refusal("it demands a secret and this process has none. Set ALLRANKS_SECRET to the job's");
  const version = yield* u8();
  if (version !== VERSION)
    throw new FormatError(`its handshake has version ${version}, and ours has ${VERSION}`);

  const challenge = yield NONCE_BYTES;
  const nonce = randomBytes(NONCE_BYTES);
  send(Buffer.concat([nonce, proof(secret, 'client', challenge, nonce)]));
  if ((yield* u8()) !== ACCEPTED) {
    throw refusal('it has a different secret. Check ALLRANKS_SECRET, and that no other job uses this port');
  }
  if (!timingSafeEqual(yield PROOF_BYTES, proof(secret, 'server', challenge, nonce))) {
    throw refusal('the server could not prove that it knows the secret');
  }
}

/**
 * The server's side. The client proves the secret first, so a stranger gets nothing to guess against. Gives
 * whether the client is known to be ours, as any is that can prove a secret.
 */
export function* greetClient(secret: string, send: Send): Parser<boolean> {
  for (const byte of VALIDATE) if ((yield* u8()) !== byte) throw new FormatError('not a TCPStore client');
  if (secret === '') return false;
  if ((yield* u8()) !== PING_OPCODE) throw new FormatError('a request came before the proof of the secret');

  const inverted = u32Fields(~(yield* u32()));
  const challenge = randomBytes(NONCE_BYTES);
  send(Buffer.concat([encode([...inverted, VERSION], 'latin1'), challenge]));
  const nonce = yield NONCE_BYTES;
  if (!timingSafeEqual(yield PROOF_BYTES, proof(secret, 'client', challenge, nonce))) {
    send(Buffer.of(REFUSED));
    throw new FormatError('wrong secret');
  }
  send(Buffer.concat([Buffer.of(ACCEPTED), proof(secret, 'server', challenge, nonce)]));
  return true;
}
