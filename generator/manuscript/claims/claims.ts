import type { FoundClaims, FoundModel, FoundValues } from "../draft.js";
import type { Manuscript } from "../manuscript.js";
import { Equilibria } from "./equilibria.js";
import { findJacobians } from "./jacobian.js";
import { Paper } from "./paper.js";
import { findReproduction, findSensitivities } from "./reproduction.js";
import { findSeries } from "./series.js";
import { Sheet } from "./sheet.js";

/** What a manuscript prints about its system, as claims. */
export function findClaims(
  manuscript: Manuscript,
  model: FoundModel,
  values: FoundValues,
): FoundClaims {
  const sheet = new Sheet(new Paper(manuscript, model, values));
  const reproduction = findReproduction(sheet);
  findSensitivities(sheet, reproduction);
  const equilibria = new Equilibria(sheet, reproduction);
  equilibria.find();
  findJacobians(sheet, equilibria);
  findSeries(sheet);
  return sheet.finish();
}
