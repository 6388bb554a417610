/** Hands out names that are not yet taken. */
export class Names {
  private readonly taken: Set<string>;

  constructor(taken: Iterable<string>) {
    this.taken = new Set(taken);
  }

  fresh(wanted: string): string {
    let name = wanted;
    for (let count = 2; this.taken.has(name); count++)
      name = `${wanted}${wanted.endsWith("_") ? "" : "_"}${count}`;
    this.taken.add(name);
    return name;
  }
}
