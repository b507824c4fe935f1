/**
 * Lets a Buffer come back as a Buffer. devalue writes one as a Uint8Array, and writes a view's
 * offset and length only if it covers part of its ArrayBuffer. So an explicit range that covers all
 * the bytes can mark a Buffer, and any other reader of the format still accepts it.
 */
import { defaultParseOperations, defaultStringifyOperations } from 'devalue';

export const viewInfo: typeof defaultStringifyOperations.viewInfo = (view) => {
  const info = defaultStringifyOperations.viewInfo(view);
  return globalThis.Buffer?.isBuffer(view) ? { ...info, bufferByteLength: -1 } : info;
};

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
