import type { Device } from '@allranks/core';
import { Users } from '../work/users.js';

interface Opened {
  readonly device: Device;
  /** The transports in it. */
  readonly names: string[];
}

/** One use of a device. */
export interface Listener extends Opened {
  release(): Promise<void>;
}

/** Lets a grown world keep the device of the one before, and with it the port and the allocated arrays. */
export class Listeners {
  readonly #open = new Map<string, Opened & { users: Users }>();

  /** @param kind - Equal where one device can serve both. Calls take turns. */
  async take(kind: string, open: () => Promise<Opened>): Promise<Listener> {
    let entry = this.#open.get(kind);
    if (entry) entry.users.enter();
    else {
      const opened = await open();
      const close = () => {
        this.#open.delete(kind);
        return opened.device.close();
      };
      entry = { ...opened, users: new Users(close) };
      this.#open.set(kind, entry);
    }
    const { device, names, users } = entry;
    return { device, names, release: () => users.leave() };
  }
}
