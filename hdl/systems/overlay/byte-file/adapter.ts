import {
  bitsFor,
  cat,
  input,
  module,
  mux,
  type Operand,
  output,
  pick,
  type Value,
  constant,
} from "../../../core/index.js";
import { BUS_BYTES, hostBus } from "../../../lib/bus.js";
import { resize } from "../../../lib/pipeline.js";
import { busFields, packFields } from "../../../lib/register-bank.js";
import type { Fields, ForFields, Group, Register } from "../../../lib/register-map.js";
import { moves } from "../../../lib/stream.js";
import { HOST_ADDRESS_WIDTH } from "../../../video/display.js";
import { COORDINATE_BITS } from "../../../video/raster.js";
import type { OverlayMap } from "../map.js";
import { byteFileAxis } from "./axis.js";
import { BYTE_FILE, type ByteRegisters } from "./registers.js";

type File = ForFields<ByteRegisters, Value>;
type Plan = Record<"layer" | "step" | "start" | "region", Record<string, Value>>;

/** The size of the frames that the host sends. */
export const totalsOf = ({ address_high, total_x, total_y }: File) => ({
  width: cat(address_high.total_x, total_x.low),
  height: cat(address_high.total_y, total_y.low).extend(10),
});

/**
 * Stands on the host bus. After a write to the 8-bit file it rewrites the native registers from the whole file, and
 * commits them. Meanwhile it holds every other access up, so none overtakes the change.
 */
export const byteFileAdapter = (map: OverlayMap) =>
  module(
    "byte_file_adapter",
    {
      file: input(busFields(map.registers.file.members)),
      in: input(hostBus(HOST_ADDRESS_WIDTH)),
      out: output(hostBus(HOST_ADDRESS_WIDTH)),
    },
    (io, m) => {
      const { file, out } = io;
      const { overflow_0, overflow_1, address_high } = file;
      const state = m.machine("state", ["idle", "delivering", "planning", "writing"]);
      const plan = (axis: "h" | "v", stored: Value, pan: Value, largest: number) => {
        const edges = (name: "display" | "window", high: typeof overflow_0) => ({
          start: cat(high[`${axis}_start`], file[`${name}_${axis}_start`].low).extend(10),
          end: cat(high[`${axis}_end`], file[`${name}_${axis}_end`].low).extend(10),
        });
        return m.instance(`${axis}_plan`, byteFileAxis(axis, map.options.mode[axis], largest), {
          restart: state.is("delivering"),
          display: edges("display", overflow_0),
          window: edges("window", overflow_1),
          ratio: file[`${axis}_scale`],
          stored: stored.extend(10),
          pan: pan.extend(10),
          smooth: "smooth" in map.registers.video.members.control.fields ? file.mode.smooth : 0,
        });
      };
      const width = m.named("stored_width", cat(address_high.size_x, file.size_x.low));
      const height = m.named("stored_height", cat(address_high.size_y, file.size_y.low));
      const h = plan("h", width, cat(overflow_1.h_pan, file.h_pan.low), 1024);
      const v = plan("v", height, file.v_pan.low, 512);
      const writes = nativeWrites(map, file, { h, v, width, height });

      const { valid, write, address, data } = m.registered(
        { valid: out.valid, write: out.write, address: out.address, data: out.data },
        { reset: 0 },
      );
      const free = m.named("free", out.ready.or(valid.not()));
      const toFile = m.named(
        "to_file",
        io.in.write.and(
          io.in.address.shr(Math.log2(BYTE_FILE.bytes / BUS_BYTES)).eq(BYTE_FILE.base / BYTE_FILE.bytes),
        ),
      );
      const passes = m.named("passes", state.is("idle").or(toFile.and(state.is("writing").not())));
      io.in.ready.set(free.and(passes));
      io.in.reply.valid.set(out.reply.valid);
      io.in.reply.data.set(out.reply.data);

      const next = m.reg("next", bitsFor(writes.length - 1));
      const writing = state.is("writing");
      m.when(free, () => {
        valid.set(writing.or(io.in.valid.and(passes)));
        write.set(writing.or(io.in.write));
        const chosen = (key: "address" | "data") =>
          m.named(
            `native_${key}`,
            pick(
              next,
              writes.map((each) => each[key]),
            ),
          );
        address.set(mux(writing, chosen("address").extend(HOST_ADDRESS_WIDTH), io.in.address));
        data.set(mux(writing, chosen("data"), io.in.data));
        next.set(mux(writing, next.add(1), 0));
      });
      state.on({
        // With nothing on offer, `ready` says that the byte has reached its register.
        delivering: () => m.when(out.ready.and(valid.not()), () => state.go("planning")),
        planning: () => m.when(h.done.and(v.done), () => state.go("writing")),
        writing: () => m.when(free.and(next.eq(writes.length - 1)), () => state.go("idle")),
      });
      m.when(moves(io.in).and(toFile), () => state.go("delivering"));
    },
  );

