import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { findFile } from "../../../sim/media/paths.js";
import { decodeText, readText } from "../../../sim/media/text.js";
import { scratch } from "./fixtures.js";

const { folder, put } = scratch();

describe("text", () => {
  const text = "{ café\n€ œ }\n";
  const utf16 = (content: string) => Buffer.from(content, "utf16le");

  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["UTF-16 LE", utf16(`\uFEFF${text}`)],
    ["UTF-16 BE", utf16(`\uFEFF${text}`).swap16()],
    ["UTF-16 LE with no mark", utf16(text)],
    ["UTF-16 BE with no mark", utf16(text).swap16()],
    ["Windows-1252", Buffer.from("{ caf\xe9\n\x80 \x9c }\n", "latin1")],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
  ])("%s", (_, bytes) => expect(decodeText(bytes)).toBe(text));

  test("is read up to 16 MB", () => {
    expect(readText(put("at", Buffer.alloc(16 << 20, 32))).length).toBe(16 << 20);
    expect(() => readText(put("past", Buffer.alloc((16 << 20) + 1, 32)))).toThrow(/past.*limit of 16 MB/);
  });
});

describe("paths", () => {
  put("My Pics/title é.png", "title");

  test.each([
    "My Pics/title é.png",
    "My Pics\\title é.png",
    ".\\my pics\\TITLE É.PNG",
    "My Pics/title e\u0301.png",
    "My Pics\title é.png",
    "My Pics\\..\\My Pics\\title é.png",
    join(folder, "my pics/Title é.png"),
  ])("%j is found", (name) => expect(readFileSync(findFile(name, folder), "utf8")).toBe("title"));

  test("names that differ only in case are not guessed between", () => {
    put("case/a.png", "lower");
    const upper = put("case/A.png", "upper");
    expect(findFile("case/A.png", folder)).toBe(upper);
    const outcome = () => readFileSync(findFile("case/a.PNG", folder), "utf8");
    if (readdirSync(join(folder, "case")).length === 2) expect(outcome).toThrow(/A\.png or a\.png/);
    else expect(outcome()).toBe("upper");
  });

  test("a missing file suggests a neighbour", () => {
    expect(() => findFile("My Pics/titel é.png", folder)).toThrow(/cannot find .*did you mean "title é.png"/);
    expect(() => findFile("My Pics", folder)).toThrow(/is a folder/);
    expect(() => findFile("a\0b/c", folder)).toThrow(/cannot find/);
  });
});
