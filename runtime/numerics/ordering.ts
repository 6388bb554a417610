/** An order of elimination with little fill-in. For each unknown in turn it gives its later neighbours. */
export function minimumDegree(neighbours: Set<number>[]): [unknown: number, later: number[]][] {
  const order: [number, number[]][] = [];
  const isDone = new Uint8Array(neighbours.length);
  const byDegree: number[][] = [];
  let lowest = 0;
  const file = (unknown: number): void => {
    const degree = neighbours[unknown]!.size;
    (byDegree[degree] ??= []).push(unknown);
    lowest = Math.min(lowest, degree);
  };
  for (let unknown = neighbours.length - 1; unknown >= 0; unknown--) file(unknown);
  while (order.length < neighbours.length) {
    const unknown = byDegree[lowest]?.pop();
    if (unknown === undefined) lowest++;
    if (unknown === undefined || isDone[unknown] || neighbours[unknown]!.size !== lowest) continue;
    if (lowest > 0.6 * (neighbours.length - order.length)) break;
    const later = [...neighbours[unknown]!];
    isDone[unknown] = 1;
    order.push([unknown, later]);
    for (const other of later) {
      neighbours[other]!.delete(unknown);
      for (const third of later) if (third !== other) neighbours[other]!.add(third);
      file(other);
    }
  }
  // What remains is nearly full, and is taken as full.
  const rest = neighbours.flatMap((_, unknown) => (isDone[unknown] ? [] : [unknown]));
  return [
    ...order,
    ...rest.map((unknown, at): [number, number[]] => [unknown, rest.slice(at + 1)]),
  ];
}
