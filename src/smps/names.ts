/** Hands out names, each of them once. */
export class UniqueNames {
  private readonly taken: Set<string>;
  /** The next number to try after a name, so that many equal names take linear time. */
  private readonly next = new Map<string, number>();

  constructor(taken: string[] = []) {
    this.taken = new Set(taken);
  }

  /** The wanted name, or that with a number after it. */
  take(wanted: string): string {
    let name = wanted;
    if (this.taken.has(name)) {
      let number = this.next.get(wanted) ?? 2;
      while (this.taken.has(name)) name = `${wanted}_${number++}`;
      this.next.set(wanted, number);
    }
    this.taken.add(name);
    return name;
  }
}
