/**
 * Writes bytes, and lets a Buffer come back as a Buffer. The format knows only Uint8Array, and needs
 * a view's offset and length only if it covers part of its ArrayBuffer. So an explicit range that
 * covers all the bytes can mark a Buffer, and any other reader of the format still accepts it.
 */
import { defaultParseOperations } from 'devalue';

/** Few enough bytes to pass as arguments, and a multiple of 3, so that no piece needs padding. */
const PIECE = 3 * 4096;

export function toBase64(buffer: ArrayBuffer): string {
  const bytes = new Uint8Array(buffer);
  let text = '';
  for (let at = 0; at < bytes.length; at += PIECE)
    text += btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + PIECE)));
  return text;
}

/** The ArrayBuffer to store for a view, followed by the view's range if that has to be given. */
export function partsOfView(view: ArrayBufferView): [buffer: unknown, ...range: number[]] {
  // A Buffer may lie in a pool, among bytes that are none of the state's business.
  if (globalThis.Buffer?.isBuffer(view)) return [new Uint8Array(view).buffer, 0, view.length];
  const { buffer, byteOffset, byteLength, length = byteLength } = view as Uint8Array;
  return byteLength === buffer.byteLength ? [buffer] : [buffer, byteOffset, length];
}

export const fromViewInfo: typeof defaultParseOperations.fromViewInfo = (
  type,
  bytes,
  offset,
  length,
) => {
  const view = defaultParseOperations.fromViewInfo(type, bytes, offset, length);
  const isBuffer = type === 'Uint8Array' && offset === 0 && length === bytes.byteLength;
  return (isBuffer && globalThis.Buffer?.from(bytes)) || view;
};
