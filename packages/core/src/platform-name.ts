import { readFileSync } from 'node:fs';

function runsOnMusl(): boolean {
  try {
    return /\/(ld-musl-[^/\n]*|[\w-]*musl\/libc\.so)$/m.test(readFileSync('/proc/self/maps', 'latin1'));
  } catch {}
  try {
    // This needs no /proc, but takes many milliseconds.
    const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
    return header.glibcVersionRuntime === undefined;
  } catch {
    return false;
  }
}

let name: string | undefined;

/** What a binary must have been built for, such as `linux-x64`, `linuxmusl-x64` or `darwin-arm64`. */
export function platformName(): string {
  name ??= `${process.platform}${process.platform === 'linux' && runsOnMusl() ? 'musl' : ''}-${process.arch}`;
  return name;
}
