/** The options that Node needs to load a module: for TypeScript, a loader that works alike on every version. */
export function loaderOptions(path: string): string[] {
  return /\.([cm]?ts|tsx)$/.test(path) ? ['--import', import.meta.resolve('tsx')] : [];
}
