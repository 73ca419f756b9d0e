import { checkDuration, checkFlag, checkObject, checkSignal, show } from './arguments.js';
import type {
  AllToAllOptions,
  MessageOptions,
  MonitoredBarrierOptions,
  RootOptions,
  ScanOptions,
} from './options.js';

/** The options of all operations together, as the code behind the facade reads them. */
export type AnyOptions = Readonly<
  AllToAllOptions & ScanOptions & RootOptions & MonitoredBarrierOptions & MessageOptions
>;

export const NO_OPTIONS: AnyOptions = Object.freeze({});

const ROOT_HINT = ". A collective's special rank is called root";

/**
 * Checks the options of an operation. One object may serve several operations, so only a key that none of
 * them knows is refused: torch's `{ src: 1 }` must not silently mean root 0.
 */
export function checkOptions(where: string, options: AnyOptions): void {
  if (options === NO_OPTIONS) return;
  checkObject(where, options);
  for (const key in options) {
    switch (key) {
      case 'op':
      case 'root':
      case 'tag':
      case 'dtype':
      case 'algorithm':
      case 'timeout':
      case 'signal':
      case 'outputSplits':
      case 'inputSplits':
      case 'shape':
        break;
      case 'even':
      case 'exclusive':
      case 'waitAllRanks':
        checkFlag(where, key, options[key]);
        break;
      default:
        throw new TypeError(
          `${where}: there is no option ${show(key)}${key === 'src' || key === 'dst' ? ROOT_HINT : ''}`,
        );
    }
  }
  checkDuration(where, 'timeout', options.timeout);
  checkSignal(where, options.signal);
}
