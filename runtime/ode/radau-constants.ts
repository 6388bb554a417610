/** Radau IIA with five stages, of order 9. The nodes are the roots of d⁴/dx⁴ (x⁴ (x − 1)⁵). */
export const STAGES = 5;
export const NODES = /* @__PURE__ */ Float64Array.from([
  0.05710419611451768, 0.2768430136381238, 0.5835904323689168, 0.8602401356562195, 1.0,
]);

/**
 * The inverse of its matrix has one real eigenvalue and two conjugate pairs. Each pair stands here
 * once.
 */
export const SYSTEMS = 3;
export const EIGENVALUES_RE = /* @__PURE__ */ Float64Array.from([
  6.2867047517292765, 5.70095329867179, 3.655694325463572,
]);
export const EIGENVALUES_IM = /* @__PURE__ */ Float64Array.from([
  0.0, 3.2102656003085497, 6.543736899360077,
]);

/**
 * Left eigenvectors, one after the other, each scaled to add up to 1. They take stage values apart.
 */
export const LEFT_RE = /* @__PURE__ */ Float64Array.from([
  0.637027612464012, 0.29400784393493457, 0.07379301504981338, -0.021883614950261514,
  0.017055143501501606, 0.6389114389826079, 0.3605612870087274, 0.00670984049435957,
  0.0061359004852347965, -0.012318466970929759, 0.657805272509681, 0.631944172906982,
  -0.3837561128153544, 0.1251951960468251, -0.0311885286481338,
]);
export const LEFT_IM = /* @__PURE__ */ Float64Array.from([
  0.0, 0.0, 0.0, 0.0, 0.0, 0.22740458813972847, -0.16193962965671202, -0.03758807002564915,
  -0.04768546101669664, 0.019808572559329343, 0.5349393108042222, -0.473896356479898,
  -0.16334567709750378, 0.16311306633786865, -0.06081034356468907,
]);

/**
 * Right eigenvectors, doubled for a pair. The real part of their combination gives the stage values
 * back.
 */
export const RIGHT_RE = /* @__PURE__ */ Float64Array.from([
  0.5903165055889905, 0.07034563182126294, 3.4417503088721513, 17.924721804569497, 43.479581157479,
  0.5144198125044057, 0.4927479382232086, -0.6151696790367216, -19.571316494066576,
  -50.15890441798081, -0.10473631809339626, 0.4369064299555285, -1.82658062983543,
  2.6465946894970793, 7.6793232605018105,
]);
export const RIGHT_IM = /* @__PURE__ */ Float64Array.from([
  0.0, 0.0, 0.0, 0.0, 0.0, -0.7534335798030061, 1.205807888306876, 4.1878747925368085,
  11.798905007960075, 4.3745045874999935, -0.36049927283828764, 0.6969529133946755,
  -0.6625523065565374, -3.7910402183761827, -0.5471407725309305,
]);

/**
 * Row d gives the coefficient of θ^(d+1) of the polynomial through 0 and the five stage increments.
 */
export const COLLOCATION = /* @__PURE__ */ Float64Array.from([
  27.78093394406464, -3.641478498049213, 1.2525477211691187, -0.5920031671845428, 0.2,
  -208.02785730090133, 77.88337605511782, -29.167414317829696, 14.111895563613205, -4.8,
  524.1878839694918, -264.89491356822634, 137.90290440413477, -72.39587480540027, 25.2,
  -543.8283560361325, 317.67586907995275, -202.09087094360743, 123.04335789978718, -44.8,
  199.88739542347736, -127.022853068795, 92.10283313613321, -64.16737549081559, 25.2,
]);

/** Row k of one of these tables times the stage values of state i. */
export function project(table: Float64Array, k: number, values: Float64Array, i: number): number {
  const row = STAGES * k;
  const at = STAGES * i;
  return (
    table[row]! * values[at]! +
    table[row + 1]! * values[at + 1]! +
    table[row + 2]! * values[at + 2]! +
    table[row + 3]! * values[at + 3]! +
    table[row + 4]! * values[at + 4]!
  );
}
