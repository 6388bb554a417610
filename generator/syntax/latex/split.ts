/** The runs of items between those that cut. */
export function splitWhere<Item>(items: readonly Item[], isCut: (item: Item) => boolean): Item[][] {
  const parts: Item[][] = [[]];
  for (const item of items) {
    if (isCut(item)) parts.push([]);
    else parts.at(-1)!.push(item);
  }
  return parts;
}
