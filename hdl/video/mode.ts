/** One axis of a video mode, in pixels or lines. */
export interface Axis {
  readonly active: number;
  readonly front: number;
  readonly sync: number;
  readonly back: number;
  /** The sync pulse is high. */
  readonly positive: boolean;
}

export interface Mode {
  readonly clockMHz: number;
  readonly h: Axis;
  readonly v: Axis;
}

export const total = (axis: Axis): number => axis.active + axis.front + axis.sync + axis.back;

export const VGA: Mode = {
  clockMHz: 25.175,
  h: { active: 640, front: 16, sync: 96, back: 48, positive: false },
  v: { active: 480, front: 10, sync: 2, back: 33, positive: false },
};
