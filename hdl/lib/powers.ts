export const isPowerOfTwo = (value: number): boolean => Number.isInteger(Math.log2(value));

/** The least power of two that is no less than any of `needs`. */
export const powerOfTwoFor = (...needs: number[]): number => 2 ** Math.ceil(Math.log2(Math.max(...needs)));
