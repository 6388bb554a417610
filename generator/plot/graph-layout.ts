import dagre from "@dagrejs/dagre";

export interface Placed {
  readonly x: number;
  readonly y: number;
  readonly points: readonly { readonly x: number; readonly y: number }[];
}

interface LaidOut {
  setGraph(options: object): this;
  setNode(id: string, size: object): void;
  setEdge(from: string, to: string, label: object): void;
  node(id: string): Placed;
  edge(from: string, to: string): Placed;
  graph(): { readonly width: number; readonly height: number };
}

// The library's own types do not resolve under Node's module rules.
export const { Graph } = dagre.graphlib as { Graph: new () => LaidOut };
export const layout = dagre.layout as (graph: LaidOut) => void;
