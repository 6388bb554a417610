// The environments that the reader knows, by their names without a star.
import { type Node, type Nodes, wordSet } from "./nodes.js";
import { signatures, Stream } from "./stream.js";

/** Displays with one number, whose label is that of every row. */
export const SINGLE_DISPLAYS = wordSet("equation displaymath multline dmath");

export const DISPLAYS = new Set([
  ...SINGLE_DISPLAYS,
  ...wordSet(`align alignat xalignat xxalignat flalign gather eqnarray subeqnarray IEEEeqnarray
    empheq numcases subnumcases`),
]);

/** Those that only arrange lines within a display. */
export const LAYOUTS = wordSet("aligned alignedat split gathered multlined IEEEeqnarraybox");
export const CASES = wordSet("cases dcases rcases drcases");
export const TABLES = wordSet(`tabular tabularx tabulary longtable xltabular supertabular xtabular
  tabu longtabu tblr longtblr NiceTabular`);
export const FLOATS = wordSet("table sidewaystable wraptable margintable specialtable");

const ARGUMENTS = signatures(
  {
    m: "alignat xalignat xxalignat multicols adjustbox spacing",
    om: "alignedat array IEEEeqnarray IEEEeqnarraybox empheq minipage subfigure subtable",
    o: `aligned gathered multlined dmath table figure sidewaystable itemize enumerate description
      frame`,
    omm: "wraptable wrapfigure adjustwidth",
  },
  "",
);

/** What an environment holds after its own arguments. */
export function bodyOf({ environment, children }: Node): Nodes {
  const stream = new Stream(children!);
  const signature = ARGUMENTS.get(environment!) ?? "";
  // A formula may well start with a bracket.
  if (!LAYOUTS.has(environment!) || /^[tbc]$/.test(stream.peek(1)?.text ?? ""))
    stream.skip(signature);
  else stream.skip(signature.replace("o", ""));
  return stream.rest();
}
