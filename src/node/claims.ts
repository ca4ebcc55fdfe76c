/**
 * Shares out files among threads as they go. Files are in the order of their paths, and neighbours import much the
 * same modules, so each thread takes an unbroken run for as long as it can, then halves the longest run that is left.
 */

const FREE = 0;

export class Claims {
  /** For each file, the number of the thread that has taken it. */
  private readonly owners: Int32Array;

  constructor(readonly memory: SharedArrayBuffer) {
    this.owners = new Int32Array(memory);
  }

  static forFiles(count: number): Claims {
    return new Claims(new SharedArrayBuffer(count * Int32Array.BYTES_PER_ELEMENT));
  }

  /** Returns whether the file was free. Threads are numbered from 1. */
  take(index: number, thread: number): boolean {
    return index < this.owners.length && Atomics.compareExchange(this.owners, index, FREE, thread) === FREE;
  }

  release(index: number): void {
    Atomics.store(this.owners, index, FREE);
  }

  /** Takes the file `wanted`, or else another. Nothing once all are taken. */
  takeNext(wanted: number, thread: number): number | undefined {
    let index: number | undefined = wanted;
    while (index !== undefined && !this.take(index, thread)) index = this.middleOfLongestRun();
    return index;
  }

  takenBy(thread: number): number[] {
    return [...this.owners.keys()].filter((index) => Atomics.load(this.owners, index) === thread);
  }

  private middleOfLongestRun(): number | undefined {
    let longest = 0;
    let middle: number | undefined;
    for (let index = 0, length = 0; index < this.owners.length; index++) {
      length = Atomics.load(this.owners, index) === FREE ? length + 1 : 0;
      if (length > longest) [longest, middle] = [length, index - (length >> 1)];
    }
    return middle;
  }
}
