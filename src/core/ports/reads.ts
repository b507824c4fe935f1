/** The port for tracking reads, reporting them, and telling which of them an edit touches. */

export { CONTENTS, DEEP, KEYS, noteRead, withoutTracking, type ReadHook } from '../read-hook';
export { dateNodeOf, datesIn } from '../reads/dates';
export { forEachTouched } from '../reads/touched';
export { isTracking, trackReads } from '../reads/tracking';
