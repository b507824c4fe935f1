/** A class whose setter also writes to another field. */
export class Sensor {
  log: string[] = [];
  #unit = 'C';
  get unit() {
    return this.#unit;
  }
  set unit(value) {
    this.log.push((this.#unit = value));
  }
}
