import type { Reporter } from "../../diagnostics/diagnostic.js";
import { type Node, tokenAt } from "./nodes.js";
import type { Stream } from "./stream.js";

/** `\iff` is an arrow, and tests such as `\ifthenelse{…}` end without `\fi`. */
const opensConditional = ({ text }: Node, following: Node | undefined): boolean =>
  /^\\if(?:true|false|mmode)$/.test(text) ||
  (text.startsWith("\\if") && text !== "\\iff" && following?.text !== "{");

/** Takes the branch of `\iffalse` or of the author's switches. Of other tests, both are read. */
export class Conditionals {
  private readonly switches = new Map([
    ["\\iftrue", true],
    ["\\iffalse", false],
  ]);

  constructor(
    private readonly reporter: Reporter,
    private readonly spend: (tokens: number, at: Node) => void,
  ) {}

  /** Whether the token was one of a conditional, which is now dealt with. */
  handle(token: Node, stream: Stream): boolean {
    const { text } = token;
    const [, name, value] = /^\\(.+)(true|false)$/.exec(text) ?? [];
    if (text === "\\newif") this.switches.set(stream.argument()[0]?.text ?? "", false);
    else if (name && this.switches.has(`\\if${name}`))
      this.switches.set(`\\if${name}`, value === "true");
    else if (this.switches.has(text)) {
      const [then, otherwise] = this.branches(token, stream);
      stream.putBack(this.switches.get(text) ? then : otherwise);
    } else if (text === "\\if" && stream.accept("0")) {
      const isTrue = stream.accept("0");
      stream.putBack(this.branches(token, stream)[isTrue ? 0 : 1]);
    } else if (text === "\\ifmmode") this.takeMathBranch(token, stream);
    else return text === "\\else" || text === "\\fi";
    return true;
  }

  /** Only mathematics is read closely, so that is the branch which counts. */
  private takeMathBranch(token: Node, stream: Stream): void {
    const [then, otherwise] = this.branches(token, stream);
    const at = (text: string): Node => tokenAt(token, text);
    const isAlwaysMath = otherwise.some(({ text }) => text === "$" || text === "\\ensuremath");
    stream.putBack(isAlwaysMath ? [at("\\ensuremath"), at("{"), ...then, at("}")] : then);
  }

  private branches(test: Node, stream: Stream): [Node[], Node[]] {
    const branches: [Node[], Node[]] = [[], []];
    let branch = branches[0];
    let depth = 0;
    for (let token; (token = stream.next());) {
      if (token.text === "\\fi" && depth-- === 0) {
        // A branch that is put back may be gone through again by a test within it.
        if (this.switches.get(test.text) !== false) this.spend(branches[0].length, test);
        this.spend(branches[1].length, test);
        return branches;
      }
      if (opensConditional(token, stream.peek()) && branch.at(-1)?.text !== "\\newif") depth++;
      if (token.text === "\\else" && depth === 0) branch = branches[1];
      else branch.push(token);
    }
    this.spend(branches[0].length + branches[1].length, test);
    this.reporter.report("manuscript-source", test, `this \`${test.text}\` has no \`\\fi\``);
    return branches;
  }
}
