import { beforeTracking, noteRead, reading, type ReadHook } from '../read-hook';
import { dateNodeOf } from './dates';
import { addReadTraps } from './traps';

/** Runs `fn`, and reports to `hook` each read of observed state that it makes. */
export function trackReads<R>(hook: ReadHook, fn: () => R): R {
  if (!reading.withHook) {
    reading.withHook = withHook;
    reading.noteValue = noteDate;
    addReadTraps();
  }
  return withHook(hook, fn);
}

/** Whether reads are being tracked: by anything, or if `hook` is given, by that. */
export function isTracking(hook = reading.hook): boolean {
  return hook !== null && reading.hook === hook;
}

function withHook<R>(hook: ReadHook | null, fn: () => R): R {
  const outer = reading.hook;
  setHook(hook);
  try {
    return fn();
  } finally {
    setHook(outer);
  }
}

function setHook(hook: ReadHook | null): void {
  if (hook && beforeTracking.size > 0) {
    for (const task of beforeTracking) {
      beforeTracking.delete(task);
      task();
    }
  }
  reading.hook = hook;
}

/**
 * `new Date(date)` calls no method, and date libraries start with it. So whoever gets a Date reads
 * its time.
 */
function noteDate(value: unknown): void {
  const date = dateNodeOf(value);
  if (date) noteRead(date, 'time');
}
