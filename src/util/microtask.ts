const waiting: (() => void)[] = [];

/** Runs `task`, which must not throw, in a microtask. One serves all, as each costs about 1 µs. */
export function inMicrotask(task: () => void): void {
  if (waiting.push(task) === 1) void Promise.resolve().then(runAll);
}

function runAll(): void {
  for (const task of waiting.splice(0)) task();
}
