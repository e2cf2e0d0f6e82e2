import { allOf, cat, constant, input, module, output } from "../../core/index.js";
import { i2cMaster, i2cMasterPins } from "../../lib/i2c.js";
import { busFields } from "../../lib/register-bank.js";
import { controlRegisters } from "./host-map.js";
import { DEVICE, fieldsOf, OFFSET, VERTICAL } from "./protocol.js";

/** The host's end of the control channel, and its copy of the panel's vertical counter. Each read of that corrects it. */
export const hostControl = () =>
  module(
    "link_host_control",
    { live: input(busFields(controlRegisters())), ddc: output(i2cMasterPins) },
    ({ live, ddc }, m) => {
      const { go, read, device, offset } = live.ddc;
      const free = m.wire("free", 1);
      const { result, sampling, done } = m.instance("master", i2cMaster(), {
        quarter: live.ddc_clock.quarter,
        transfer: { valid: go, ready: free, read, device, offset, data: live.ddc_data.bytes },
        pins: ddc,
      });
      live.ddc_state.busy.set(go.or(free.not()));
      live.ddc_state.acknowledged.set(result.acknowledged);
      live.ddc_result.bytes.set(result.data);

      const phase = m.reg("phase", 32, { reset: 0 });
      const count = phase.slice(31, 16);
      const locking = m.stage("locking", allOf(read, device.eq(DEVICE.panel), offset.eq(OFFSET.vertical)), {
        enable: go.and(free),
        reset: 0,
      });
      /** The panel takes its count as the first data bit begins, so the rest of the transfer makes no error. */
      const sampled = m.stage("sampled", count, { enable: sampling });
      const answered = m.named("answered", allOf(done, locking, result.acknowledged));
      const error = m.stage("error", fieldsOf(VERTICAL, result.data).count.sub(sampled), {
        enable: answered,
        reset: 0,
      });
      const correcting = m.stage("correcting", answered, { reset: 0 });
      m.when(correcting, () => phase.set(phase.add(cat(error, constant(0, 16))))).otherwise(() =>
        phase.set(phase.add(live.vertical_rate.step)),
      );
      live.vertical.count.set(count);
      live.vertical.error.set(error);
    },
  );
