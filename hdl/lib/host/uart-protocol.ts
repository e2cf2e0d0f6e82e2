// What the UART bridge and its host agree on. docs/host.md describes it.

/** Begins and ends a request. Inside one, it and `ESCAPE` are sent as `ESCAPE` and the byte XOR `ESCAPE_MASK`. */
export const FLAG = 0x7e;
export const ESCAPE = 0x7d;
export const ESCAPE_MASK = 0x20;

/** The top two bits of a request's first byte. The rest is its sequence number. */
export const COMMANDS = { identify: 0, read: 1, write: 2, writeSame: 3 } as const;
export const SEQUENCE_BITS = 6;

/** The bridge holds a request whole, and acts only once the checksum has been seen. */
export const BUFFER_BYTES = 512;
/** The address and the checksum take the rest of the buffer. */
export const MOST_WORDS = BUFFER_BYTES / 4 - 2;
/** A write's address counts in this many bits, so it must keep within 4 KB. */
export const BURST_BITS = 10;
export const IDENTITY_BYTES = 32;

/** CRC-16/CCITT-FALSE starts from this. */
export const CRC_START = 0xffff;
