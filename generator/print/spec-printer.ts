import type { Model } from "../model/model.js";
import { TextPrinter } from "./text.js";

/** Prints formulas that can be pasted into this model's spec. */
export const printerFor = ({ scope }: Model): TextPrinter =>
  new TextPrinter((name) => scope.declarations.has(name));
