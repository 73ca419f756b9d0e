/**
 * Runs `guardian-process.ts`. The build puts that module's whole code here, since a bundled program has no such file.
 */
export const script: string = `import(${JSON.stringify(new URL('./guardian-process.js', import.meta.url))})`;
