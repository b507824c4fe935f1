/**
 * devalue writes a Buffer as a Uint8Array, and gives a view's range only if that is part of its
 * bytes. So a range that covers them all can mark a Buffer, and any reader of the format takes it.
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
