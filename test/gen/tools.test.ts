import { expect, test } from "vitest";
import { findTool, firstErrors, runTool } from "../../gen/tools.js";
import { InputError } from "../../hdl/core/errors.js";

test("arguments stay text, and failure is a result", async () => {
  const result = await runTool("sh", ["-c", 'echo "$1"; echo "error: no" >&2; exit 3', "sh", "a b; $HOME"]);
  expect(result).toMatchObject({ ok: false, code: 3, timedOut: false, stdout: "a b; $HOME\n" });
  expect(firstErrors(result, 1)).toBe("error: no");
});

test("a timeout ends the tool's children too", async () => {
  // The result comes only when the pipes close, and the child holds them open.
  const result = await runTool("sh", ["-c", "sleep 1000 & wait"], { timeout: 100 });
  expect(result).toMatchObject({ ok: false, timedOut: true });
});

test("a missing tool is bad input", async () => {
  expect(findTool("no-such-tool")).toBeUndefined();
  await expect(runTool("no-such-tool", [])).rejects.toThrow(InputError);
});
