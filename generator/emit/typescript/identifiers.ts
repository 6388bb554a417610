import { Names } from "../../algebra/abbreviate.js";
import type { Local } from "../../lower/routine.js";

/** The words of the language, and what a routine may need from around it. */
const RESERVED = new Set(
  `abstract any arguments as asserts async await boolean break case catch class const constructor
  continue debugger declare default delete do else enum eval export extends false finally for
  function if implements import in infer instanceof interface is keyof let module namespace never
  new null number object of package private protected public readonly require return static string
  super switch symbol this throw true try type typeof undefined unique unknown var void while with
  yield exports require __proto__ Math NaN Number Infinity
  Pieces acting defaults digamma fill fillAll gammaFunction modulo nonNegative
  fromHighWord greater highWord lesser ratio`.split(/\s+/),
);

/** The identifiers of one routine. A name always gets the same one, and no other name gets it. */
export class Identifiers {
  private readonly byName = new Map<string, string>();
  private readonly taken = new Names();

  of({ name, label }: Pick<Local, "name" | "label">): string {
    let identifier = this.byName.get(name);
    if (identifier === undefined) {
      const word = label.replace(/\W+/g, "_").replace(/^(?=\d|$)/, "_");
      identifier = RESERVED.has(word) ? this.taken.numbered(`${word}_`) : this.taken.claim(word);
      this.byName.set(name, identifier);
    }
    return identifier;
  }
}
