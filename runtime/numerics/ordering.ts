/** Once the least degree is this share of the unknowns left, the rest is taken as full. */
const NEARLY_FULL = 0.6;

/**
 * A sequence of elimination with little fill-in. For each unknown in turn it gives its later
 * neighbours.
 */
export function minimumDegree(neighbours: Set<number>[]): [unknown: number, later: number[]][] {
  const sequence: [number, number[]][] = [];
  const isDone = new Uint8Array(neighbours.length);
  const byDegree: number[][] = [];
  let lowest = 0;
  const file = (unknown: number): void => {
    const degree = neighbours[unknown]!.size;
    (byDegree[degree] ??= []).push(unknown);
    lowest = Math.min(lowest, degree);
  };
  for (let unknown = neighbours.length - 1; unknown >= 0; unknown--) file(unknown);
  while (sequence.length < neighbours.length) {
    const unknown = byDegree[lowest]?.pop();
    if (unknown === undefined) lowest++;
    if (unknown === undefined || isDone[unknown] || neighbours[unknown]!.size !== lowest) continue;
    if (lowest > NEARLY_FULL * (neighbours.length - sequence.length)) break;
    const later = [...neighbours[unknown]!];
    isDone[unknown] = 1;
    sequence.push([unknown, later]);
    for (const other of later) {
      neighbours[other]!.delete(unknown);
      for (const third of later) if (third !== other) neighbours[other]!.add(third);
      file(other);
    }
  }
  const rest = neighbours.flatMap((_, unknown) => (isDone[unknown] ? [] : [unknown]));
  return [
    ...sequence,
    ...rest.map((unknown, at): [number, number[]] => [unknown, rest.slice(at + 1)]),
  ];
}
