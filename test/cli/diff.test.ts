import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { studio } from "../sim/harness/fixtures.js";
import { COMMAND, contents } from "./run.js";

const { folder } = studio();
const repository = join(folder, "my project");
const COUNTER = `module counter(input clk, input clear, output reg [3:0] q);
  always @(posedge clk) q <= clear ? 0 : q + 1;
endmodule
`;

function put(path: string, text: string): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}
const git = (...args: string[]): string =>
  execFileSync(
    "git",
    ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", ...args],
    { cwd: repository, encoding: "utf8" },
  );
const diff = (args: string[], cwd = repository, env = {}) =>
  spawnSync(process.execPath, [COMMAND, "diff", ...args], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, TMPDIR: folder, ...env },
  });

beforeAll(() => {
  put("my project/rtl/counter.v", COUNTER);
  git("init", "-q");
  git("add", ".");
  git("commit", "-qm", "Count");
  put("my project/rtl/counter.v", COUNTER.replace("q + 1", "q - 15"));
  git("commit", "-qam", "Count another way");
  put("my project/rtl/counter.v", COUNTER.replace("q + 1", "q == 9 ? 0 : q + 1"));
  put("my project/rtl/new.v", "module untracked; endmodule\n");
  put("clean/counter.v", COUNTER);
});

test("compares the working tree with HEAD, and touches neither it nor the index", () => {
  const state = () => [
    statSync(join(repository, ".git/index")).mtimeMs,
    contents(join(repository, "rtl")),
    git("--no-optional-locks", "status", "--short", "--ignored"),
  ];
  const before = state();
  const { status, stdout } = diff(["--prove", "--json"], join(repository, "rtl"));
  expect(state()).toEqual(before);
  expect(status).toBe(1);
  const [counter, untracked] = JSON.parse(stdout).modules;
  expect(untracked).toMatchObject({ name: "untracked", verdict: "added" });
  expect(counter).toMatchObject({ verdict: "different", counterexample: { clock: 10, outputs: ["q"] } });
  expect(counter.counterexample.table.slice(-2).map((row) => [row[0], ...row.slice(-2)])).toEqual([
    ["q (old)", "9", "a"],
    ["q (new)", "9", "0"],
  ]);
  expect(readFileSync(counter.counterexample.vcd, "utf8")).toMatch(
    /\$scope module new \$end\n\$var wire 4 \S+ q /,
  );
});

test("passes two revisions that are equivalent, and writes every format", () => {
  const { status, stdout } = diff([
    "HEAD~1",
    "HEAD",
    "--prove",
    "--reset",
    "clear=1",
    "--markdown",
    "-o",
    "../out",
  ]);
  expect(stdout).toContain("| counter | equivalent | from reset by clear=1 |");
  expect(status).toBe(0);
  expect(contents(join(folder, "out"))).toEqual({
    "diff.md": stdout,
    "diff.json": expect.any(String),
    "diff.html": expect.any(String),
  });
});

test("takes a file with a byte order mark and CRLF as the same", () => {
  put("windows/counter.v", `\ufeff${COUNTER.replaceAll("\n", "\r\n")}`);
  expect(diff(["clean", "windows"], folder)).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 identical"),
  });
});

test("with no tools, still gives the text diff of two folders", () =>
  expect(diff(["clean", "my project"], folder, { PATH: "" })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/a summary needs Yosys[^]*\+.*q == 9/),
  }));

test.each([
  [["nowhere"], /nowhere is neither a folder nor a revision/],
  [["../clean", "../broken"], /broken: counter\.v:2: syntax error/],
  [["--reset", "clear"], /as in clear=1/],
])("refuses %j in a line", (args, message) => {
  put("broken/counter.v", COUNTER.replace("q + 1", "q +"));
  const { status, stderr } = diff(args);
  expect(stderr).toMatch(message);
  expect([status, stderr.trim().split("\n").length]).toEqual([2, 1]);
});
