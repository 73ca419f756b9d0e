// A device on three interfaces, all of them loopback. The query of this module's URL names the transport.
import { createDevice } from '@allranks/core';

const backend = new URL(import.meta.url).search.slice(1);

export default async () => {
  const [first, ...others] = await Promise.all([1, 2, 3].map(() => createDevice(backend)));
  return first.stripe(others);
};
