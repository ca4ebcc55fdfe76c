/** A hash table from two integers to a third, in one flat array. A `Map` is slower, and leaves garbage each time it grows. */

export const ABSENT = -1;

const FIRST_CAPACITY = 64;
/** The first key, which is never zero in a slot that is taken, the second, and the value. */
const SLOT = 3;

export class PairTable {
  size = 0;
  private capacity = FIRST_CAPACITY;
  private slots = new Int32Array(SLOT * FIRST_CAPACITY);

  get(first: number, second: number): number {
    const at = this.find(first, second);
    return this.slots[at] === 0 ? ABSENT : this.slots[at + 2];
  }

  /** The pair must be new. */
  add(first: number, second: number, value: number): void {
    if (2 * ++this.size > this.capacity) this.grow();
    this.put(first, second, value);
  }

  /** Where the pair is, or would go. */
  private find(first: number, second: number): number {
    const { slots, capacity } = this;
    const hash = Math.imul(Math.imul(first, 0x9e3779b1) ^ second, 0x85ebca6b);
    for (let index = hash ^ (hash >> 15); ; index++) {
      const at = SLOT * (index & (capacity - 1));
      if (slots[at] === 0 || (slots[at] === first && slots[at + 1] === second)) return at;
    }
  }

  private put(first: number, second: number, value: number): void {
    const at = this.find(first, second);
    this.slots[at] = first;
    this.slots[at + 1] = second;
    this.slots[at + 2] = value;
  }

  private grow(): void {
    const old = this.slots;
    this.capacity *= 4;
    this.slots = new Int32Array(SLOT * this.capacity);
    for (let at = 0; at < old.length; at += SLOT) if (old[at] !== 0) this.put(old[at], old[at + 1], old[at + 2]);
  }
}
