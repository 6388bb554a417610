// Unlike Math.min and Math.max, these pass over a second argument that is NaN, and are quick.
export const lesser = (a: number, b: number): number => (b < a ? b : a);
export const greater = (a: number, b: number): number => (b > a ? b : a);
