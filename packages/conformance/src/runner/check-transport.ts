import { boundBufferCases } from '../cases/bound-buffers.js';
import { closingCases } from '../cases/closing.js';
import { connectionCases } from '../cases/connection.js';
import { executorCases } from '../cases/executor.js';
import { messageCases } from '../cases/messages.js';
import { oneSidedCases } from '../cases/one-sided.js';
import { processCases } from '../cases/processes.js';
import { waitCases } from '../cases/waits.js';
import { type CheckOptions, type Settings, settle } from '../options.js';
import { type Cases, Stage } from '../stage.js';

const TOPICS: Record<string, Cases> = {
  connection: connectionCases,
  messages: messageCases,
  'bound buffers': boundBufferCases,
  'put and get': oneSidedCases,
  waits: waitCases,
  closing: closingCases,
  executor: executorCases,
  processes: processCases,
};

/** One case of the suite, bound to a transport. */
export interface ConformanceCase {
  /** The topic and the behaviour, such as `messages: arrive in order on one slot`. */
  readonly name: string;
  /** Runs it on new devices. It rejects if the transport fails it, or takes longer than the time limit. */
  run(): Promise<void>;
}

/** How a transport did. */
export interface ConformanceReport {
  /** The names of the cases that it passed. */
  readonly passed: readonly string[];
  /** The cases that it failed. */
  readonly failed: readonly {
    /** The case's name. */
    readonly name: string;
    /** What went wrong. */
    readonly error: unknown;
  }[];
  /** The names of the cases that were left out, by `only` or for lack of a `deviceModule`. */
  readonly skipped: readonly string[];
}

/** A transport failed at least one case. The message names them all. */
export class ConformanceError extends Error {
  /** The whole outcome. */
  readonly report: ConformanceReport;

  /** Words the failures of a report. */
  constructor(report: ConformanceReport) {
    const { failed, passed } = report;
    const lines = failed.map(
      ({ name, error }) => `- ${name}\n    ${String(error).replaceAll('\n', '\n    ')}`,
    );
    super(
      `The transport failed ${failed.length} of ${failed.length + passed.length} cases:\n${lines.join('\n')}`,
    );
    this.name = 'ConformanceError';
    this.report = report;
  }
}

async function within(limit: number, what: string, work: Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`${what} did not end within ${limit} ms`)), limit);
  });
  await Promise.race([work, expiry]).finally(() => clearTimeout(timer));
}

async function perform(settings: Settings, body: Cases[string]): Promise<void> {
  const stage = new Stage(settings);
  const clear = () => within(settings.timeLimit, 'Closing the devices', stage.clear());
  try {
    await within(settings.timeLimit, 'The case', body(stage));
  } catch (error) {
    // The first failure says the most.
    await clear().catch(() => {});
    throw error;
  }
  await clear();
}

function allCases(options: CheckOptions): (ConformanceCase & { wanted: boolean })[] {
  const settings = settle(options);
  return Object.entries(TOPICS).flatMap(([topic, cases]) =>
    Object.entries(cases).map(([behaviour, body]) => {
      const name = `${topic}: ${behaviour}`;
      const possible = cases !== processCases || settings.deviceModule !== undefined;
      const wanted = possible && name.search(settings.only ?? '') >= 0;
      return { name, wanted, run: () => perform(settings, body) };
    }),
  );
}

/**
 * The cases that {@link checkTransport} would run, for a test framework that is to show each as a test.
 *
 * @example
 * ```ts
 * import { test } from 'node:test';
 *
 * for (const { name, run } of listCases({ createDevice: () => createDevice('tcp') })) test(name, run);
 * ```
 */
export function listCases(options: CheckOptions): ConformanceCase[] {
  return allCases(options).flatMap(({ name, run, wanted }) => (wanted ? [{ name, run }] : []));
}

/**
 * Runs the cases one after the other. Each has a time limit, so it ends even if the transport hangs.
 *
 * @throws {@link ConformanceError} if any case failed.
 * @example
 * ```ts
 * await checkTransport({ createDevice: () => createDevice('tcp') });
 * ```
 */
export async function checkTransport(options: CheckOptions): Promise<ConformanceReport> {
  const cases = allCases(options);
  if (!cases.some(({ wanted }) => wanted)) throw new RangeError(`No case matches ${options.only}`);
  const report = {
    passed: [] as string[],
    failed: [] as { name: string; error: unknown }[],
    skipped: [] as string[],
  };
  for (const { name, run, wanted } of cases) {
    if (!wanted) report.skipped.push(name);
    else {
      await run().then(
        () => report.passed.push(name),
        (error: unknown) => report.failed.push({ name, error }),
      );
    }
  }
  if (report.failed.length > 0) throw new ConformanceError(report);
  return report;
}
