import type { Device, DeviceOptions } from '@allranks/core';
import { createDevice, DistBackendError, readVariable, transportTraits } from '@allranks/core';

/** The user's options, by the transport's name in lower case. */
export type TransportOptions = ReadonlyMap<string, Readonly<Record<string, unknown>>>;

const WHERE_TO_LISTEN = ['iface', 'hostname', 'port', 'advertise'];

/** The interfaces that a transport was told to use, where there is more than one. */
export function interfacesOf(name: string, transports: TransportOptions): string[] {
  const { iface, hostname } = transports.get(name) ?? {};
  if (!transportTraits(name).takesInterfaces || hostname !== undefined) return [];
  const given = iface ?? readVariable('ALLRANKS_SOCKET_IFNAME') ?? readVariable('GLOO_SOCKET_IFNAME');
  const list = typeof given === 'string' ? given.split(',').filter((each) => each.trim()) : given;
  return Array.isArray(list) && list.length > 1 ? list : [];
}

/**
 * Gives a transport over IP that `'auto'` has fallen back on, and that has no options, the place to listen of the
 * one that it stands in for. Otherwise it would listen where the user has said not to.
 */
export function withInheritedOptions(
  names: readonly string[],
  transports: TransportOptions,
): TransportOptions {
  const priorityOf = (name: string) => transportTraits(name).priority;
  const isOverIp = (name: string) => transportTraits(name).takesInterfaces && priorityOf(name) > 0;
  const given = [...transports.keys()].filter(isOverIp).sort((a, b) => priorityOf(a) - priorityOf(b));
  const all = new Map(transports);
  for (const name of names.filter(isOverIp)) {
    const nearest = given.find((other) => priorityOf(other) > priorityOf(name));
    if (!nearest || all.has(name)) continue;
    const options = Object.entries(transports.get(nearest)!);
    all.set(name, Object.fromEntries(options.filter(([option]) => WHERE_TO_LISTEN.includes(option))));
  }
  return all;
}

/** One transport's device, over all the interfaces that were named if it can stripe, else on the first. */
async function openStriped(
  name: string,
  transports: TransportOptions,
  placement: DeviceOptions,
): Promise<Device> {
  const open = (chosen: object) => createDevice(name, { ...placement, ...transports.get(name), ...chosen });
  const [iface, ...further] = interfacesOf(name, transports);
  const first = await open(iface === undefined ? {} : { iface });
  if (further.length === 0 || !first.stripe) return first;
  const others: Device[] = [];
  try {
    for (const each of further) others.push(await open({ iface: each }));
    const striped = first.stripe(others);
    if (!striped)
      throw new DistBackendError(`The transport '${name}' cannot use these interfaces together. Name one.`);
    return striped;
  } catch (error) {
    await Promise.all([first, ...others].map((device) => device.close()));
    throw error;
  }
}

/**
 * Makes one device out of a preference list, and gives the transports in it.
 *
 * @param automatic - Whether to leave out those that cannot be combined, in place of throwing.
 */
export async function openDevice(
  names: readonly string[],
  automatic: boolean,
  given: TransportOptions,
  placement: DeviceOptions,
): Promise<{ device: Device; names: string[] }> {
  const transports = automatic ? withInheritedOptions(names, given) : given;
  let made: { device: Device; names: string[] } | undefined;
  try {
    for (const name of names.toReversed()) {
      const preferred = await openStriped(name, transports, placement);
      const combined = made ? preferred.combine?.(made.device) : preferred;
      if (combined) made = { device: combined, names: [name, ...(made?.names ?? [])] };
      else if (automatic && placement.reach === 'host') {
        await made!.device.close();
        made = { device: preferred, names: [name] };
      } else {
        await preferred.close();
        if (automatic) continue;
        throw new DistBackendError(
          `The backends ${names.join(', ')} cannot serve one group together: only native transports can. Name one of them.`,
        );
      }
    }
    return made!;
  } catch (error) {
    await made?.device.close();
    throw error;
  }
}
