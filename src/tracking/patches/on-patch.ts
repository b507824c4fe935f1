import { deliverEach, openChannel, subscription, type Unsubscribe } from '../../core/ports/commits';
import { isReorder, type Edit } from '../../core/ports/edits';
import { requireNode, type Route } from '../../core/ports/graph';
import { withoutTracking } from '../../core/ports/reads';
import { requireSaver } from '../../core/ports/taking-back';
import { attachDataTap } from '../../data/roles';
import { requireFunction } from '../../util/errors';
import { jsonOf } from '../json/to-json';
import { checkLimits, Walk } from '../json/walk';
import { jsonFormat, nativeFormat } from './formats';
import type { JsonPatch, NativePatch, Patch } from './patch';
import { PatchWriter } from './patch-writer';

export type PatchListener<P> = (patches: P[], inverse: P[], origin: unknown) => void;

/** The patches of one edit, or after `joinRuns` of consecutive edits with the same origin. */
interface Run {
  readonly patches: Patch[];
  readonly inverse: Patch[];
  readonly origin: unknown;
}

/**
 * Calls `listener` with the patches of each commit, and the `inverse` that takes them back. While
 * it listens, a write that the format cannot express is refused.
 */
export function onPatch(
  root: object,
  listener: PatchListener<JsonPatch>,
  options?: { readonly format?: 'json'; readonly signal?: AbortSignal },
): Unsubscribe;
export function onPatch(
  root: object,
  listener: PatchListener<NativePatch>,
  options: { readonly format: 'native'; readonly signal?: AbortSignal },
): Unsubscribe;
export function onPatch(
  root: object,
  listener: PatchListener<JsonPatch | NativePatch>,
  options?: { readonly format?: 'json' | 'native'; readonly signal?: AbortSignal },
): Unsubscribe;
export function onPatch(
  root: object,
  listener: PatchListener<never>,
  { format: name = 'json', signal }: { format?: string; signal?: AbortSignal } = {},
): Unsubscribe {
  const node = requireNode('onPatch', root);
  requireFunction('onPatch', listener);
  if (name !== 'json' && name !== 'native') {
    throw new TypeError(`onPatch() has no format '${String(name)}'. Use 'json' or 'native'.`);
  }
  const format = name === 'json' ? jsonFormat : nativeFormat;

  return subscription(() => {
    withoutTracking(() => (format === jsonFormat ? jsonOf : checkLimits)(root, new Walk()));
    const channel = openChannel<Run>(node, (runs) =>
      deliverEach(channel, joinRuns(runs), ({ patches, inverse, origin }) => {
        if (patches.length > 0) listener(patches as never[], inverse.reverse() as never[], origin);
      }),
    );
    /**
     * The patches that `guard` wrote for `see` to send. They are written before the edit is stored,
     * while it can still be refused and the old state can still be read.
     */
    let prepared: PatchWriter | undefined;

    function guard(edit: Edit, route: Route): void {
      const { change, store, detail } = edit;
      if (change.type === 'call') requireSaver(edit.node, change.method, 'a patch listener');
      const writer = new PatchWriter(format, edit, route);
      writer.writeRecord();
      // For a call or a setter, the old form is taken in `see` instead, at its checkpoint.
      if (store || detail?.quiet) writer.writeWholes(writer.inverse);
      prepared = writer;
    }

    function see(edit: Edit, route: Route): void {
      let writer = prepared;
      prepared = undefined;
      const isCheckpoint = !!edit.detail?.undo;
      if (writer?.edit !== edit) {
        writer = new PatchWriter(format, edit, route);
        if (!isCheckpoint) writer.writeRecord();
        else if (isReorder(edit)) writer.writeReorder();
      }
      const { patches, inverse } = writer;
      writer.writeWholes(isCheckpoint ? inverse : patches);
      if (patches.length + inverse.length > 0) {
        channel.send({ patches, inverse, origin: edit.change.origin });
      }
    }

    const detach = attachDataTap(node, { reverses: true, guard, see });
    return () => {
      channel.closeChannel();
      detach();
    };
  }, signal);
}

function joinRuns(runs: readonly Run[]): Run[] {
  const joined: Run[] = [];
  for (const run of runs) {
    const last = joined.at(-1);
    if (!last || !Object.is(last.origin, run.origin)) {
      joined.push(run);
      continue;
    }
    for (const patch of run.patches) last.patches.push(patch);
    for (const patch of run.inverse) last.inverse.push(patch);
  }
  return joined;
}
