import { append, isGroup, type Node, type Nodes } from "./nodes.js";

/** An optional argument that is not closed this soon is taken for a plain bracket. */
const MAX_OPTION_LENGTH = 400;

/** Nodes still to be read. Arguments may be groups, or tokens between braces. */
export class Stream {
  private readonly reversed: Node[];
  /** The node that was taken last. */
  last: Node | undefined;

  constructor(nodes: Nodes) {
    this.reversed = [...nodes].reverse();
  }

  peek(ahead = 0): Node | undefined {
    return this.reversed[this.reversed.length - 1 - ahead];
  }

  next(): Node | undefined {
    const node = this.reversed.pop();
    this.last = node ?? this.last;
    return node;
  }

  putBack(nodes: Nodes): void {
    append(this.reversed, [...nodes].reverse());
  }

  /** The next node but for spaces. */
  upcoming(): Node | undefined {
    // Macros that leave only spaces behind must not make each look ahead longer.
    while (this.peek()?.text === " " && this.peek(1)?.text === " ") this.reversed.pop();
    return this.peek(this.peek()?.text === " " ? 1 : 0);
  }

  skipSpaces(): void {
    while (this.peek()?.text === " ") this.reversed.pop();
  }

  accept(text: string): boolean {
    if (this.upcoming()?.text !== text) return false;
    this.skipSpaces();
    this.next();
    return true;
  }

  /** Takes all up to a token outside braces, and that token too. */
  until(closer: string): Node[] {
    const taken: Node[] = [];
    let depth = 0;
    for (let node; (node = this.next());) {
      if (depth === 0 && node.text === closer) break;
      if (node.text === "{") depth++;
      if (node.text === "}" && --depth < 0) {
        this.putBack([node]);
        break;
      }
      taken.push(node);
    }
    return taken;
  }

  /** What a group holds, or else one token. */
  argument(): Nodes {
    this.skipSpaces();
    const node = this.peek()?.text === "}" ? undefined : this.next();
    if (!node) return [];
    if (node.text === "{") return this.until("}");
    return isGroup(node) ? node.children! : [node];
  }

  option(opener = "[", closer = "]"): Nodes | undefined {
    if (this.upcoming()?.text !== opener) return undefined;
    for (let ahead = 1; ahead < MAX_OPTION_LENGTH && this.peek(ahead); ahead++) {
      if (this.peek(ahead)!.text !== closer) continue;
      this.accept(opener);
      return this.until(closer);
    }
    return undefined;
  }

  /** Passes over arguments: `m` is a required one, `o` is in `[ ]`, `p` in `( )` and `s` a star. */
  skip(signature: string): void {
    for (const kind of signature) {
      if (kind === "m") this.argument();
      else if (kind === "o") this.option();
      else if (kind === "p") this.option("(", ")");
      else this.accept("*");
    }
  }

  rest(): Node[] {
    return this.reversed.splice(0).reverse();
  }
}

/** Signatures for `skip` by the name, from names by the signature. */
export const signatures = (names: Record<string, string>, prefix = "\\"): Map<string, string> =>
  new Map(
    Object.entries(names).flatMap(([signature, list]) =>
      list
        .trim()
        .split(/\s+/)
        .map((name): [string, string] => [prefix + name, signature]),
    ),
  );
