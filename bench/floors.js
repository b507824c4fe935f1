// Times the steps that no write can avoid, with none of the library around them.
import mitt from 'mitt';
import { median } from './harness/measure.js';
import { numbers, times } from './rows/data.js';

const COUNT = 20_000;

function report(name, run) {
  const samples = times(60, () => {
    const start = performance.now();
    run();
    return ((performance.now() - start) * 1e6) / COUNT;
  });
  console.log(`${median(samples).toFixed(0).padStart(6)} ns  ${name}`);
}

const emitter = mitt();
const event = Symbol();
let calls = 0;
emitter.on(event, () => calls++);
report("mitt's emit to one handler", () => {
  for (let n = 0; n < COUNT; n++) emitter.emit(event, n);
});

const proxy = new Proxy(numbers(10_000), { set: () => true });
report('an index write to a Proxy whose trap does nothing', () => {
  for (let n = 0; n < COUNT; n++) proxy[n % 10_000] = n;
});

const keys = times(10_000, (index) => `key ${index}`);
const map = new Map(keys.map((key) => [key, 0]));
report('a Map get for the old value, then a set', () => {
  for (let n = 0; n < COUNT; n++) map.set(keys[n % 10_000], map.get(keys[n % 10_000]) + 1);
});

class List extends Array {}
const list = new List();
report("taking an array's class off and putting it back", () => {
  for (let n = 0; n < COUNT; n++) {
    Reflect.setPrototypeOf(list, Array.prototype);
    Reflect.setPrototypeOf(list, List.prototype);
  }
});

console.log(`Node ${process.version}, ${calls} events.`);
