/** How many of the referents survive garbage collection. Needs Node's `--expose-gc`. */
export async function survivors(refs: readonly WeakRef<object>[]): Promise<number> {
  let alive = refs.length;
  for (let round = 0; round < 6 && alive > 0; round++) {
    await collect();
    alive = refs.filter((ref) => ref.deref() !== undefined).length;
  }
  return alive;
}

export async function collect(): Promise<void> {
  if (!globalThis.gc) throw new Error('Run Node with --expose-gc.');
  // A WeakRef holds its referent until the task that made or read it has ended.
  await new Promise((resolve) => setTimeout(resolve));
  globalThis.gc();
}
