/** Weights with their partial sums. A sum is always formed afresh, so that none drifts. */
export class SumTree {
  readonly weights: Float64Array;
  /** Node k is the sum of nodes 2k and 2k + 1. The weights are the second half. */
  private readonly nodes: Float64Array;
  private readonly leaves: number;

  constructor(count: number) {
    this.leaves = 2;
    while (this.leaves < count) this.leaves *= 2;
    this.nodes = new Float64Array(2 * this.leaves);
    this.weights = this.nodes.subarray(this.leaves);
  }

  get total(): number {
    return this.nodes[1]!;
  }

  /** Takes note that the weights from `first` to `last` have changed. */
  update(first: number, last: number): void {
    const { nodes, leaves } = this;
    let high = (last + leaves) >> 1;
    for (let low = (first + leaves) >> 1; low > 0; low >>= 1, high >>= 1)
      for (let k = low; k <= high; k++) nodes[k] = nodes[2 * k]! + nodes[2 * k + 1]!;
  }

  /** The weight that lies at this share of the total. It is never one of 0. */
  find(share: number): number {
    const { nodes, leaves } = this;
    let rest = share * nodes[1]!;
    let k = 1;
    while (k < leaves) {
      k *= 2;
      if (rest < nodes[k]! || nodes[k + 1] === 0) continue;
      rest -= nodes[k]!;
      k++;
    }
    return k - leaves;
  }
}
