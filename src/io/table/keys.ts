/** A column of text, with each different text stored once. */
export class Keys {
  readonly ids: Int32Array;
  /** In the order in which they first appear. */
  readonly texts: string[] = [];
  private readonly idOf?: Map<string, number>;

  /** Labels that are never compared need not be `shared`, which saves looking them up. */
  constructor(capacity: number, shared = true) {
    this.ids = new Int32Array(capacity);
    if (shared) this.idOf = new Map();
  }

  get shared(): boolean {
    return this.idOf !== undefined;
  }

  /** The id of a text, which is added if it is new. */
  add(text: string): number {
    let id = this.idOf?.get(text);
    if (id === undefined) {
      id = this.texts.push(text) - 1;
      this.idOf?.set(text, id);
    }
    return id;
  }

  at(row: number): string {
    return this.texts[this.ids[row]];
  }

  /** The texts of these rows, numbered afresh. */
  select(rows: Int32Array): Keys {
    const chosen = new Keys(rows.length);
    const renumbered = new Int32Array(this.texts.length).fill(-1);
    rows.forEach((row, at) => {
      const id = this.ids[row];
      if (renumbered[id] < 0) renumbered[id] = chosen.add(this.texts[id]);
      chosen.ids[at] = renumbered[id];
    });
    return chosen;
  }
}
