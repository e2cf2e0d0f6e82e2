import { chmodSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../sim/media/fixtures.js";
import { scanoutIn } from "./run.js";

const { folder, put } = scratch();

test("a tool that never finishes is stopped, and leaves nothing", () => {
  chmodSync(put("tools/yosys", "#!/bin/sh\nsleep 600\n"), 0o755);
  const env = { PATH: join(folder, "tools") + delimiter + process.env.PATH };
  const out = join(folder, "out");
  const result = scanoutIn({ env }, "build", "overlay", "--board", "icebreaker", "-o", out, "--timeout", "1");
  expect(result).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/yosys had not finished .* after 1 s/),
  });
  expect(existsSync(out)).toBe(false);
});

test("a design with no screen is refused in a line that names none of our files", () => {
  const design = put(
    "lamp.ts",
    `import { module, output } from "scanout";
    export default module("lamp", { led: output(1) }, (io) => io.led.set(1));`,
  );
  expect(scanoutIn({}, "build", design, "--board", "icebreaker", "-o", join(folder, "lamp"))).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^scanout: "lamp" cannot go on a board: it has no screen; give it .*\n$/),
  });
});
