/**
 * The part of the Redux DevTools extension's interface that we use. Its members are named in strings,
 * as some share a name with our own, which the build shortens.
 */

/** How many entries the monitor keeps. */
export const MAX_ENTRIES = 50;

/** What the person has asked for in the monitor. */
export interface Command {
  readonly verb: unknown;
  /** The state to go to, if the command names one. */
  readonly wantedState: unknown;
  /** That state's entry, by its place in the list or by its id. */
  readonly entryIndex: unknown;
  readonly entryId: unknown;
  /** For an import, the monitor's whole history. */
  readonly importedHistory: unknown;
  readonly isPausing: boolean;
}

// Skipping, reordering and dispatching need actions that can be run again, which writes are not.
const FEATURES = { pause: true, export: true, import: 'custom', jump: true };

/** Gives nothing if the extension is not installed. */
export function connectToExtension(name: string | undefined): Extension | undefined {
  const found = memberAt(globalThis.window ?? globalThis, '__REDUX_DEVTOOLS_EXTENSION__');
  const config = { name, maxAge: MAX_ENTRIES, features: FEATURES };
  return found ? new Extension(invoke(found, 'connect', config)) : undefined;
}

export class Extension {
  readonly #connection: unknown;

  constructor(connection: unknown) {
    this.#connection = connection;
  }

  /** Starts the history afresh. */
  startOver(state: unknown): void {
    invoke(this.#connection, 'init', state);
  }

  addEntry(action: object, state: unknown): void {
    invoke(this.#connection, 'send', action, state);
  }

  /** Replaces the whole history. */
  showHistory(history: unknown): void {
    invoke(this.#connection, 'send', null, history);
  }

  showError(message: string): void {
    invoke(this.#connection, 'error', message);
  }

  /** `read` gives the command, and throws if it has a state that is no JSON. */
  onCommand(listener: (read: () => Command) => void): void {
    invoke(this.#connection, 'subscribe', (message: unknown) => {
      if (memberAt(message, 'type') === 'DISPATCH') listener(() => commandIn(message));
    });
  }

  hangUp(): void {
    invoke(this.#connection, 'unsubscribe');
  }
}

function commandIn(message: unknown): Command {
  const history = memberAt(message, 'payload', 'nextLiftedState');
  const states = memberAt(history, 'computedStates') as unknown[] | undefined;
  const current = states?.[memberAt(history, 'currentStateIndex') as number] ?? states?.at(-1);
  const text = memberAt(message, 'state');
  return {
    verb: memberAt(message, 'payload', 'type'),
    wantedState: typeof text === 'string' ? JSON.parse(text) : memberAt(current, 'state'),
    entryIndex: memberAt(message, 'payload', 'index'),
    entryId: memberAt(message, 'payload', 'actionId'),
    importedHistory: history,
    isPausing: !!memberAt(message, 'payload', 'status'),
  };
}

function memberAt(start: unknown, ...path: string[]): unknown {
  return path.reduce((holder, key) => Object(holder)[key], start);
}

function invoke(owner: unknown, method: string, ...args: unknown[]): unknown {
  return Object(owner)[method](...args);
}
