/**
 * Members of a bundle that only some builds have: `{ a: 1, ...onlyIf(hasB, { b: 1 }) }`. The type always has them, so
 * use them under the same condition.
 */
export const onlyIf = <T extends object>(present: boolean, members: T): T => (present ? members : ({} as T));
