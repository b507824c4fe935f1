/** Sends each commit to the extension, and takes the state to where the monitor says. */
import { reconcile, restore } from '../copying/reconcile';
import { atCommitEnd, currentCommit } from '../core/ports/commits';
import { attachTap, type Edit } from '../core/ports/edits';
import { pathOf, type Node, type Route } from '../core/ports/graph';
import { transaction, UndoableList, withoutHooks } from '../core/ports/taking-back';
import { snapshot, snapshotOf } from '../tracking/snapshots/snapshot';
import { reasonOf } from '../util/errors';
import { actionFor, nameActions, noteWrite, shownState, type NotedWrite } from './entries';
import { connectToExtension, MAX_ENTRIES, type Command, type Extension } from './extension';
import { inKindsOf } from './from-json';

/** A state that the monitor has as JSON. Its snapshot knows the classes and references too. */
interface SentState {
  readonly taken: object;
  readonly shownText: string;
  /** The monitor counts entries from its last start. */
  readonly entryId: number;
}

/** Returns the function that disconnects, or nothing without the extension. */
export function connectMonitor(root: Node, name: string | undefined): (() => void) | undefined {
  const extension = connectToExtension(name);
  if (!extension) return undefined;
  const monitor = new Monitor(root, extension);
  const detach = attachTap(root, {
    deep: true,
    see: (edit, route) => monitor.noteEdit(edit, route),
  });
  nameActions();
  extension.onCommand((read) => {
    try {
      monitor.obey(read());
    } catch (error) {
      extension.showError(`The state could not be changed. ${reasonOf(error)}`);
    }
  });
  return () => {
    detach();
    extension.hangUp();
  };
}

class Monitor {
  readonly #writes = new UndoableList<NotedWrite>();
  readonly #initial: object;
  /** The states that the monitor can jump to, oldest first. */
  #sent: SentState[] = [];
  #isPaused = false;
  /** The commit of the last jump. Neither it nor what listeners write in response is an entry. */
  #jumpId: number | undefined;

  constructor(
    readonly root: Node,
    readonly extension: Extension,
  ) {
    this.#startOver();
    this.#initial = this.#sent[0].taken;
  }

  noteEdit({ node, change, detail }: Edit, route: Route): void {
    if (this.#isPaused || currentCommit.causeId === this.#jumpId) return;
    const path = !detail?.quiet && (!node.derived || this.root.derived) && pathOf(route);
    if (!path) return;
    this.#writes.push(noteWrite(change, path));
    atCommitEnd(this.#sendEntry);
  }

  readonly #sendEntry = (): void => {
    const writes = this.#writes.takeAll();
    if (writes.length > 0) this.extension.addEntry(actionFor(writes), this.#keepState());
  };

  /** Returns the state as the monitor is to show it. */
  #keepState(): unknown {
    const shown = shownState(this.root.target);
    const state = {
      taken: snapshot(this.root.target),
      shownText: JSON.stringify(shown),
      entryId: (this.#sent.at(-1)?.entryId ?? -1) + 1,
    };
    this.#sent = [...this.#sent.slice(1 - MAX_ENTRIES), state];
    return shown;
  }

  #startOver(): void {
    this.#sent = [];
    this.extension.startOver(this.#keepState());
  }

  obey(command: Command): void {
    const { verb, importedHistory, isPausing } = command;
    if (verb === 'PAUSE_RECORDING') this.#isPaused = isPausing;
    else if (verb === 'RESET') this.#restore(this.#initial);
    else if (/^(JUMP_TO_|ROLLBACK|IMPORT_STATE)/.test(`${verb}`)) this.#goTo(command);
    if (verb === 'IMPORT_STATE') this.extension.showHistory(importedHistory);
    else if (verb === 'RESET' || verb === 'COMMIT' || verb === 'ROLLBACK') this.#startOver();
  }

  /** The state decides, as an import changes how the monitor counts. The count tells equal ones apart. */
  #goTo({ wantedState: state, entryIndex, entryId }: Command): void {
    if (state === undefined)
      throw new Error('The monitor gave no state. Import a file that it has exported.');
    const text = JSON.stringify(state);
    const equal = this.#sent.filter(({ shownText }) => shownText === text);
    const known =
      equal.find((each) => each.entryId === entryId || each === this.#sent[entryIndex as number]) ??
      equal[0];
    const { target } = this.root;
    if (known) this.#restore(known.taken);
    else this.#jump(() => reconcile(target, inKindsOf(target, state)));
  }

  #restore(taken: object): void {
    this.#jump(() => restore(this.root, taken, snapshotOf));
  }

  /** Setter hooks have had their say on these states already. */
  #jump(write: () => void): void {
    const tag = { origin: 'devtools', external: true };
    transaction(() => {
      this.#jumpId = currentCommit.causeId;
      withoutHooks(write);
    }, tag);
  }
}
