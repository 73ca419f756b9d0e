import type { Report, TransportReport } from './examine.js';

function section(title: string, rows: readonly (readonly [string, string | undefined])[]): string[] {
  if (rows.length === 0) return [];
  const width = Math.max(...rows.map(([name]) => name.length)) + 2;
  const indent = (text = '') => text.replaceAll('\n', `\n${' '.repeat(width + 2)}`);
  return [title, ...rows.map(([name, text]) => `  ${name.padEnd(width)}${indent(text)}`), ''];
}

function finding({ state, reason, address }: TransportReport): string {
  if (state !== 'works') return `${state}: ${reason}`;
  return address === undefined ? 'works' : `works, and would advertise ${address}`;
}

/** A report for people to read. */
export function render(report: Report): string {
  const { cpu, problems } = report;
  const words = (name: string) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
  return [
    ...section('Host', [
      ['name', report.host],
      ['system', `${report.system}, Node ${report.node}`],
      ['processor', `${cpu.cores} cores of ${cpu.model}`],
      ['features', cpu.features.join(' ') || 'unknown'],
      ['memory', `${(report.memoryBytes / 2 ** 30).toFixed(1)} GiB`],
    ]),
    ...section(
      'Limits',
      Object.entries(report.limits).map(([name, value]) => [words(name), value]),
    ),
    ...section(
      'Interfaces',
      report.interfaces.map(({ name, addresses }) => [name, addresses.join(', ')]),
    ),
    ...section('Settings', Object.entries(report.settings)),
    ...section(
      'Binaries',
      report.binaries.map((each) => [each.name, 'path' in each ? each.path : `none: ${each.reason}`]),
    ),
    ...section(
      'Transports, each tried with an allReduce between two processes',
      report.transports.map((transport) => [transport.name, finding(transport)]),
    ),
    ...(problems.length > 0 ? problems.map((problem) => `Problem: ${problem}`) : ['No problem found.']),
  ].join('\n');
}
