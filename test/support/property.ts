import fc from 'fast-check';

/** Runs a property with a fixed seed, so a failure repeats on every machine. */
export function check<T>(property: fc.IProperty<T>, numRuns = 120): void {
  fc.assert(property, { seed: 20_240_229, numRuns, includeErrorInReport: true });
}
