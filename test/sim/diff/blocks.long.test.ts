// Edits to the kit's blocks. The Verilog is a copy in ./blocks, so that the edits outlive a rewrite of a block.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { type Edit, judged } from "./fixtures.js";

const FOLDER = "test/sim/diff/blocks";

async function verdictOn(block: string, edits: Edit[], timeout = 30): Promise<string> {
  const file = readdirSync(FOLDER).find((name) => name.startsWith(block))!;
  const verilog = readFileSync(`${FOLDER}/${file}`, "utf8");
  return (await judged(verilog, edits, file.replace(".v", ""), timeout)).verdict;
}

type Case = [block: string, what: string, ...edits: Edit[]];

test.each<Case>([
  ["counter", "ends at 999 or more", [/count == 10'd999/g, "count >= 10'd999"]],
  ["counter", "looks only at the bits that 999 has", [/count == 10'd999/g, "(count & 10'd999) == 10'd999"]],
  ["counter", "subtracts minus one", ["count + 10'd1", "count - 10'h3ff"]],
  ["skid", "renames a register that has no reset", [/spare/g, "overflow"]],
  ["skid", "loads the spare word more often", ["in_ready && out_valid", "in_ready"]],
  ["skid", "uses De Morgan's law", ["out_ready || !out_valid", "!(out_valid && !out_ready)"]],
  ["fifo", "renames its memory and addresses", [/words/g, "ram"], [/_address/g, "_pointer"]],
  ["fifo", "spells out the level's step", ["level + (pop ? 10'h3ff : 10'd1)", "level + push - pop"]],
  ["async", "renames its synchronisers", [/_meta/g, "_first"]],
  [
    "async",
    "compares for full in parts",
    ["write_gray == (write_sees ^ 5'b11000)", "write_gray == {~write_sees[4:3], write_sees[2:0]}"],
  ],
  ["async", "takes the parity from the count", ["write_odd, !write_odd}", "write_odd, ~^write_gray}"]],
  ["arbiter", "renumbers its states", ["WRITING = 2'd2", "WRITING = 2'd3"]],
  ["arbiter", "drops a redundant term", ["(other_0_request_valid && !urgent)", "other_0_request_valid"]],
  ["crop", "renames its counters", [/_count\b/g, "_left"]],
  ["crop", "moves an inversion to the constant", ["~column_count == 11'd2", "column_count == 11'h7fd"]],
  [
    "timing",
    "drops a term that the count implies",
    ["!retracing && raster_x == 10'd654", "raster_x == 10'd654"],
  ],
  [
    "timing",
    "merges two comparisons",
    [/vsync_edge <= \(.*/, "vsync_edge <= !in_picture && (raster_y | 10'd2) == 10'd11;"],
  ],
])("harmless: %s %s", async (block, _, ...edits) => expect(await verdictOn(block, edits)).toBe("equivalent"));

test.each<Case>([
  ["counter", "wraps a clock late", ["(count == 10'd999)", "(count == 10'd1000)"]],
  ["counter", "says wrap while it is stopped", ["wrap = enable && ", "wrap = "]],
  ["counter", "misses a reset while it counts", ["if (rst)", "if (rst && !(enable && count == 10'd40))"]],
  ["skid", "overwrites the spare word", ["in_ready && out_valid", "in_valid && out_valid"]],
  ["skid", "forgets the spare word", ["in_valid || !in_ready", "in_valid"]],
  ["skid", "leaves ready out of the reset", [/(if \(rst\) begin\s+)in_ready <= 1'b1;/, "$1"]],
  ["fifo", "takes a word too many", ["10'd511", "10'd512"]],
  [
    "fifo",
    "compares too few address bits",
    ["write_address != read_address", "write_address[7:0] != read_address[7:0]"],
  ],
  ["fifo", "leaves an address out of the reset", ["read_address <= 9'd0;", ""]],
  ["async", "finds full as if the count were binary", ["5'b11000", "5'b10000"]],
  ["async", "skips a synchroniser's stage", ["read_sees <= read_sees_meta", "read_sees <= write_gray"]],
  ["async", "forgets a reset during another", ["write_request && write_owed", "1'b0"]],
  ["arbiter", "lets a ninth read out", ["anyone && !full", "anyone"]],
  [
    "arbiter",
    "ends a write before its last word is taken",
    ["memory_write_ready && memory_write_last", "memory_write_last"],
  ],
  ["crop", "ignores the top bit of a margin", ["(bounds_x == 11'd1)", "(bounds_x[9:0] == 10'd1)"]],
  ["crop", "does not restart at a stray start of frame", ["in_sof || held_eol", "held_eol"]],
  ["timing", "has an hsync a clock too long", ["10'd95", "10'd96"]],
  ["timing", "has a front porch a clock too short", ["10'd654", "10'd653"]],
  ["timing", "shows a line too few, 400,000 clocks from reset", ["10'd479", "10'd478"]],
])("fault: %s %s", async (block, _, ...edits) => expect(await verdictOn(block, edits)).toBe("different"));

// Its proof must relate the level to the difference of two addresses, which is beyond the engine.
test("harmless, but too hard: fifo drops a bit that cannot matter", async () =>
  expect(await verdictOn("fifo", [["level != 10'd511", "level[8:0] != 9'd511"]], 2)).not.toBe("different"));
