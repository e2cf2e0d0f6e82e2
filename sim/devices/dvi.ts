import { Device } from "./device.js";

/** By {C1, C0}, as they come on the wire. */
const TOKENS = ["0010101011", "1101010100", "0010101010", "1101010101"];

export interface DviPins {
  readonly data: readonly number[];
  readonly clock: number;
}

const ones = (bits: readonly number[]): number => bits.reduce((sum, bit) => sum + bit, 0);

/** A DVI monitor's receiver, on the serial pins. A symbol begins where the clock pair rises. */
export class DviReceiver extends Device {
  /** Each pixel clock's syncs, data enable and colour, packed for a `Monitor`. */
  readonly samples: number[] = [];
  private lanes?: number[][];
  private wasHigh = true;
  private syncs?: number;
  private readonly disparity = [0, 0, 0];

  /** `bits` come on each lane in a serial clock. */
  constructor(private readonly bits: number) {
    super("DVI");
  }

  clock(pins: DviPins): object {
    for (let bit = 0; bit < this.bits; bit++) {
      const isHigh = !!((pins.clock >> bit) & 1);
      if (isHigh && !this.wasHigh) {
        if (this.lanes) this.receive(this.lanes);
        this.lanes = [[], [], []];
      }
      this.wasHigh = isHigh;
      this.lanes?.forEach((lane, channel) => lane.push((pins.data[channel] >> bit) & 1));
    }
    this.now++;
    return {};
  }

  private receive(symbols: number[][]): void {
    this.require(symbols[0].length === 10, "the clock pair's period is not ten bits");
    const [blue, green, red] = symbols.map((symbol) => TOKENS.indexOf(symbol.join("")));
    if (blue >= 0) {
      this.require(green === 0 && red === 0, "channels 1 and 2 must send control 00 in blanking");
      this.syncs = ((blue & 1) << 26) | ((blue >> 1) << 25);
      this.disparity.fill(0);
      this.samples.push(this.syncs);
    } else if (this.syncs !== undefined) {
      this.require(green < 0 && red < 0, "a control token came among pixels");
      const bytes = symbols.map((symbol, channel) => this.decode(symbol, channel) << (8 * channel));
      this.samples.push(this.syncs | (1 << 24) | ones(bytes));
    }
  }

  private decode(symbol: number[], channel: number): number {
    const [isXor, isInverted] = symbol.slice(8);
    const plain = symbol.slice(0, 8).map((bit) => bit ^ isInverted);
    const data = plain.map((bit, index) => (index ? bit ^ plain[index - 1] ^ isXor ^ 1 : bit));
    const wantsXnor = ones(data) > 4 || (ones(data) === 4 && !data[0]);
    this.require(wantsXnor === !isXor, "a symbol does not have the fewest transitions");
    const lean = this.disparity[channel] * (ones(plain) - 4);
    this.require(
      !!isInverted === (lean === 0 ? !isXor : lean > 0),
      "a symbol is the wrong way up for the disparity",
    );
    this.disparity[channel] += 2 * ones(symbol) - 10;
    return data.reduce((byte, bit, index) => byte | (bit << index));
  }
}
