/** A cluster's reply that another node has the key. */
export interface Redirection {
  /** Nothing if the cluster does not know that node's address. */
  readonly node: URL | undefined;
  /** The key's slot is on its way there, and until it has arrived, ASKING must come before each command. */
  readonly asking: boolean;
}

/** Reads an error reply of the node at `from`. The new URL differs from that in host and port alone. */
export function redirectionOf(reply: string, from: URL): Redirection | undefined {
  const [, kind, host, port] = /^(MOVED|ASK) \d+ (\S*):(\d+)$/.exec(reply) ?? [];
  if (!kind) return undefined;
  // An empty host means the same one. IPv6 addresses come without brackets.
  const address = `${/^[\da-f.]*:[\da-f:.]*$/i.test(host) ? `[${host}]` : host || from.hostname}:${port}`;
  const known = !/[?#/@]/.test(host) && URL.canParse(`redis://${address}`);
  return {
    node: known ? Object.assign(new URL(from), { host: address }) : undefined,
    asking: kind === 'ASK',
  };
}
