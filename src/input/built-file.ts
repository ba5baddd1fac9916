/** A file below `dist/`, found alike from `src/` under the tests and from `dist/` itself. */
export function builtFile(path: string): URL {
  return new URL(`../../dist/${path}`, import.meta.url);
}

/** What a module below `dist/` exports as `task`. */
export async function importTask<Task>(module: string): Promise<Task> {
  return (await import(builtFile(module).href)).task;
}