/** The word address and the word for each native register that the file stands for. The commit comes last. */
function nativeWrites(
  { registers, options }: OverlayMap,
  file: File,
  { h, v, width, height }: { h: Plan; v: Plan; width: Value; height: Value },
): Record<"address" | "data", Value>[] {
  const { mode, general, address_high } = file;
  const writes: Record<"address" | "data", Value>[] = [];
  /** What this build leaves out is skipped. */
  const put = <F extends Fields>(
    base: number,
    target: Register<F> | undefined,
    values: { [K in keyof F]?: Operand },
  ): void => {
    if (!target) return;
    const parts = Object.entries(target.fields).map(([key, { low, width: bits }]) => {
      const value = values[key] ?? 0;
      return { low, value: typeof value === "object" ? resize(value, bits) : constant(value, bits) };
    });
    writes.push({ address: constant((base + target.offset) / BUS_BYTES, 8), data: packFields(parts) });
  };
  const into = <R extends Record<string, Register | undefined>>(
    { offset, members }: Group<R>,
    values: { [K in keyof R]?: Partial<ForFields<R[K], Operand>> },
  ): void => Object.entries(values).forEach(([key, fields]) => put(offset, members[key], fields as never));

  into(registers.intake, {
    control: { freeze: mode.freeze.or(width.eq(0)).or(height.eq(0)) },
    start: { x: cat(address_high.start_x, file.start_x.low), y: file.start_y.low },
    size: { width, height },
    address: {},
    stride: { words: width },
    second: {},
  });
  put(0, registers.source, { decoder: mode.host.not() });
  into(registers.video, {
    control: { enable: mode.enable.and(h.layer.size.any()).and(v.layer.size.any()), smooth: mode.smooth },
    address: { word: cat(address_high.address, file.address_middle.middle, file.address_low.low) },
    stride: { words: width },
    pan: { x: h.layer.pan, y: v.layer.pan },
    position: { x: h.layer.position, y: v.layer.position },
    size: { width: h.layer.size, height: v.layer.size },
    source: { width: h.layer.source, height: v.layer.source },
    step: { x: h.step.whole, y: v.step.whole },
    x_step: h.step,
    y_step: v.step,
    x_start: h.start,
    y_start: v.start,
  });
  into(registers.select, {
    window: { x: h.region.position, y: v.region.position },
    window_size: { width: h.region.size, height: v.region.size },
    key: { index: file.color_compare.index, ignore: file.color_mask.ignore, enable: 1 },
    show: mode,
  });
  put(0, registers.dac, { six_bit: 1, enable_output: general.enable_output });
  const retrace = (axis: "h" | "v") => ({
    sync: options.mode[axis].sync % 2 ** COORDINATE_BITS,
    back: options.mode[axis].back % 2 ** COORDINATE_BITS,
    positive: general[`${axis}sync_negative`].not(),
  });
  into(registers.display, { h_retrace: retrace("h"), v_retrace: retrace("v"), commit: { pending: 1 } });
  return writes;
}
