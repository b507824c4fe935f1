import fc from 'fast-check';

/** A fixed seed, so a failure repeats on every machine. `VITE_SEED` and `VITE_RUNS` search further. */
const optionsFor = (numRuns: number) => ({
  seed: Number(import.meta.env.VITE_SEED ?? 20_240_229),
  numRuns: Number(import.meta.env.VITE_RUNS ?? numRuns),
  includeErrorInReport: true,
});

export function check<T>(property: fc.IProperty<T>, numRuns = 120): void {
  fc.assert(property, optionsFor(numRuns));
}

export function checkAsync<T>(property: fc.IAsyncProperty<T>, numRuns = 120): Promise<void> {
  return fc.assert(property, optionsFor(numRuns));
}
