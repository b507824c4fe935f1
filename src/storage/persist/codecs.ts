/** Stores the values that pass `test` as what `encode` makes of them. */
export interface Codec<Value = unknown, Data = unknown> {
  test(value: unknown): boolean;
  encode(value: Value): Data;
  decode(data: Data): Value;
}

export type Codecs = Readonly<Record<string, Codec>>;

/** In the text, this and a codec's name make the tag of its values. */
export const CODEC = 'codec:';
