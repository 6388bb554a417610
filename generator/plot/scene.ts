export type Position = readonly [x: number, y: number];

export interface Stroke {
  /** As #rrggbb. */
  readonly colour: string;
  readonly width: number;
  readonly dash?: readonly number[] | undefined;
}

export interface Label {
  readonly kind: "text";
  readonly at: Position;
  /** Plain text. It is centred on `at` vertically. */
  readonly text: string;
  readonly anchor: "start" | "middle" | "end";
  readonly size: number;
  readonly isUpright?: boolean;
}

export type Shape =
  | {
      readonly kind: "path";
      readonly points: readonly Position[];
      readonly stroke?: Stroke;
      readonly fill?: string;
      readonly opacity?: number | undefined;
    }
  | {
      readonly kind: "dot";
      readonly at: Position;
      readonly radius: number;
      readonly colour: string;
      readonly isHollow?: boolean;
    }
  | Label;

/** A drawing that can be written as SVG or TikZ. y grows downwards. */
export interface Scene {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Shape[];
}

export const DOT_OUTLINE = 1.4;

export const rectangle = (x: number, y: number, width: number, height: number): Position[] => [
  [x, y],
  [x + width, y],
  [x + width, y + height],
  [x, y + height],
  [x, y],
];

/** Each drawing under the one before. */
export function stacked(scenes: readonly Scene[]): Scene {
  return scenes.reduce((above, { width, height, shapes }) => {
    const lowered = ([x, y]: Position): Position => [x, y + above.height];
    const moved = shapes.map((shape): Shape =>
      shape.kind === "path"
        ? { ...shape, points: shape.points.map(lowered) }
        : { ...shape, at: lowered(shape.at) },
    );
    return {
      width: Math.max(above.width, width),
      height: above.height + height,
      shapes: [...above.shapes, ...moved],
    };
  });
}
