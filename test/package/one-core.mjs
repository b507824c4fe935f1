// Run in a project that has the package installed. It fails if import and require load two cores.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { observe, subscribe } from 'notifying';

const child = createRequire(import.meta.url)('notifying').observe({ count: 0 });
const parent = observe({ children: [child] });
const paths = [];
subscribe(parent, (changes) => paths.push(...changes.map((change) => change.path)));
child.count++;

assert.equal(parent.children[0], child);
assert.deepEqual(paths, [['children', 0]]);
console.log('A parent made through import heard a child made through require.');
