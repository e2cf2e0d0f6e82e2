// The host's end of the UART bridge's framing.
import { CRC_START, ESCAPE, ESCAPE_MASK, FLAG, SEQUENCE_BITS } from "../../hdl/lib/host/uart-protocol.js";

export const SEQUENCES = 2 ** SEQUENCE_BITS;
/** A status byte and a checksum. */
export const REPLY_OVERHEAD = 3;
const [IDENTITY_BIT, CONNECTED_BIT] = [0x80, 0x40];

function crc16(bytes: Iterable<number>): number {
  let crc = CRC_START;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc;
}

/** `words` are the word address and then the data. */
export function encodeRequest(command: number, sequence: number, words: readonly number[]): number[] {
  const bytes = [
    (command << SEQUENCE_BITS) | (sequence % SEQUENCES),
    ...words.flatMap((word) => [0, 8, 16, 24].map((low) => (word >>> low) & 0xff)),
  ];
  const crc = crc16(bytes);
  const escaped = [...bytes, crc >> 8, crc & 0xff].flatMap((byte) =>
    byte === FLAG || byte === ESCAPE ? [ESCAPE, byte ^ ESCAPE_MASK] : byte,
  );
  return [FLAG, ...escaped, FLAG];
}

export interface Reply {
  readonly connected: boolean;
  /** The sequence number that the bridge will act on next. */
  readonly expected: number;
  readonly answer: Buffer;
}

/** The reply that `bytes` end with, if they end with a whole one of this kind. */
export function replyAtEnd(
  bytes: readonly number[],
  answerBytes: number,
  identity: boolean,
): Reply | undefined {
  const reply = bytes.slice(-answerBytes - REPLY_OVERHEAD);
  if (reply.length < answerBytes + REPLY_OVERHEAD || !!(reply[0] & IDENTITY_BIT) !== identity || crc16(reply))
    return undefined;
  return {
    connected: !!(reply[0] & CONNECTED_BIT),
    expected: reply[0] % SEQUENCES,
    answer: Buffer.from(reply.slice(1, -2)),
  };
}
