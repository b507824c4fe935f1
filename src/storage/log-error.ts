/** The default `onError`. A lost edit must not go unnoticed, nor end the process. */
export function logError(error: unknown): void {
  // eslint-disable-next-line no-console
  console.error(error);
}
