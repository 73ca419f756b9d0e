// @ts-check
// The platforms that get prebuilt binaries. The names are those that `loadAddon` looks for.

/**
 * @typedef {object} Platform
 * @property {string} target - As zig names it, with the oldest system that the binaries run on.
 * @property {{ os: string[], cpu: string[], libc?: string[] }} manifest - What makes a package manager choose it.
 */

/** @type {(cpu: string, libc: string, target: string) => Platform} */
const linux = (cpu, libc, target) => ({ target, manifest: { os: ['linux'], cpu: [cpu], libc: [libc] } });
/** @type {(os: string, cpu: string, target: string) => Platform} */
const other = (os, cpu, target) => ({ target, manifest: { os: [os], cpu: [cpu] } });

/** @type {Record<string, Platform>} */
export const PLATFORMS = {
  'linux-x64': linux('x64', 'glibc', 'x86_64-linux-gnu.2.28'),
  'linux-arm64': linux('arm64', 'glibc', 'aarch64-linux-gnu.2.28'),
  'linuxmusl-x64': linux('x64', 'musl', 'x86_64-linux-musl'),
  'linuxmusl-arm64': linux('arm64', 'musl', 'aarch64-linux-musl'),
  'win32-x64': other('win32', 'x64', 'x86_64-windows-gnu'),
  'darwin-arm64': other('darwin', 'arm64', 'aarch64-macos.11.0'),
  'darwin-x64': other('darwin', 'x64', 'x86_64-macos.11.0'),
};
