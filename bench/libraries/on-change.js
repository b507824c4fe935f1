import onChange from 'on-change';

export const tree = (data, listener) => onChange(data, listener);
export const instance = tree;
export const map = (entries, listener) => onChange(new Map(entries), listener);
export const set = (members, listener) => onChange(new Set(members), listener);

// By default each method call copies the array. With `details` it reports the single writes instead.
export const array = (items, listener) => onChange(items, listener, { details: ['push'] });
